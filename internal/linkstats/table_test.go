package linkstats_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/traces/export"
)

var sample = []linkstats.OneWayLink{
	{From: "=a,\"1\"", To: "'b", Ratio: 0.9, Cause: linkstats.Power, Until: 3, FromPlace: geom.Point{X: 645720.4378, Y: -2}, PowerDBm: math.NaN()},
	{From: "-1", To: "007", Cause: linkstats.Interference, Interferer: linkstats.Interferer{Name: "@c", Share: 0.5, Place: geom.Point{Y: 8}}},
}

func written(t testing.TB) string {
	t.Helper()
	var file bytes.Buffer
	if err := export.WriteTable(&file, linkstats.OneWayTable(sample)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestTheTableReadsBack(t *testing.T) {
	for _, text := range []string{written(t), "\ufeff" + strings.ReplaceAll(written(t), "\n", ",note\r\n")} {
		got, err := linkstats.ReadOneWayTable(strings.NewReader(text), "t.csv")
		if err != nil || fmt.Sprint(got) != fmt.Sprint(sample) {
			t.Errorf("%v, %v", got, err)
		}
	}
}

func TestADamagedTableIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"at_s", "when", "t.csv:1: has no column at_s"},
		{"645720.4378", "east", "t.csv:2: from_x_m is not a usable number"},
		{"645720.4378", "", "t.csv:2: a link needs the places"},
		{"interference,", "gremlins,", `t.csv:3: unknown cause "gremlins"`},
		{"007,", "", "line 3"},
	} {
		_, err := linkstats.ReadOneWayTable(strings.NewReader(strings.Replace(written(t), c[0], c[1], 1)), "t.csv")
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v", c, err)
		}
	}
}

func FuzzReadOneWayTable(f *testing.F) {
	f.Add(written(f))
	f.Fuzz(func(t *testing.T, text string) {
		links, _ := linkstats.ReadOneWayTable(strings.NewReader(text), "t.csv")
		for _, link := range links {
			if length := link.FromPlace.Dist(link.ToPlace); math.IsNaN(length) || math.IsInf(length, 0) {
				t.Errorf("%+v cannot be drawn", link)
			}
		}
	})
}
