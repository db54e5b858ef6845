package tally

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// slowFading loses 80% or 10% of the frames by a state that holds for a coherence time, so a burst has deliveries in it.
func slowFading(seed uint64, coherence emu.Time, reciprocal bool) func(emu.Time, roster.Node, roster.Node) emu.Fate {
	random := rand.New(rand.NewPCG(seed, 0))
	type block struct {
		from, to roster.Node
		number   emu.Time
	}
	losses := map[block]float64{}
	return func(at emu.Time, from, to roster.Node) emu.Fate {
		if reciprocal {
			from, to = min(from, to), max(from, to)
		}
		b := block{from, to, (at + emu.Time(from*7+to)*137*ms) / coherence}
		if losses[b] == 0 {
			losses[b] = []float64{0.1, 0.8}[random.IntN(2)]
		}
		return lostIf(random.Float64() < losses[b], emu.LostFading)
	}
}

func TestCorrelatedLossRaisesFewAlarms(t *testing.T) {
	const seeds = 40
	for name, c := range map[string]struct {
		coherence, duration emu.Time
		reciprocal, inTurn  bool
	}{
		"fading for 1 s":                     {time.Second, 6 * time.Second, true, false},
		"fading for half of the run":         {2 * time.Second, 4 * time.Second, true, false},
		"nodes that send in turn":            {time.Second, 12 * time.Second, true, true},
		"each direction with its own fading": {200 * ms, 6 * time.Second, false, false},
	} {
		alarms := 0
		for seed := range uint64(seeds) {
			r := newRig(6, c.duration, Defaults())
			r.fate = slowFading(seed, c.coherence, c.reciprocal)
			if !c.inTurn {
				r.allBeacon(10 * ms)
			}
			for node := emu.Time(0); c.inTurn && node < 6; node++ {
				r.beacon(roster.Node(node), node*c.duration/6, 10*ms, (node+1)*c.duration/6)
			}
			alarms += min(*r.run(t).Asymmetry.AsymmetricPairs, 1)
		}
		// At the stated 5% a run, more than 5 in 40 come one time in 70.
		if alarms > 5 {
			t.Errorf("%s: %d of %d runs report an asymmetric pair", name, alarms, seeds)
		}
	}
}

func onlyOneWay(t *testing.T, v *values) linkstats.OneWayLink {
	t.Helper()
	if len(v.report.OneWay) != 1 {
		t.Fatalf("one-way links: %+v", v.report.OneWay)
	}
	return v.report.OneWay[0]
}

// Node 1 drives east at 10 m/s. It is in contact with node 0 from 24 s to 40 s, and then hears it far better.
func TestABriefMeetingIsFoundWhereAndWhenItHappened(t *testing.T) {
	r, random := newRig(2, 128*time.Second, Defaults()), rand.New(rand.NewPCG(1, 0))
	r.sim.OnMove(func() { r.roster.Vehicles[1].Position.X = 10 * r.sim.Now().Seconds() })
	r.fate = func(at emu.Time, from, _ roster.Node) emu.Fate {
		return lostIf(at < 24*time.Second || at >= 40*time.Second || random.Float64() < 0.1+0.6*float64(from), emu.LostChannel)
	}
	r.allBeacon(100 * ms)
	link := onlyOneWay(t, r.run(t))
	if link.From != "0" || link.Cause != linkstats.Channel || link.At < 24 || link.At > 40 {
		t.Errorf("%+v", link)
	}
	near(t, "since", link.Since, 24, 1e-6)
	near(t, "until", link.Until, 40, 1e-6)
	near(t, "place", link.ToPlace.X, 10*link.At, 1e-6)
	near(t, "ratio in the spell", link.SpellRatio, 0.9, 0.07)
	near(t, "reverse ratio in the run", link.ReverseRatio, 0.3/8, 0.015)
}

