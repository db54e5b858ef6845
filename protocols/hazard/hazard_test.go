package hazard

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

// road has a car at the origin, which stops at 1 s, and others that hold their poses. A frame reaches 450 m.
func road(t *testing.T, others map[string]emu.Pose) *testbed.Bed {
	bed := testbed.New(t, 1, time.Minute, New())
	bed.Block(func(frame *emu.Frame, to *emu.Vehicle) bool { return frame.From.Position.Dist(to.Position) > 450 })
	others["stopped"] = emu.Pose{}
	for name, pose := range others {
		pose.Speed = 30
		v := &emu.Vehicle{Name: name, Pose: pose}
		v.TakeAdvice(true, true)
		bed.Enter(v)
	}
	bed.Until(time.Second)
	bed.Named("stopped").Speed = 0
	return bed
}

func at(x, y float64) emu.Pose { return emu.Pose{Position: geom.Point{X: x, Y: y}} }

func TestTheFurthestReceiverPassesAnAlertOn(t *testing.T) {
	bed := road(t, map[string]emu.Pose{"100": at(-100, 0), "300": at(-300, 0), "700": at(-700, 0), "ahead": at(200, 0)})
	for len(bed.Sent) == 0 {
		bed.Until(bed.Now() + time.Millisecond)
	}
	bed.Until(bed.Now() + 100*time.Millisecond)
	var senders []string
	for _, frame := range bed.Sent {
		senders = append(senders, frame.From.Name)
	}
	if want := []string{"stopped", "300", "700"}; !slices.Equal(senders, want) {
		t.Errorf("the senders are %v, want %v", senders, want)
	}
	// Two hops of 1 ms, and a wait of 20 ms · (1 - 300/400).
	if got, want := bed.Sections()[0].Lines[1], "latency_s: mean 0.003, median 0.001, 95th percentile 0.0064, from 0.001 to 0.007, 3 samples"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestOnlyThoseWhoApproachAreAdvisedAndOnlyWhileItStands(t *testing.T) {
	oncoming := at(-200, 10)
	oncoming.Heading = math.Pi
	bed := road(t, map[string]emu.Pose{"same lane": at(-400, 0), "next lane": at(-300, 3.5), "far": at(-800, 0), "ahead": at(50, 0), "oncoming": oncoming})
	bed.Until(3 * time.Second)
	type advice struct {
		speed float64
		lane  int
	}
	none := advice{math.Inf(1), 0}
	check := func(want map[string]advice) {
		t.Helper()
		for name, advised := range want {
			if v := bed.Named(name); (advice{v.AdvisedSpeed(), v.AdvisedLaneChange()}) != advised {
				t.Errorf("at %v %s is advised %v m/s and %d lanes, want %v", bed.Now(), name, v.AdvisedSpeed(), v.AdvisedLaneChange(), advised)
			}
		}
	}
	check(map[string]advice{"same lane": {16.7, 1}, "next lane": {16.7, 0}, "far": none, "ahead": none, "oncoming": none})
	bed.Until(9 * time.Second)
	check(map[string]advice{"same lane": {16.7, -1}})
	bed.Named("stopped").Speed = 10
	bed.Until(11100 * time.Millisecond)
	check(map[string]advice{"same lane": none, "next lane": none})
}
