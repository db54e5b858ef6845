package tracks

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// drive is a log of a car that goes east at 7 m/s for 40 s, with some rows replaced or, by "-", left out.
func drive(replaced map[int]string) string {
	text := "id,time,lon,lat\n"
	for second := range 40 {
		place, isReplaced := replaced[second]
		if !isReplaced {
			place = fmt.Sprintf("%.4f,49.57", 11.02+float64(second)/1e4)
		}
		if place != "-" {
			text += fmt.Sprintf("a,%d,%s\n", second, place)
		}
	}
	return text
}

// Whatever the bad fixes are and wherever they come, the trace is the one without their rows.
func TestBadFixesAreDropped(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for bad, reason := range map[string]string{
		"0,0": reasonNullIsland, "0.000,-0.0": reasonNullIsland, ",": reasonNoFix, "NaN,NaN": reasonNoFix, "11.02,": reasonNoFix,
		"181,91": reasonOffEarth, "0,49.57": reasonStray, "49.57,11.02": reasonStray, "11.02,49.62": reasonStray, "-1,-1": reasonStray,
	} {
		for _, start := range []int{0, 37, 1 + random.IntN(30)} {
			spoilt, without := map[int]string{}, map[int]string{}
			for i := range 1 + random.IntN(3) {
				spoilt[start+i], without[start+i] = bad, "-"
			}
			got, want := mustRead(t, drive(spoilt)), mustRead(t, drive(without))
			if got.Bounds != want.Bounds || got.Samples != want.Samples || got.Length != want.Length || !reflect.DeepEqual(got.Skipped, map[string]int{reason: len(spoilt)}) {
				t.Errorf("%v: %d samples in %v, skipped %v", spoilt, got.Samples, got.Bounds, got.Skipped)
			}
			wantWarning(t, got, fmt.Sprintf("trace:%d: %s are skipped", start+2, reason))
			wantWarning(t, want, "")
		}
	}
}

func TestALongWaitForTheFirstFix(t *testing.T) {
	cold := map[int]string{}
	for second := range 30 {
		cold[second] = "0,0"
	}
	if trace := mustRead(t, drive(cold)+"b,0,0,0\nc,0,116.4,39.9\n"); len(trace.Tracks) != 1 || trace.Samples != 10 {
		t.Errorf("%d tracks, %d samples", len(trace.Tracks), trace.Samples)
	}
}

func TestAMissingFixDoesNotHideDegrees(t *testing.T) {
	if trace := mustRead(t, "t,x,y\n0,11.02,49.57\n1,11.0201,49.57\n2,0,0\n3,11.0203,49.57\n"); trace.Unit != degrees || trace.Samples != 3 {
		t.Errorf("%d samples in %s", trace.Samples, trace.Unit)
	}
}

func TestWhatIsNoBadFix(t *testing.T) {
	// A scene round 0, 0, and the origin of a table in metres.
	for _, text := range []string{"t,lon,lat\n0,0,0\n1,0.0001,0\n", "t,x,y\n0,0,0\n1,20,0\n"} {
		if trace := mustRead(t, text); trace.Samples != 2 {
			t.Errorf("%q: skipped %v", text, trace.Skipped)
		}
	}
	wantAt(t, mustRead(t, "t,id,x,y\n0,a,646000,5493000\n1,a,0,0\n2,a,646020,5493000\n"), "a", 1, 646010, 5493000)
	moved := map[int]string{}
	for second := 20; second < 40; second++ {
		moved[second] = "11.2,49.57"
	}
	trace := mustRead(t, drive(moved))
	if wantWarning(t, trace, "trace:22: a vehicle moves here faster"); trace.Samples != 40 || trace.Jumps != 1 {
		t.Errorf("%d samples, %d jumps", trace.Samples, trace.Jumps)
	}
}