func TestCauses(t *testing.T) {
	for _, c := range []struct {
		want                        linkstats.Cause
		fate                        emu.Fate
		powerDB, deafDB, receivedDB float64
		model                       []string
	}{
		{linkstats.Power, emu.LostFading, 6, 0, 6, nil},
		{linkstats.Power, emu.LostCollision, 6, 0, 6, []string{"corner"}},
		{linkstats.Receiver, emu.LostRange, 1, 10, 1, nil},
		{linkstats.Model, emu.LostBuilding, 1, 0, 9, []string{"corner"}},
		{linkstats.Other, emu.LostBuilding, 0, 0, 9, nil},
		{linkstats.Interference, emu.LostCollision, 1, 0, 1, nil},
		{linkstats.HalfDuplex, emu.LostHalfDuplex, 0, 0, 0, nil},
	} {
		r, random := newRig(2, 30*time.Second, Defaults()), rand.New(rand.NewPCG(1, 0))
		r.MAC = &MAC{FloorDBm: -104, NonReciprocal: c.model, SensitivityDBm: func(node roster.Node) float64 { return -90 + c.deafDB*float64(node) }}
		r.txPowerDBm = map[roster.Node]float32{0: 20, 1: 20 + float32(c.powerDB)}
		r.milliwatts = func(from, _ roster.Node) float32 { return float32(math.Pow(10, (-90+c.receivedDB*float64(from))/10)) }
		r.fate = func(_ emu.Time, from, _ roster.Node) emu.Fate {
			return lostIf(from == 0 && random.IntN(2) == 0, c.fate)
		}
		r.allBeacon(100 * ms)
		v := r.run(t)
		if link := onlyOneWay(t, v); link.From != "1" || link.Cause != c.want || link.PowerDBm != -90+c.receivedDB || *v.Asymmetry.ByCause[c.want] != 1 {
			t.Errorf("%+v: %+v", c, link)
		}
		warned := slices.ContainsFunc(r.findings().Lines, func(line string) bool { return strings.HasPrefix(line, "not reciprocal: corner") })
		if warned != (c.model != nil) || *v.Asymmetry.Reciprocal == warned {
			t.Errorf("%+v: warned %t, reciprocal %t", c, warned, *v.Asymmetry.Reciprocal)
		}
	}
}

// Every other frame of node 0 overlaps one of node 2 and one of node 3, and is lost at node 1, where 3 is the stronger.
// Node 4 is stronger yet, but sends at other times.
func TestTheStrongestOverlappingFrameIsBlamed(t *testing.T) {
	for _, offset := range []emu.Time{-airtime / 2, airtime / 2} {
		r := newRig(5, 20*time.Second, Defaults())
		r.MAC = &MAC{FloorDBm: -104}
		r.milliwatts = func(from, _ roster.Node) float32 { return 1e-8 * float32(max(from, 1)) }
		r.fate = func(at emu.Time, from, to roster.Node) emu.Fate {
			if from+to == 3 && from*to == 0 {
				return emu.LostBuilding
			}
			return lostIf(from == 0 && to == 1 && at/(100*ms)%2 == 0, emu.LostCollision)
		}
		r.beacon(0, ms, 100*ms, r.sim.Duration)
		r.beacon(1, 50*ms, 100*ms, r.sim.Duration)
		r.beacon(2, ms-offset, 200*ms, r.sim.Duration)
		r.beacon(3, ms+offset, 200*ms, r.sim.Duration)
		r.beacon(4, 2*ms, 200*ms, r.sim.Duration)
		got := onlyOneWay(t, r.run(t)).Interferer
		if got.Name != "3" || got.Share != 1 || got.Heard != 0 || got.Place.X != 30 {
			t.Errorf("offset %v: %+v", offset, got)
		}
	}
}

func TestALateInterfererIsFoundAmongMany(t *testing.T) {
	var few, counts interfererCounts
	for _, id := range []emu.NodeID{1, 2, 1, 3, 1, 4, 5} {
		few.add(id)
	}
	if _, _, found := few.chief(); found {
		t.Error("three collisions in seven are enough to name an interferer")
	}
	for i := range emu.NodeID(60) {
		counts.add(1 + i%20)
	}
	if id, _, found := counts.chief(); found {
		t.Errorf("%d stands out among twenty that are alike", id)
	}
	for i := range emu.NodeID(200) {
		counts.add([]emu.NodeID{99, 99, 99, 1 + i%20}[i%4])
	}
	if id, share, _ := counts.chief(); id != 99 || share > 150.0/260 || share < 0.5 {
		t.Errorf("%d, with a share of %g", id, share)
	}
}
