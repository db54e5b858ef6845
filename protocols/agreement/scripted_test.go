package agreement

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

const round = 100 * time.Millisecond

// script returns a bed with so many nodes, for one second, and the experiment on it.
func script(t *testing.T, nodes int, change func(*settings)) (*testbed.Bed, *experiment) {
	t.Helper()
	s := New().(*settings)
	change(s)
	bed := testbed.New(t, 1, time.Second, s)
	bed.Add(nodes)
	return bed, s.experiment
}

func statusOf(bed *testbed.Bed, id emu.NodeID) emu.Status {
	status, _ := bed.Status(bed.Vehicle(id), name)
	return status
}

// The rows are the thesis's Table 4.2, and the losses its Table 4.1: V is agreement on the value, A on abort,
// and D disagreement.
func TestTable42(t *testing.T) {
	table := [16]string{"VVV", "VVD", "VVD", "VVA", "VAA", "DAA", "VDA", "DDA", "VAA", "VDA", "DAA", "DDA", "VAA", "DAA", "DAA", "AAA"}
	outcomes := map[byte]outcome.Outcome{'V': outcome.Agree, 'A': outcome.Abort, 'D': outcome.Safe}
	for execution, row := range table {
		for column, criterion := range []string{"optimistic", "moderately-pessimistic", "pessimistic"} {
			bed, e := script(t, 2, func(s *settings) { s.Problem, s.Criterion = oneOfN, criterion })
			// From the top bit down: round 1 from node 1 and from node 2, then round 2 likewise.
			bed.Block(func(frame *emu.Frame, _ *emu.Vehicle) bool {
				return execution&(8>>(2*int(bed.Now()/round)+int(frame.From.ID)-1)) != 0
			})
			bed.Until(2 * round)
			if want := outcomes[row[column]]; e.last.outcome != want {
				t.Errorf("case %d, %s: %v, want %v", execution+1, criterion, e.last.outcome, want)
			}
			for _, decision := range e.last.decisions {
				if !decision.Aborted() && decision.Leader != 2 {
					t.Errorf("case %d, %s: node %d was chosen", execution+1, criterion, decision.Leader)
				}
			}
		}
	}
}

func TestAnUnsafeInstanceIsMarkedShownAndTold(t *testing.T) {
	bed, e := script(t, 3, func(s *settings) { s.Oracle = oracle{values: []int{3, 2, 1}} })
	// Node 3 is heard by nobody, and hears node 1 only in the second round.
	bed.Block(func(frame *emu.Frame, to *emu.Vehicle) bool {
		return frame.From.ID == 3 || to.ID == 3 && (frame.From.ID == 2 || bed.Now() < round)
	})
	var events []emu.Event
	bed.OnEvent(func(event emu.Event) { events = append(events, event) })
	bed.Until(2 * round)

	want := emu.Event{At: 2 * round, Source: name, Kind: "disagreement", Text: "2 leaders were chosen at once: nodes 2, 3", Nodes: []emu.NodeID{2, 3}, Unsafe: true}
	if !reflect.DeepEqual(events, []emu.Event{want}) {
		t.Errorf("events: %+v", events)
	}
	for id, want := range map[emu.NodeID]emu.Status{
		1: {Role: "aborted", View: []emu.NodeID{1, 2}, Missing: []emu.NodeID{3}, Detail: "its view is incomplete"},
		2: {Role: "leader", Leader: 2, View: []emu.NodeID{1, 2}, Missing: []emu.NodeID{3}, Unsafe: true},
		3: {Role: "leader", Leader: 3, View: []emu.NodeID{1, 2, 3}, Unsafe: true},
	} {
		if got := statusOf(bed, id); !reflect.DeepEqual(got, want) {
			t.Errorf("node %d: %+v, want %+v", id, got, want)
		}
	}
	const told = `
Round 1   heard   view   highest rank
  1       2       1 2    2
  2       1       1 2    2
  3       -       3      3

Round 2   heard   view    highest rank
  1       2       1 2     2
  2       1       1 2     2
  3       1       1 2 3   3

The end   oracle   quorum   decision
  1       3        3        aborts: its view is incomplete
  2       2        2        elects 2
  3       1        1        elects 3
`
	if got := e.findings().Texts[0].Content; !strings.HasSuffix(got, told) {
		t.Errorf("transcript:\n%s", got)
	}
}

func TestALateFrameIsLost(t *testing.T) {
	// Two rounds late, a frame bears the right round of the wrong instance.
	for _, delay := range []emu.Time{round, 2 * round} {
		bed, e := script(t, 2, func(*settings) {})
		bed.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return delay }
		bed.Until(time.Second)
		if e.tally.Counts[outcome.Abort] != 5 {
			t.Errorf("%v late: %v", delay, e.tally.Counts)
		}
	}
}

