package tracks

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

const (
	ns2Moves = `# nodes: 2
$node_(7) set X_ 99
$ns_ at 20 "$node_(7) setdest 30 0 0"
$ns_ at 2.0 "$node_(7) setdest 100 0 10 "; # the target is never reached
$ns_ at 5 "$node_(7) setdest 30 40 2"
$god_ set-dist 0 1 2
$node_($i) random-motion 0
$ns_ at $val(stop) "$node_($i) reset";
$ns_ run
$ns_ at 1 "$god_ set-dist 0 1 2"
$ns_ at -1 "$node_(7) setdest 5 5 5"
$ns_ at 25 "$node_(7) set X_ 500"
$node_(7) set X_ 0
$node_(3) set Y_ 8
$ns_ at 1 “$node_(3)` + "\u00a0" + `setdest 10 8 5”
`
	ns2Activity = `$ns_ at 9.0 "$g(3) stop"; # SUMO-ID: a
$ns_ at 2.0 "$g(3) start"; # SUMO-ID: a
$ns_ at 12.0 "$g(3) start"
$ns_ at 4.0 "$g(7) start"
$ns_ at 4.0 "$g(8) start"
`
)

func TestNS2FollowsTheRulesOfNS3(t *testing.T) {
	trace := mustRead(t, ns2Moves)
	for _, want := range [][3]float64{{0, 0, 0}, {2, 0, 0}, {3.5, 15, 0}, {5, 30, 0}, {15, 30, 20}, {24.9, 30, 30}, {25, 500, 30}, {1000, 500, 30}} {
		wantAt(t, trace, "7", want[0], want[1], want[2])
	}
	wantAt(t, trace, "3", 50, 10, 8)
	wantHeading(t, trace, "7", 5, 90)
	wantHeading(t, trace, "7", 22, 90)
	for seconds, want := range map[float64]float64{1: 0, 2: 10, 6: 2, 21: 0, 30: 0} {
		if pose, _ := centreAt(t, trace, "7", seconds); pose.Speed != want {
			t.Errorf("speed %g at %g s, want %g", pose.Speed, seconds, want)
		}
	}
	if trace.Tracks[0].Name != "3" || trace.Start != 0 || trace.Length != 25*time.Second || trace.Skipped["$god_ lines"] != 2 {
		t.Errorf("first %s, start %v, length %v, skipped %v", trace.Tracks[0].Name, trace.Start, trace.Length, trace.Skipped)
	}
}

func TestNS2Activity(t *testing.T) {
	trace := mustRead(t, ns2Moves, func(s *Settings) { s.Activity = fileOf("activity", ns2Activity) })
	wantAbsent(t, trace, "3", 1.9, 9, 11.9)
	wantAt(t, trace, "3", 2, 5, 8)
	wantAt(t, trace, "3", 99, 10, 8)
	if trace.Start != 2*time.Second || len(trace.Tracks) != 2 || trace.Skipped["nodes with activity but no position"] != 1 {
		t.Errorf("start %v, %d tracks, skipped %v", trace.Start, len(trace.Tracks), trace.Skipped)
	}
}

func TestNS2AsPositions(t *testing.T) {
	const exported = "$node_(0) set X_ 0\n$ns_ at 0 \"$node_(0) setdest 0 0 0\"\n$ns_ at 1 \"$node_(0) setdest 10 0 10\"\n"
	wantAt(t, mustRead(t, exported), "0", 1, 0, 0)
	wantAt(t, mustRead(t, exported, func(s *Settings) { s.Setdest = "position" }), "0", 0.5, 5, 0)
}

func TestNS2ThatStartsEverythingAtOnceLastsUntilArrival(t *testing.T) {
	if trace := mustRead(t, `$ns_ at 0 "$node_(0) setdest 30 40 5"`); trace.Length != 10*time.Second {
		t.Errorf("lasts %v", trace.Length)
	}
}

// The reference moves a node in steps of a millisecond.
func TestNS2AgreesWithSteppedMotion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	var at, target geom.Point
	var want []geom.Point
	speed := 0.0
	for ms := range 60_000 {
		if ms%500 == 0 && random.IntN(4) == 0 {
			target, speed = geom.Point{X: float64(random.IntN(100)), Y: float64(random.IntN(100))}, float64(random.IntN(30))
			fmt.Fprintf(&text, "$ns_ at %g \"$node_(0) setdest %g %g %g\"\n", float64(ms)/1000, target.X, target.Y, speed)
		}
		if ms%100 == 0 {
			want = append(want, at)
		}
		if left := at.Dist(target); left > 0 {
			at = at.Lerp(target, min(1, speed/1000/left))
		}
	}
	trace := mustRead(t, text.String())
	for i, p := range want {
		wantAt(t, trace, "0", float64(i)/10, p.X, p.Y)
	}
}

func TestNS2Refusals(t *testing.T) {
	const first = "$node_(0) set X_ 1\n"
	for line, words := range map[string]string{
		`$ns_ at 1 "$node_(0) setdest 1 2"` + "\n":    "trace:2: setdest takes x, y and a speed",
		`$ns_ at 1 "$node_(0) setdest 1 2 -3"` + "\n": "speed must be from 0",
		`$node_(0) set Y_ 1,5` + "\n":                 `not "1,5"`,
		`$node_($i) set Y_ 1` + "\n":                  "Tcl is not evaluated",
		`$ns_ at 1 "$node_(0) setdest 1 2 3`:          "trace:2: the file is cut short",
		`$ns_ at 1 "$no`:                              "trace:2: the file is cut short",
		`$node_(1) set X`:                             "trace:2: the file is cut short",
		`$ns_ 1 "$node_(0) setdest 1 2 3"` + "\n":     "not one that ns-3 reads",
		`$ns_ a`: "trace:2: the file is cut short",
	} {
		wantRefusal(t, first+line, words)
	}
	wantRefusal(t, ns2Activity, "holds no positions")
}

func TestBonnMotion(t *testing.T) {
	// Twelve numbers fit both layouts, and only the rising times tell them apart.
	flat := mustRead(t, "0 100 0 10 5 0 20 5 0 30 15 0\n5 1 1\n")
	wantAt(t, flat, "0", 25, 10, 0)
	wantAt(t, flat, "1", 0, 1, 1)
	raised := mustRead(t, "0 100 50 30 10 5 0 30 20 5 10 30\n")
	wantAt(t, raised, "0", 15, 5, 5)
	wantAt(t, mustRead(t, "#3D\n0 1 2 3\n0 4 5 6\n"), "1", 0, 4, 5)
	wantRefusal(t, "0 0 0 10 5 5\n0 1 1 10 5\n", "trace:2: the line is not whole BonnMotion waypoints")
	for _, table := range []string{"0 1 10 20\n0 2 30 40\n1 1 11 20\n", "0 1 10 20\n0 2 30 40\n", "0 10 20\n1 11 20\n"} {
		wantRefusal(t, table, "mobility.columns")
	}
}

func BenchmarkReadNS2(b *testing.B) {
	var text strings.Builder
	for id := range 200 {
		fmt.Fprintf(&text, "$node_(%d) set X_ 1268.73\n$node_(%[1]d) set Y_ 2.00\n$node_(%[1]d) set Z_ 0\n$ns_ at 0.0 \"$node_(%[1]d) setdest 2168.73 2.00 34.32\"\n", id)
	}
	settings := settingsFor(text.String())
	for b.Loop() {
		if _, err := Read(settings, nil, new(source.Progress)); err != nil {
			b.Fatal(err)
		}
	}
}