func TestTwoFixesInOneSecond(t *testing.T) {
	trace := mustRead(t, "t,id,x,y\n0,a,0,500\n1,a,10,500\n1,a,19,500\n2,a,20,500\n")
	wantAt(t, trace, "a", 1, 10, 500)
	wantWarning(t, trace, "trace:4: "+reasonSameTime+" are skipped: 1")
	wantRefusal(t, "t,id,x,y\n0,a,0,500\n1,a,10,500\n1,a,900,500\n", `trace:4: "a" is in two places at 1 s`)
}

func TestALogWithoutIDs(t *testing.T) {
	trace := mustRead(t, "fix_no,time,x,y,speed\n1,0,0,500,9\n2,2,20,500,9\n")
	wantAt(t, trace, "trace", 1, 10, 500)
	wantWarning(t, trace, "")
	wantAt(t, mustRead(t, "0 500 0\n20 500 2\n", func(s *Settings) { s.Columns = columns{Time: "3", X: "1", Y: "2"} }), "trace", 1, 10, 500)
	wantWarning(t, mustRead(t, "t,wagen,x,y\n0,a,0,500\n1,b,10,500\n"), `if "wagen" tells vehicles apart`)
	wantRefusal(t, "t,tram_no,x,y\n0,1,0,500\n0,2,5,500\n1,1,10,500\n", `if "tram_no" tells the vehicles apart, set mobility.columns.id`)
	var two strings.Builder
	for second := range 20 {
		fmt.Fprintf(&two, "%d,11.02,49.57\n%[1]d,11.05,49.57\n", second)
	}
	wantRefusal(t, "t,lon,lat\n"+two.String(), "if the file holds several vehicles")
}

func TestALongRunOfBadFixes(t *testing.T) {
	for _, bad := range []string{"0,49.57", "11.02,0", "12.5,49.57"} {
		spoilt := map[int]string{}
		for second := 6; second < 20; second++ {
			spoilt[second] = bad
		}
		if trace := mustRead(t, drive(spoilt)); trace.Samples != 26 || trace.Start != 0 || trace.Bounds.Size().Len() > 300 {
			t.Errorf("%s: %d samples from %v, in %v", bad, trace.Samples, trace.Start, trace.Bounds)
		}
	}
	trace := mustRead(t, "t,id,x,y\n0,a,690000,5330000\n0,b,0,0\n1,b,0,0\n")
	if wantWarning(t, trace, "trace:3: fixes at 0, 0"); len(trace.Tracks) != 1 {
		t.Errorf("%d tracks", len(trace.Tracks))
	}
}

func TestColumnsThatQualifyAFix(t *testing.T) {
	want := mustRead(t, "t,lat,lon\n0,-33.8,-70.6\n").Bounds
	for _, text := range []string{"t,lat,a,lon,b\n0,33.8,S,70.6,W\n", "t,lat,N/S,lon\n0,33.8,s,-70.6\n", "t,lat,N/S,lon,E/W\n0,-33.8,S,-70.6,W\n"} {
		if got := mustRead(t, text).Bounds; got != want {
			t.Errorf("%q: %v, want %v", text, got, want)
		}
	}
	if got := mustRead(t, "t,lon,lat,direction\n0,11,49,S\n").Bounds; got.Min.Y < 0 {
		t.Errorf("a direction of travel mirrors the trace to %v", got)
	}
	wantAt(t, mustRead(t, "time,half,x,y\n12:59:59,PM,0,500\n01:00:01,PM,20,500\n"), "trace", 13*3600, 10, 500)
	for column, samples := range map[string]int{"fix 3d none": 1, "valid 1 0": 1, "status A V": 1, "status 1 0": 2} {
		words := strings.Fields(column)
		if got := mustRead(t, fmt.Sprintf("t,lon,lat,%s\n0,11,49,%s\n1,11,49,%s\n", words[0], words[1], words[2])).Samples; got != samples {
			t.Errorf("%s: %d samples", column, got)
		}
	}
}
