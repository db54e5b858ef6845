package parquet

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files in testdata were written by DuckDB 1.5, Apache Arrow's Rust library (parquet-wasm 0.8) and parquet-go 0.32.
func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name+".parquet"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func textOf(data []byte) (string, error) {
	rows, err := Text(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(rows, 1<<18))
	return string(text), err
}

var traces = []string{"arrow-plain", "arrow-gzip-v2", "duckdb-snappy", "duckdb-zstd-v2"}

// Between them the files have several row groups and pages, nulls, a dictionary that overflows, both kinds of
// page, split bytes and deltas.
func TestOtherWritersFiles(t *testing.T) {
	want := "timestep_time\tvehicle_id\tvehicle_x\tvehicle_y\tvehicle_angle\tvehicle_type\tn\n"
	for i := range 90 {
		kind := "bus"
		if i%7 == 0 {
			kind = ""
		}
		want += fmt.Sprintf("%g\tv%d\t%d.25\t%s\t90.1\t%s\t%d\n", float64(i/3)/10, i%3, 646000+i, []string{"0", "-2.5", "-5"}[i%3], kind, i)
	}
	for _, name := range traces {
		if got, err := textOf(fixture(t, name)); got != want || err != nil {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestLogicalTypes(t *testing.T) {
	const want = "time\tday\tclock\tsmall\twide\tflag\tbig\tn\ttext\n" +
		"2024-03-14T08:15:00.25Z\t2024-03-14\t08:15:00.5\t-11.025\t-49.50\ttrue\t4000000000\t-7\t\"a\t\"\"b\"\n"
	if got, err := textOf(fixture(t, "duckdb-types")); got != want || err != nil {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestFlagsInBothEncodings(t *testing.T) {
	want := "time\tlon\tlat\tvalid\n"
	for i := range 20 {
		lon, valid := float64(90000+i)/10000, "true"
		if i%3 == 0 {
			lon, valid = 9, "false"
		} else if i == 10 {
			valid = ""
		}
		want += fmt.Sprintf("%d\t%g\t50\t%s\n", i, lon, valid)
	}
	for _, name := range []string{"go-flags-plain", "go-flags-rle"} {
		if got, err := textOf(fixture(t, name)); got != want || err != nil {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	whole := fixture(t, "arrow-plain")
	for data, words := range map[string]string{
		string(fixture(t, "duckdb-brotli")): "BROTLI is not supported",
		string(whole[:len(whole)-1]):        "cut short",
		Magic:                               "cut short",
		Magic + string(whole[200:]):         "damaged",
	} {
		if _, err := textOf([]byte(data)); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

// FuzzText requires an answer in bounded time and memory, and a header with every table.
func FuzzText(f *testing.F) {
	for _, name := range append(traces, "duckdb-types", "go-flags-plain", "go-flags-rle") {
		f.Add(fixture(f, name))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := textOf(data); err == nil && text == "" {
			t.Error("neither a table nor an error")
		}
	})
}
