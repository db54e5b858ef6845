package recording

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func pack(t *testing.T, text []byte) string {
	var file bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&file, gzip.BestSpeed)
	_, err := zipped.Write(text)
	path := filepath.Join(t.TempDir(), FileName)
	if err := errors.Join(err, zipped.Close(), os.WriteFile(path, file.Bytes(), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

const testHeader = `{"recording":"vanemu","format":1,"duration_ns":60000000000,"protocols":["p"]}` + "\n"

// randomFile is a minute in which eight vehicles come, move, change their minds, send and go.
func randomFile(t *testing.T, random *rand.Rand) string {
	text := bytes.NewBufferString(testHeader)
	write := func(l line) { _ = json.NewEncoder(text).Encode(l) }
	var present [9]bool
	for id := range emu.NodeID(8) {
		write(line{Vehicle: &vehicleLine{ID: id + 1, Name: strconv.Itoa(int(id + 1))}})
	}
	for at := emu.Time(0); at <= time.Minute; at += 100 * time.Millisecond {
		s := sampleLine{At: at}
		for id := int64(1); id <= 8; id++ {
			switch roll := random.IntN(20); {
			case present[id] && roll == 0:
				present[id], s.Left = false, append(s.Left, id)
			case present[id] && roll < 4:
				s.States = append(s.States, stateLine{ID: emu.NodeID(id), View: integers{random.Int64N(9)}})
			case roll > 8:
				present[id], s.Poses = true, append(s.Poses, id, random.Int64N(999), 0, 0, 0, 0, 1)
			}
			write(line{Frame: &frameLine{At: at + emu.Time(id), From: emu.NodeID(id), Fates: map[string]integers{"delivered": {1, 2}}}})
		}
		write(line{Sample: &s})
	}
	return pack(t, text.Bytes())
}

func TestWhatAThinnedRecordingKeepsIsExact(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 1))
		path, at := randomFile(t, random), emu.Time(random.Int64N(int64(time.Minute)))
		whole, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		thin, err := load(t.Context(), path, Focus{At: []emu.Time{at}, Sender: "3"}, budget{30_000, 60_000, 1 << 20})
		if err != nil {
			t.Fatal(err)
		}
		if !thin.Thinned || len(thin.Samples) > len(whole.Samples)/4 || len(thin.Samples) < 20 || len(thin.Frames) > len(whole.Frames)/2 {
			t.Errorf("seed %d: %d samples and %d frames are left", seed, len(thin.Samples), len(thin.Frames))
		}
		if thin.SampleAt(at) != whole.SampleAt(at) || thin.SampleAt(time.Minute) != time.Minute {
			t.Errorf("seed %d: the sample for %v is %v, or the last is lost", seed, at, thin.SampleAt(at))
		}
		for _, sample := range thin.Samples {
			for i, v := range thin.Vehicles {
				got, present := v.FixAt(sample)
				want, wasPresent := whole.Vehicles[i].FixAt(sample)
				got.At = want.At
				if present != wasPresent || present && got != want || !reflect.DeepEqual(v.StatusAt(0, sample), whole.Vehicles[i].StatusAt(0, sample)) {
					t.Fatalf("seed %d: vehicle %s differs at %v", seed, v.Name, sample)
				}
			}
		}
		wanted := func(frames []Frame) []Frame {
			return slices.DeleteFunc(frames, func(f Frame) bool { return f.From != 3 && (f.At < at-2*time.Second || f.At > at) })
		}
		if !reflect.DeepEqual(wanted(thin.Frames), wanted(whole.Frames)) {
			t.Errorf("seed %d: frames of the sender, or just before the instant, are lost", seed)
		}
	}
}

func TestLoadKeepsAllOfAnOrdinaryRecordingAndCanBeStopped(t *testing.T) {
	path := randomFile(t, rand.New(rand.NewPCG(1, 2)))
	var share float64
	loaded, err := Load(t.Context(), path, Focus{Progress: func(done, total int64) { share = float64(done) / float64(total) }})
	if whole, _ := Open(path); err != nil || !reflect.DeepEqual(loaded, whole) || share != 1 {
		t.Errorf("error %v, progress %g, or it differs from what Open reads", err, share)
	}
	ctx, stop := context.WithCancel(t.Context())
	if _, err := Load(ctx, path, Focus{Progress: func(_, _ int64) { stop() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("when interrupted: %v", err)
	}
}

func TestWhatCannotBeThinnedIsRefused(t *testing.T) {
	for want, rest := range map[string]string{
		":2: has a line of over 64 MB": strings.Repeat(" ", longestLine+1),
		"over a million objects":       `{"sample":{"states":[` + strings.Repeat("{},", mostObjectsInLine) + "{}]}}\n",
		"than fit in memory":           strings.Repeat(`{"event":{}}`+"\n", 100),
	} {
		if _, err := load(t.Context(), pack(t, []byte(testHeader+rest)), Focus{}, budget{1e6, 1e6, 5000}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzLoad thins whatever can be read, as hard as it can.
func FuzzLoad(f *testing.F) {
	f.Add(`{"vehicle":{"id":1,"name":"a"}}
{"sample":{"poses":[1,0,0,0,0,0,1],"states":[{"id":1,"view":[1]}]}}
{"frame":{"at_ns":1,"from":1,"fates":{"range":[1]}}}
{"sample":{"at_ns":2,"left":[1]}}
{"sample":{"at_ns":2,"poses":[1,5,0,0,0,0,1]}}
{"frame":{"at_ns":4000000000,"from":1,"port":0}}
{"sample":{"at_ns":9000000000,"left":[1]}}
{"sample":{"at_ns":9000000001}}
`, int64(3))
	f.Fuzz(func(t *testing.T, text string, at int64) {
		path := pack(t, []byte(testHeader+text))
		whole, err := Open(path)
		if err != nil {
			return
		}
		thin, err := load(t.Context(), path, Focus{At: []emu.Time{emu.Time(at)}}, budget{40, 80, 1 << 30})
		if err != nil || thin.SampleAt(emu.Time(at)) != whole.SampleAt(emu.Time(at)) {
			t.Errorf("error %v, or the sample for %d is lost", err, at)
		}
	})
}
