package tracks

import (
	"errors"
	"math"
	"testing"
	"testing/fstest"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
)

func FuzzFCD(f *testing.F) {
	fuzzTrace(f, fcdWithBreaks, `<!-- <fcd-output.geo value="true"/> --><fcd-export><timestep time="1:00:00:01.5">
<vehicle id="a&amp;" x="11.000001" y="49.5" angle="10" length="4"><person id="p" x="11.000001" y="49.5"/></vehicle></timestep></fcd-export>`)
}

func FuzzNS2(f *testing.F) {
	fuzzTrace(f, ns2Moves, ns2Moves+ns2Activity, setdests("a#1", "300 100 14", "310 240 0"))
}

func FuzzBonnMotion(f *testing.F) {
	fuzzTrace(f, "0 1 2 10 11 2 10 30 2\n5 0 0\n", "#3D\n0 1 2 0 10 11 2 0\n")
}

func FuzzTable(f *testing.F) {
	fuzzTrace(f, "Title\n\nTime [ms];ID;X;Y;type;length\n0;\"a\";1.234,5;2;bus;12\n", "t id lon lat\n2024-01-31T08:15:00Z a 11 49\n",
		fcdAsTable, ngsimCSV, ngsimText, highDTracks, inDTracks, sinDTracks)
}

func FuzzTypes(f *testing.F) {
	f.Add([]byte(vTypes))
	f.Add([]byte("Type;Length (ft);Width;Height\nbig;40;2,5;3\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		files := fstest.MapFS{"trace": {Data: []byte("t,id,x,y,type\n0,a,0,0,big\n")}, "types": {Data: data}}
		settings := Defaults()
		settings.File, settings.TypeFiles = input.File{Path: "trace", FS: files}, []input.File{{Path: "types", FS: files}}
		checkSound(t, &settings)
	})
}

func fuzzTrace(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), false)
	}
	f.Add([]byte(seeds[0]), true)
	f.Fuzz(func(t *testing.T, data []byte, otherSettings bool) {
		settings := settingsFor(string(data))
		if otherSettings {
			settings.AllowCut, settings.Setdest, settings.Decimal = true, "position", "comma"
			settings.Columns = columns{Time: "1", ID: "2", X: "3", Y: "4"}
		}
		checkSound(t, settings)
	})
}

// checkSound requires a file to be refused as bad input, or to give finite poses in strictly rising time.
func checkSound(t *testing.T, settings *Settings) {
	trace, err := Read(settings, nil, new(source.Progress))
	if err != nil {
		_, badInput := errors.AsType[*input.Error](err)
		if _, badKey := errors.AsType[*keys.Error](err); !badInput && !badKey {
			t.Fatalf("not blamed on the input: %v", err)
		}
		return
	}
	defer trace.Close()
	if trace.Length < 0 || trace.End < trace.Start {
		t.Fatalf("runs from %v to %v, for %v", trace.Start, trace.End, trace.Length)
	}
	names := map[string]bool{}
	for _, track := range trace.Tracks {
		if names[track.Name] || track.Name == "" {
			t.Fatalf("the name %q is empty or taken", track.Name)
		}
		names[track.Name] = true
		for i := 1; i < len(track.held); i++ {
			if track.held[i].at <= track.held[i-1].at {
				t.Fatalf("%s: sample %d is not after the one before", track.Name, i)
			}
		}
		cursor := trace.Follow(track)
		for i := range emu.Time(9) {
			pose, _ := cursor.At(trace.Start + trace.Length/7*i)
			pose = cursor.Centre(pose)
			if sum := pose.Position.Len() + pose.Heading + pose.Speed + track.Body.Width + track.Body.Height; math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("%s: %+v, %+v", track.Name, pose, track.Body)
			}
		}
	}
}
