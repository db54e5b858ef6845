package slmp

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

const round = 100 * time.Millisecond

func withTimeout(rounds int) *settings {
	s := New().(*settings)
	s.Timeout = emu.Time(rounds) * round
	return s
}

func resultsOf(bed *testbed.Bed) results { return bed.Sections()[0].Values.(results) }

func statusOf(bed *testbed.Bed, id emu.NodeID) emu.Status {
	status, _ := bed.Status(bed.Vehicle(id), name)
	return status
}

// Node 1's clock is 50 ms behind, so node 2 drops 3 in 8 of its views, and node 1 drops 5 in 8 of the answers.
func TestViewsAreJudgedAsTheyAreSentWhenClocksDiffer(t *testing.T) {
	clocks := &emu.Clocks{ByName: map[string]emu.ClockError{"1": {Offset: -round / 2}}}
	bed := testbed.New(t, 1, time.Hour, withTimeout(100), clocks)
	bed.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return 0 }
	bed.Warmup = 10 * time.Second
	bed.Add(2)
	bed.Until(210 * time.Second)
	if r := resultsOf(bed); r.Views < 1999 || r.Views > 2001 || *r.Perfect != 1 || math.Abs(float64(r.LateMessages)/2000-1) > 0.06 {
		t.Errorf("%d views, %v perfect, %d messages dropped", r.Views, *r.Perfect, r.LateMessages)
	}
}

func TestDepartureAndArrivalByHand(t *testing.T) {
	bed := testbed.New(t, 1, 40*round, withTimeout(5))
	bed.Warmup = 10 * round
	nodes := bed.Add(3)
	bed.At(10*round, emu.PhaseMove, func() { bed.Leave(nodes[2]) })
	bed.At(30*round, emu.PhaseMove, func() { bed.Add(1) })
	bed.Until(12 * round)
	if got := statusOf(bed, 2); !slices.Equal(got.View, []emu.NodeID{1, 2, 3}) || !slices.Equal(got.Stale, []emu.NodeID{3}) || got.Leader != 1 {
		t.Errorf("after the departure: %+v", got)
	}
	bed.Until(31 * round)
	if got := statusOf(bed, 1); !slices.Equal(got.Missing, []emu.NodeID{4}) || got.Stale != nil {
		t.Errorf("after the arrival: %+v", got)
	}
	bed.Until(40 * round)
	// The leader sends 30 views: 5 stale, and 2 without the newcomer, which sends one of its own.
	r := resultsOf(bed)
	if r.Views != 31 || *r.Fresh != 26.0/31 || *r.Complete != 28.0/31 || *r.Perfect != 23.0/31 || *r.PerfectRounds != 23.0/30 || *r.FirstPerfectView != 0.2 {
		t.Errorf("%d views: fresh %v, complete %v, perfect %v, first after %v s", r.Views, *r.Fresh, *r.Complete, *r.Perfect, *r.FirstPerfectView)
	}
}

func TestRestartedFollowerIsANewNode(t *testing.T) {
	bed := testbed.New(t, 1, 30*round, withTimeout(10))
	bed.Warmup = 10 * round
	follower := bed.Add(2)[1]
	bed.At(10*round, emu.PhaseFault, func() {
		bed.Crash(follower)
		bed.Restart(follower)
	})
	bed.Until(30 * round)
	// For one round it leads, and its leader's view holds only its former self.
	if r := resultsOf(bed); *r.Sound != 1 || *r.Fresh != 20.0/21 || *r.Complete != 19.0/21 {
		t.Errorf("sound %v, fresh %v, complete %v", *r.Sound, *r.Fresh, *r.Complete)
	}
}

func TestCompletenessInRange(t *testing.T) {
	for reach, want := range map[float64]float64{15: 1, 25: 0.5, 35: 0} {
		s := withTimeout(5)
		s.Range = &reach
		bed := testbed.New(t, 1, 20*round, s)
		bed.Warmup = 5 * round
		// Node 1 leads 2 from x = 10 and 20, and node 3 leads 4 from x = 40.
		bed.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return (f.From.ID <= 2) != (to.ID <= 2) })
		bed.Add(4)[2].Position.X = 40
		bed.Until(20 * round)
		if r := resultsOf(bed); *r.CompleteInRange != want || *r.PerfectInRange != want || *r.Complete != 0 || r.FirstPerfectView != nil {
			t.Errorf("within %v m: %v, want %v", reach, *r.CompleteInRange, want)
		}
	}
}

