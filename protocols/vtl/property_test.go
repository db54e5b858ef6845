package vtl_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

var (
	hours     = flag.Int("hours", 0, "simulated hours for each property test, one a seed, in place of the quick slice")
	firstSeed = flag.Int("first-seed", 1, "seed of the first simulated hour")
	broken    = flag.String("broken", "", "settings, with spaces between, that take a safeguard out of every property run")
)

func pick[T any](random *rand.Rand, options ...T) T { return options[random.IntN(len(options))] }

// randomJunction draws traffic from empty to well over capacity, and every option that should be safe.
func randomJunction(seed int) []string {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	legs := pick(random, 4, 4, 3)
	level, length := pick(random, 50, 100, 150, 200, 300, 600), pick(random, 70, 120, 300)
	if level >= 200 {
		// A long leg full of queuing vehicles costs much time, and adds nothing at the junction.
		length = min(length, 120)
	}
	var flows []string
	for len(flows) < legs {
		flows = append(flows, fmt.Sprint(level*pick(random, 1, 2, 2, 2, 3)/2))
	}
	settings := []string{
		fmt.Sprint("seed=", seed), fmt.Sprint("mobility.legs=", legs), fmt.Sprint("mobility.leg_length_m=", length),
		"mobility.flow_per_leg_vph=[" + strings.Join(flows, ",") + "]",
	}
	for _, choice := range [][]string{
		{"mobility.lanes", "1", "1", "2", "3"},
		{"mobility.left_share", "0", "0.1", "0.2", "0.5"},
		{"mobility.right_share", "0", "0.2", "0.4"},
		{"mobility.truck_share", "0", "0.1", "0.3", "1"},
		{"mobility.speed_limit_mps", "8.33", "13.89", "13.89", "19.44"},
		{"mobility.driver.speed_spread", "0", "0.1", "0.2"},
		{"protocols.vtl.criterion", "optimistic", "moderately-pessimistic", "pessimistic"},
		{"protocols.vtl.variant", "listing", "pseudo-code", "prose"},
		{"protocols.vtl.newcomers", "greedy", "exhaustive"},
		{"protocols.vtl.oracle", "perfect", "line-of-sight", "blind"},
		{"protocols.vtl.rank", "id", "nearest", "farthest", "fastest", "worst-view"},
		{"protocols.vtl.policy", "longest-queue", "fixed-order", "busiest-first", "timetable", "own-order"},
		{"protocols.vtl.phases", "roads", "roads", "legs"},
		{"protocols.vtl.initiate_within_m", "10", "30", "30", "100"},
		{"protocols.vtl.handover_tries", "5", "5", "1", "0"},
		{"protocols.vtl.gps_error_m", "0", "0", "0", "15"},
		{"protocols.vtl.abort_if_not_alone", "false", "false", "false", "true"},
		{"protocols.vtl.two_elections", "abort", "join", "ignore"},
		{"protocols.vtl.unequipped", "serve", "serve", "ignore"},
	} {
		settings = append(settings, choice[0]+"="+pick(random, choice[1:]...))
	}
	return settings
}

// A roadside watches the vehicles' outlines alone, and so shares nothing with the traffic model's own measures.
type roadside struct {
	// touches names the first two bodies that overlapped.
	touches string
	// longestAtLine is the longest that a vehicle stood at the head of its queue.
	longestAtLine emu.Time
}

func (r *roadside) Start(sim *emu.Sim) error {
	stoodSince := map[*emu.Vehicle]emu.Time{}
	sim.OnLeave(func(v *emu.Vehicle) { delete(stoodSince, v) })
	line := sim.Map.Junctions[0].Legs[0].StopLine
	var near []*emu.Vehicle
	sim.Every(500*time.Millisecond, emu.PhaseObserve, func() {
		for _, v := range sim.Vehicles() {
			if v.Speed > 0.1 || max(math.Abs(v.Position.X), math.Abs(v.Position.Y))-v.Length/2 > line+1.5 {
				stoodSince[v] = sim.Now()
			}
			r.longestAtLine = max(r.longestAtLine, sim.Now()-stoodSince[v])
			near = sim.Near(v.Position, 13, near[:0])
			for _, other := range near {
				if other.ID < v.ID && r.touches == "" && overlap(v.Box(), other.Box()) {
					r.touches = fmt.Sprintf("%s %s and %s %s at %v", v.Kind, v.Name, other.Kind, other.Name, sim.Now())
				}
			}
		}
	})
	return nil
}

func overlap(a, b geom.Box) bool {
	corners := a.Corners()
	for i, corner := range corners {
		if _, _, hit := b.Clip(corner, corners[(i+1)%4]); hit {
			return true
		}
	}
	_, _, hit := a.Clip(b.Centre, b.Corners()[0])
	return hit
}

// A lightWatch times the lights that drivers before their lines are shown, against the default clearance.
type lightWatch struct {
	// fault tells of the first red that came too soon after a green, or green too soon after a crossing one.
	fault string
}

