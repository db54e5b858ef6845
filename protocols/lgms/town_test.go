package lgms

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// Nodes stand at 10, 20, 30 and 40 m. Node 4 is heard by nobody, and hears all.
func TestBetweenNearAndRangeEitherIsRight(t *testing.T) {
	s := defaults()
	s.Near, s.Range = new(15.0), new(25.0)
	r := newRig(t, 1, s, nil)
	r.Warmup = 2 * time.Second
	r.Block(func(f *emu.Frame, _ *emu.Vehicle) bool { return f.From.ID == 4 })
	nodes := r.Add(4)
	r.Until(5 * time.Second)
	// Node 3 lacks node 4, which is near, and node 4 holds node 1, which is out of range. The others are right.
	third, _ := r.Status(nodes[2], protocolName)
	second, _ := r.Status(nodes[1], protocolName)
	if got := *r.results().Accuracy; math.Abs(got-(1+1+0.75+0.75)/4) > 1e-9 || !slices.Equal(third.Missing, []emu.NodeID{4}) || second.Missing != nil {
		t.Errorf("accuracy %v; missing %v and %v", got, second.Missing, third.Missing)
	}
}

func TestDriftingClocksBreakNoProperty(t *testing.T) {
	r := newRig(t, 1, defaults(), nil)
	r.Fail((&emu.Clocks{MaxOffset: time.Second, MaxDriftPPM: 5000}).Start(r.Sim))
	r.Block(func(*emu.Frame, *emu.Vehicle) bool { return r.Now()/(3*time.Second)%2 == 1 })
	r.Add(5)
	r.Until(time.Minute)
	if got := r.results(); got.Violations != 0 || got.ViewChanges < 300 {
		t.Errorf("%+v: %v", got, r.events)
	}
}