func TestLeaderOrders(t *testing.T) {
	for order, want := range map[string]emu.NodeID{"oldest": 2, "id": 1, "newest": 1, "front": 3, "tallest": 4} {
		s := withTimeout(2)
		s.Order = order
		bed := testbed.New(t, 1, time.Minute, s)
		nodes := bed.Add(4)
		nodes[2].Position.X, nodes[3].Height = 500, 3.5
		bed.Crash(nodes[0])
		bed.At(round, emu.PhaseFault, func() { bed.Restart(nodes[0]) })
		// Ranks are in place before anybody hears anything.
		bed.Block(func(*emu.Frame, *emu.Vehicle) bool { return bed.Now() < 2*round })
		bed.Until(10 * round)
		if got := statusOf(bed, 2); got.Leader != want || len(got.View) != 4 {
			t.Errorf("%s: %+v, want leader %d", order, got, want)
		}
	}
}

func TestTopicsFollowTheVehicle(t *testing.T) {
	for topic, want := range map[string]string{"direction": "southbound", "junction": "junction far"} {
		s := withTimeout(5)
		s.Topic = topic
		bed := testbed.New(t, 1, time.Minute)
		bed.Map.Junctions = []emu.Junction{{Name: "far", Centre: geom.Point{X: 1000}}, {Name: "near"}}
		if err := s.Start(bed.Sim); err != nil {
			t.Fatal(err)
		}
		nodes := bed.Add(4)
		bed.Until(10 * round)
		nodes[1].Heading, nodes[1].Position.X = -0.3*math.Pi, 490
		for _, v := range nodes[2:] {
			v.Heading, v.Position.X = 1.5*math.Pi, 510
		}
		bed.Until(20 * round)
		stayed, moved := statusOf(bed, 1), statusOf(bed, 3)
		if !slices.Equal(stayed.View, []emu.NodeID{1, 2}) || !slices.Equal(moved.View, []emu.NodeID{3, 4}) || moved.Detail != want || *resultsOf(bed).Sound != 1 {
			t.Errorf("%s: %+v and %+v", topic, stayed, moved)
		}
	}
}

func TestViewStopsAtOneFrame(t *testing.T) {
	bed := testbed.New(t, 1, time.Minute, withTimeout(5))
	var warnings []string
	bed.Warn = func(text string) { warnings = append(warnings, text) }
	bed.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return f.From.ID != 1 && to.ID != 1 })
	bed.Add(maxView + 2)
	bed.Until(4 * round)
	if got := statusOf(bed, 1); len(got.View) != 570 || len(got.Missing) != 2 || len(warnings) != 1 || !strings.Contains(warnings[0], "570") {
		t.Errorf("a view of %d, %d missing, warnings %q", len(got.View), len(got.Missing), warnings)
	}
}

func TestEncoding(t *testing.T) {
	for payload, want := range map[string]message{
		"S\x00\x07\x00\x00\x00\x09\x00\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff\x02\x00\x00\x00\x00\x01\x00\x00": {
			state: leading, topic: 7, round: 9, rank: -1, followers: []emu.NodeID{2, 256},
		},
		"S\x03\x00\x00\x00\x00\x00\x01\x00\x00\x05\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x04\x00\x05\x00\x00\x00": {
			state: following, round: 256, rank: 5, leader: 1, age: 4, born: 5,
		},
	} {
		var got message
		if !got.decode([]byte(payload)) || !reflect.DeepEqual(got, want) || string(want.appendTo(nil)) != payload {
			t.Errorf("got %+v, want %+v", got, want)
		}
		for _, damaged := range []string{"", payload[:10], payload[:len(payload)-1], payload + "x", "T" + payload[1:], "S\x09" + payload[2:]} {
			if got.decode([]byte(damaged)) {
				t.Errorf("% x was taken", damaged)
			}
		}
	}
}

func TestBadSettings(t *testing.T) {
	short, lost := withTimeout(1), withTimeout(1)
	short.Round, lost.Topic = time.Second, "junction"
	if short.Check() == nil || withTimeout(maxAge+1).Check() == nil || lost.Start(emu.NewSim(1, time.Second)) == nil {
		t.Error("a bad setting was accepted")
	}
}