func (w *lightWatch) Start(sim *emu.Sim) error {
	// A light changes between two looks, so a time can read one step short.
	yellow, clearance := 3*time.Second-sim.Step, 4*time.Second-sim.Step
	greenAt := map[*emu.Vehicle]emu.Time{}
	var waiting []*emu.Vehicle
	sim.OnLeave(func(v *emu.Vehicle) { delete(greenAt, v) })
	sim.Every(sim.Step, emu.PhaseObserve, func() {
		waiting = waiting[:0]
		for _, v := range sim.Vehicles() {
			if v.Light == emu.Green {
				greenAt[v] = sim.Now()
			}
			if at, had := greenAt[v]; had && sim.Now()-at < clearance && v.Way.Crossing != nil && v.Way.Distance > 0 {
				waiting = append(waiting, v)
			}
		}
		for _, v := range waiting {
			since := sim.Now() - greenAt[v]
			crosses := func(other *emu.Vehicle) bool {
				return other.Light == emu.Green && math.Abs(math.Cos(other.Heading-v.Heading)) < 0.5
			}
			switch {
			case w.fault != "":
			case v.Light == emu.Red && since < yellow:
				w.fault = fmt.Sprintf("no yellow: at %v %s has red, %v after its green", sim.Now(), v.Name, since)
			case slices.ContainsFunc(waiting, crosses):
				w.fault = fmt.Sprintf("no clearance: at %v the cross street has green, %v after %s had", sim.Now(), since, v.Name)
			}
		}
	})
	return nil
}

// A property is what must hold at random junctions, beyond that nobody stands at a line for ever.
type property struct {
	quickRuns int
	settings  []string
	// apart asks for no conflict and no overlap, and cleared for the whole yellow and all-red time.
	apart, cleared bool
	// zero lists results of the protocol, and zeroIfPerfect those that must be 0 only under the perfect oracle.
	zero, zeroIfPerfect []string
}

// faults returns what is wrong with the run of one seed, and its settings.
func (p property) faults(t *testing.T, seed int, more ...string) (faults, settings []string) {
	settings = slices.Concat(randomJunction(seed), p.settings, more)
	road, lights := &roadside{}, &lightWatch{}
	result := run(t, crossing, settings, road, lights)
	zero := p.zero
	if slices.Contains(settings, "protocols.vtl.oracle=perfect") {
		zero = slices.Concat(zero, p.zeroIfPerfect)
	}
	for _, name := range zero {
		if got := result.number("protocols.vtl." + name); got != 0 {
			faults = append(faults, fmt.Sprint(name, " = ", got))
		}
	}
	if conflicts := result.number("traffic.conflicts"); p.apart && (conflicts > 0 || road.touches != "") {
		faults = append(faults, fmt.Sprintf("%g conflicts; first overlap: %q", conflicts, road.touches))
	}
	if p.cleared && lights.fault != "" {
		faults = append(faults, lights.fault)
	}
	if road.longestAtLine > 3*time.Minute || result.number("traffic.passed") == 0 {
		faults = append(faults, fmt.Sprint("gridlock: a vehicle stood at the line for ", road.longestAtLine))
	}
	return faults, settings
}

func (p property) check(t *testing.T) {
	runs, duration := p.quickRuns, "duration=4m"
	if *hours > 0 {
		runs, duration = *hours, "duration=1h"
	}
	for seed := *firstSeed; seed < *firstSeed+runs; seed++ {
		if faults, settings := p.faults(t, seed, append(strings.Fields(*broken), duration)...); faults != nil {
			t.Errorf("%s\nwith --set '%s'", strings.Join(faults, "; "), strings.Join(settings, "' --set '"))
		}
	}
}

var (
	oneGreen, oneLeader = []string{"conflicting_green_s"}, []string{"multi_leader_s"}

	perfectChannel = property{quickRuns: 12, apart: true, cleared: true, zero: oneGreen, zeroIfPerfect: oneLeader}
	lossyChannel   = property{
		quickRuns: 4, settings: []string{"radio.loss=0.5", "protocols.vtl.oracle=perfect"},
		apart: true, cleared: true, zero: []string{"outcomes.unsafe", "multi_leader_s"},
	}
)

func TestPerfectChannelIsSafeAndLive(t *testing.T) { perfectChannel.check(t) }

func TestDeadChannelWithAPerfectOracleIsSafeAndLive(t *testing.T) {
	dead := perfectChannel
	dead.quickRuns, dead.settings = 5, []string{"radio.loss=1", "protocols.vtl.oracle=perfect"}
	dead.check(t)
}

func TestLossyChannelWithAPerfectOracleHasOneLeader(t *testing.T) { lossyChannel.check(t) }

// A driver without a radio can misjudge a gap, so conflicts are measured here and not forbidden.
func TestUnequippedVehiclesMixIn(t *testing.T) {
	property{quickRuns: 4, settings: []string{"mobility.equipped_share=0.6"}, cleared: true, zero: oneGreen, zeroIfPerfect: oneLeader}.check(t)
}

func TestBaselinesAreSafeAndLive(t *testing.T) {
	for _, control := range []string{"fixed-time", "actuated", "all-way-stop"} {
		property{quickRuns: 4, settings: []string{"mobility.control=" + control}, apart: true}.check(t)
	}
}

func TestThePropertiesFailWithoutTheirSafeguards(t *testing.T) {
	for without, test := range map[string]struct {
		property
		want string
	}{
		"yellow=0s":       {perfectChannel, "no "},
		"all_red=0s":      {lossyChannel, "no clearance"},
		"correction=0.01": {lossyChannel, "multi_leader_s"},
	} {
		found := false
		for seed := 1; seed <= test.quickRuns && !found; seed++ {
			faults, _ := test.faults(t, seed, "duration=4m", "protocols.vtl."+without)
			found = slices.ContainsFunc(faults, func(fault string) bool { return strings.HasPrefix(fault, test.want) })
		}
		if !found {
			t.Errorf("the quick runs pass with %s", without)
		}
	}
}