func TestWhoTakesPartIsSettledAsAnInstanceStarts(t *testing.T) {
	bed, e := script(t, 3, func(*settings) {})
	var sizes []int
	var outcomes []outcome.Outcome
	e.onCounted = func(in *instance) { sizes, outcomes = append(sizes, len(in.ids)), append(outcomes, in.outcome) }
	bed.At(round/2, emu.PhaseMove, func() { bed.Add(1) })
	bed.At(5*round+1, emu.PhaseMove, func() { bed.Leave(bed.Vehicle(4)) })
	bed.At(7*round+1, emu.PhaseFault, func() { bed.Crash(bed.Vehicle(1)); bed.Restart(bed.Vehicle(1)) })
	bed.Until(time.Second)
	if !slices.Equal(sizes, []int{3, 4, 4, 3, 3}) ||
		!slices.Equal(outcomes, []outcome.Outcome{outcome.Agree, outcome.Agree, outcome.Safe, outcome.Safe, outcome.Agree}) {
		t.Errorf("sizes %v, outcomes %v", sizes, outcomes)
	}
}

// The bed's nodes stand at x = 10, 20 and so on.
func TestZoneAndRank(t *testing.T) {
	for why, c := range map[string]struct {
		change func(*settings)
		want   []emu.NodeID
	}{
		"zone":       {func(s *settings) { s.Zone = new(15.0) }, []emu.NodeID{1, 2, 3}},
		"max_nodes":  {func(s *settings) { s.MaxNodes = new(2) }, []emu.NodeID{2, 3}},
		"nodes":      {func(s *settings) { s.Nodes = []string{"5", "1"} }, []emu.NodeID{1, 5}},
		"nearest":    {func(s *settings) { s.Rank = "nearest" }, []emu.NodeID{5, 4, 1, 3, 2}},
		"farthest":   {func(s *settings) { s.Rank = "farthest" }, []emu.NodeID{2, 3, 1, 4, 5}},
		"the middle": {func(s *settings) { s.Centre, s.MaxNodes = nil, new(1) }, []emu.NodeID{3}},
	} {
		bed, e := script(t, 5, func(s *settings) { s.Centre = []float64{22, 0}; c.change(s) })
		bed.Until(2 * round)
		if leader := statusOf(bed, c.want[0]).Leader; !slices.Equal(e.last.ids, c.want) || leader != c.want[len(c.want)-1] {
			t.Errorf("%s: %v elect %d, want %v and the last of them", why, e.last.ids, leader, c.want)
		}
	}
	bed, e := script(t, 2, func(s *settings) { s.MinNodes = 3 })
	if bed.Until(time.Second); e.tally.Instances != 0 || len(bed.Sent) != 0 || statusOf(bed, 1).Role != "idle" {
		t.Errorf("too few nodes held %d instances", e.tally.Instances)
	}
}

func TestSensorsCountWhatTheySeeInTheZone(t *testing.T) {
	bed, e := script(t, 4, func(s *settings) {
		s.Oracle, s.SensorRange, s.Centre, s.Zone = oracle{kind: lineOfSight}, 25, []float64{20, 0}, new(15.0)
	})
	// A truck without a radio hides node 1 from the others. Node 4 is in sight, but outside the zone.
	bed.Enter(&emu.Vehicle{Name: "truck", Unequipped: true, Pose: emu.Pose{Position: geom.Point{X: 15}}, Body: emu.Body{Length: 4, Width: 2.5, Height: 4}})
	bed.Until(2 * round)
	var oracles []int
	for _, p := range e.last.parts {
		oracles = append(oracles, p.oracle)
	}
	if !slices.Equal(oracles, []int{2, 3, 3}) {
		t.Errorf("oracles: %v", oracles)
	}
}

func TestACrashLeavesTheOthersTheirOracles(t *testing.T) {
	bed, e := script(t, 3, func(s *settings) { s.Oracle = oracle{values: []int{1, 2, 3}} })
	bed.Crash(bed.Vehicle(1))
	bed.Until(2 * round)
	if parts := e.last.parts; len(parts) != 2 || parts[0].oracle != 2 || parts[1].oracle != 3 {
		t.Errorf("got %+v", e.last.stories())
	}
}

func TestMalformedFramesAreIgnored(t *testing.T) {
	bed, e := script(t, 2, func(*settings) {})
	bed.Until(round - 1)
	whole := bed.Sent[0].Payload
	for cut := range whole {
		e.agentOf(bed.Vehicle(1)).Receive(9, whole[:cut])
	}
	if heard := e.open[0].parts[0].rounds[0].heard; !slices.Equal(heard, []emu.NodeID{2}) {
		t.Errorf("heard %v", heard)
	}
}

func BenchmarkInstanceOf64(b *testing.B) {
	bed := testbed.New(b, 1, 8760*time.Hour, New())
	bed.Add(maxNodes)
	for b.Loop() {
		bed.Sent = nil
		bed.Until(bed.Now() + 2*round)
	}
}
