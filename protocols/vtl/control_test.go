package vtl_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

// In meeting, E1 is elected and holds red for N1. N2 comes too late for that green, and so takes over.
var meeting = arrivals("east 0, north 0.2, north 6")

// stream is a line of cars from the north that never leaves a gap, and E1, which waits for it.
var stream = arrivals("east 0, north 0.2, north 2.5, north 5, north 7.5, north 10, north 12.5, north 15, north 17.5, north 20, north 22.5")

func TestALoneVehiclePassesWithoutStopping(t *testing.T) {
	s := play(t, nil, arrivals("east 0"))
	s.wantFirst("election", "E1 elects itself")
	s.wantSafe(1)
	s.want("traffic.stops_per_vehicle", 0)
	// It brakes from 48 m before the line until a reaction time after its green at 22 m, and leads until its tail has left.
	if delay, left := s.number("traffic.mean_delay_s"), s.wantFirst("resignation", "E1"); delay > 2.5 || left < ms(9300) {
		t.Errorf("delay %g s, resigns at %v", delay, left)
	}
	if delay := play(t, nil, arrivals("east 0"), "protocols.vtl.initiate_within_m=80").number("traffic.mean_delay_s"); delay > 1e-6 {
		t.Errorf("with an early election the delay is %g s", delay)
	}
}

func TestTheLeaderHoldsRedAndHandsOver(t *testing.T) {
	s := play(t, nil, meeting)
	s.wantFirst("election", "E1 is elected")
	handover := s.wantFirst("handover", "N2 takes over from E1")
	if green := s.first("E1", 0, shows(emu.Green)); green < handover || s.first("N1", 0, shows(emu.Green)) > handover {
		t.Errorf("E1 has green at %v, and hands over at %v", green, handover)
	}
	s.wantSafe(3)
	s.want("protocols.vtl.elections", 1)
}

func TestHandoverSurvivesLoss(t *testing.T) {
	firstTwo := func(kinds ...light.Kind) func(delivery) bool {
		lost := 0
		return func(d delivery) bool {
			pair := d.from+d.to == "E1N2" || d.from+d.to == "N2E1"
			if pair && slices.Contains(kinds, d.Kind) && (d.Kind == light.Offer || d.from == "N2") {
				lost++
				return lost <= 2
			}
			return false
		}
	}
	offers := func(d delivery) bool { return d.Kind == light.Offer && d.from == "E1" }
	answers := func(d delivery) bool {
		return d.from == "N2" && d.Kind != light.Beacon && d.Kind != light.Vote && d.at < 16*time.Second
	}
	for name, test := range map[string]struct {
		lose                    func(delivery) bool
		tries                   string
		leastOffers, mostOffers int
		tookOver, unanswered    bool
	}{
		"two offers":                {firstTwo(light.Offer), "5", 3, 4, true, false},
		"two acknowledgements":      {firstTwo(light.Accept, light.Control), "5", 2, 4, true, false},
		"every offer":               {offers, "5", 5, 5, false, true},
		"every acknowledgement":     {answers, "5", 5, 5, true, true},
		"the only offer":            {firstTwo(light.Offer), "1", 1, 1, false, true},
		"nothing, with no handover": {nil, "0", 0, 0, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			s := play(t, test.lose, meeting, "protocols.vtl.handover_tries="+test.tries)
			s.wantSafe(3)
			first := slices.IndexFunc(s.sent, func(d delivery) bool { return d.Kind == light.Offer })
			s.sent = slices.DeleteFunc(s.sent, func(d delivery) bool { return first >= 0 && d.at > s.sent[first].at+ms(700) })
			if sent := s.count(light.Offer, "E1", "N2"); sent < test.leastOffers || sent > test.mostOffers {
				t.Errorf("%d offers, want %d to %d", sent, test.leastOffers, test.mostOffers)
			}
			if tookOver := slices.Contains(s.texts("handover"), "N2 takes over from E1"); tookOver != test.tookOver {
				t.Errorf("handovers: %q", s.texts("handover"))
			}
			if unanswered := s.texts("unanswered"); len(unanswered) > 0 != test.unanswered {
				t.Errorf("unanswered: %q", unanswered)
			}
		})
	}
}

func TestAGreenIsALease(t *testing.T) {
	for lease, yellow := range map[emu.Time]emu.Time{time.Second: 3 * time.Second, ms(500): time.Second} {
		// The last message that N4 hears is sent in the round that begins at 11.9 s.
		s := play(t, func(d delivery) bool { return d.to == "N4" && d.at >= 12*time.Second }, stream,
			"protocols.vtl.lease="+lease.String(), "protocols.vtl.yellow="+yellow.String())
		ends := s.first("N4", s.first("N4", 0, shows(emu.Green)), shows(emu.Yellow))
		if red := s.first("N4", ends, shows(emu.Red)); ends != ms(11900)+lease || red != ends+yellow {
			t.Errorf("lease %v: yellow at %v and red at %v", lease, ends, red)
		}
		s.want("traffic.conflicts", 0)
	}
}

// N5 never hears that its green is over, so it keeps it to the end of the lease.
func TestClearanceFollowsTheControlPeriod(t *testing.T) {
	unaware := func(d delivery) bool { return d.to == "N5" && d.Kind == light.Control && d.Order.Green == 0 }
	for _, allRed := range []emu.Time{time.Second, 4 * time.Second} {
		s := play(t, unaware, stream, "protocols.vtl.control_period=10s", "protocols.vtl.all_red="+allRed.String())
		began := s.first("N1", 0, shows(emu.Green))
		ended := s.first("N5", s.first("N5", 0, shows(emu.Green)), shows(emu.Yellow))
		// The period's last message is sent a round before its end, and a follower shows its first a round late.
		if lasted := ended - began; lasted != 10*time.Second+ms(800) {
			t.Errorf("the green lasts %v, want the control period and a lease", lasted)
		}
		if gap := s.first("E1", 0, shows(emu.Green)) - ended; gap < 3*time.Second+allRed || gap > 3*time.Second+allRed+ms(100) {
			t.Errorf("all red %v: %v between the greens", allRed, gap)
		}
	}
}

func TestLightPolicies(t *testing.T) {
	// South leads. Three cars queue on the west leg and one on the north, which comes first in the fixed order.
	traffic := arrivals("south 0, west 0.1, west 1.5, west 3, north 0.2")
	for policy, first := range map[string][2]string{"longest-queue": {"W1", "N1"}, "fixed-order": {"N1", "W1"}} {
		s := play(t, nil, traffic, "protocols.vtl.phases=legs", "protocols.vtl.policy="+policy)
		if s.first(first[0], 0, shows(emu.Green)) >= s.first(first[1], 0, shows(emu.Green)) {
			t.Errorf("%s: %s does not go before %s", policy, first[0], first[1])
		}
		s.wantSafe(5)
	}
	unheard := func(d delivery) bool { return d.from == "W2" || d.from == "W3" }
	s := play(t, unheard, arrivals("south 0, west 0.2, west 1.5, west 3, north 0.1"), "protocols.vtl.phases=legs")
	if s.first("W1", 0, shows(emu.Green)) < s.first("N1", 0, shows(emu.Green)) {
		t.Error("the west goes first, for a queue that the leader cannot know of")
	}
}

func TestAShortQueueIsNotStarved(t *testing.T) {
	s := play(t, nil, "duration=3m", "mobility.leg_length_m=60", "mobility.flow_per_leg_vph=[1500,1500,0,1500]", arrivals("west 20"),
		"protocols.vtl.phases=legs", "protocols.vtl.control_period=10s", "protocols.vtl.patience=90s")
	// After 30 s at the line it goes next, or after one other that has waited longer; a phase takes 15 s.
	if wait := s.number("traffic.by_leg.west.max_wait_s"); wait < 30 || wait > 30+2*15 {
		t.Errorf("the lone car waits %g s", wait)
	}
}

// The cars from the north are 2.5 s apart, or 30 m.
func TestAGreenEndsAtAGap(t *testing.T) {
	for extension, ahead := range map[string]bool{"0s": true, "4.5s": false} {
		s := play(t, nil, stream, "protocols.vtl.extension="+extension)
		if s.first("E1", 0, shows(emu.Green)) < s.first("N10", 0, plays("following")) != ahead {
			t.Errorf("extension %s: E1 has green at %v", extension, s.first("E1", 0, shows(emu.Green)))
		}
		s.want("unsafe.episodes", 0)
	}
}

func TestZoneListeningAndBeacons(t *testing.T) {
	s := play(t, nil, "duration=2950ms", "mobility.standing_at_m=[20,30,60,80]",
		"protocols.vtl.zone_m=60", "protocols.vtl.listen=3s", "protocols.vtl.beacon=500ms")
	s.want("protocols.vtl.elections", 0)
	if inside, outside := s.count(light.Beacon, "west", "east"), s.count(light.Beacon, "south", "east"); inside != 6 || outside != 0 {
		t.Errorf("%d beacons from inside the zone, and %d from outside", inside, outside)
	}
}

func TestOppositeLegsShareAGreenUnlessToldNotTo(t *testing.T) {
	for phases, together := range map[string]bool{"roads": true, "legs": false} {
		s := play(t, nil, arrivals("east 0, west 0"), "protocols.vtl.phases="+phases)
		if apart := (s.first("E1", 0, shows(emu.Green)) - s.first("W1", 0, shows(emu.Green))).Abs(); apart <= ms(100) != together {
			t.Errorf("phases = %s: the greens begin %v apart", phases, apart)
		}
	}
}

func TestTwoLeadersMeet(t *testing.T) {
	apart := func(d delivery) bool { return d.at < 2*time.Second }
	settings := []string{"duration=5s", twoOnly, "protocols.vtl.oracle=blind"}
	s := play(t, apart, settings...)
	s.wantFirst("two-leaders", "east and north lead at once")
	if lasted := s.number("protocols.vtl.multi_leader_s"); lasted < 1.1 || lasted > 1.2 || !strings.HasSuffix(s.texts("resignation")[0], "it hears another leader") {
		t.Errorf("two leaders for %g s, want until the round after 2 s; resignations: %q", lasted, s.texts("resignation"))
	}
	s.want("protocols.vtl.multi_leader_episodes", 1)
	play(t, apart, append(settings, "protocols.vtl.two_leaders=ignore")...).want("protocols.vtl.multi_leader_s", 4.1)
	s = play(t, apart, append(settings, "protocols.vtl.two_leaders=ignore", "warmup=3s")...)
	s.want("protocols.vtl.multi_leader_s", 2)
	s.want("protocols.vtl.multi_leader_episodes", 1)
	s.want("unsafe.episodes", 1+s.number("protocols.vtl.conflicting_green_episodes"))
}

func TestFallbackOnADeadChannel(t *testing.T) {
	both := arrivals("east 0, north 0")
	s := play(t, everything, both)
	s.wantSafe(2)
	s.want("protocols.vtl.fallbacks", 2)
	if at := s.wantFirst("fallback", "E1 falls back"); at < s.first("E1", 0, func(st state) bool { return st.speed < 0.1 }) {
		t.Errorf("E1 falls back at %v, before it has stopped", at)
	}
	// Each try takes 0.8 s, from about 6 s on.
	if at := play(t, everything, both, "protocols.vtl.fallback_after=20").wantFirst("fallback", "E1"); at < 21*time.Second || at > 22*time.Second {
		t.Errorf("after 20 failures it falls back at %v", at)
	}
	play(t, everything, both, "protocols.vtl.fallback_after=0").want("traffic.passed", 0)
}

func TestAVehicleThatItsLeaderCannotHearLosesPatience(t *testing.T) {
	const cars = 16
	traffic := "east 6"
	for i := range cars {
		traffic += ", north " + strings.TrimSuffix(ms(2300*i).String(), "s")
	}
	s := play(t, func(d delivery) bool { return d.from == "E1" }, arrivals(traffic), "protocols.vtl.patience=10s", "duration=80s")
	stopped := s.first("E1", 0, func(st state) bool { return st.speed < 0.1 })
	if at := s.wantFirst("fallback", "E1 falls back to an all-way stop: it has had no green"); at-stopped != ms(9900) {
		t.Errorf("it stopped at %v and falls back at %v", stopped, at)
	}
	s.wantSafe(cars + 1)
}

func TestTheLeaderLosesItsRadioOrCrashes(t *testing.T) {
	for _, kind := range []string{"radio-off", "crash"} {
		s := play(t, nil, stream, `faults=[{kind="`+kind+`",node="@leader",at="14s"}]`, "duration=90s")
		s.wantFirst(kind, "node E1")
		s.wantSafe(11)
		if kind == "crash" && s.first("E1", 14*time.Second, shows(emu.StopSign)) > ms(14100) {
			t.Error("the driver of the crashed leader does not treat the junction as an all-way stop")
		}
	}
}

func TestOnlyTheProtocolKeepsVehiclesApart(t *testing.T) {
	s := play(t, everything, arrivals("east 0, north 0"), "protocols.vtl.oracle=blind")
	s.want("traffic.conflicts", 1)
	s.want("traffic.min_post_encroachment_s", 0)
	s.wantFirst("conflicting-greens", "E1 and N1 hold greens")
}

// E1 has its own green, and is too close to stop when its protocol crashes. N1 has heard nothing, and elects itself.
func TestAVehicleTooCloseToStopHoldsBackAGreen(t *testing.T) {
	for oracle, held := range map[string]bool{"perfect": true, "blind": false} {
		s := play(t, everything, arrivals("east 0, north 1.9"), "protocols.vtl.correction=0.1", "protocols.vtl.oracle="+oracle,
			`faults=[{kind="crash",node="E1",at="8s"}]`)
		cleared := s.first("E1", 8*time.Second, shows(emu.NoLight))
		if green := s.first("N1", 0, shows(emu.Green)); green >= cleared != held {
			t.Errorf("%s oracle: E1 has left the junction at %v, and N1 has green at %v", oracle, cleared, green)
		}
	}
}

func TestAFixedNodeIsNotTraffic(t *testing.T) {
	want := play(t, nil, meeting).number("traffic.mean_delay_s")
	for _, node := range []string{"x=0,y=0", "x=0,y=0,equipped=false", "x=20,y=1.75,heading_deg=270"} {
		s := play(t, nil, meeting, "nodes=[{"+node+"}]")
		s.wantSafe(3)
		s.want("traffic.mean_delay_s", want)
	}
}

func TestABriefHazardShowsInTheSummary(t *testing.T) {
	s := play(t, func(d delivery) bool { return d.Kind != light.Control }, "duration=1050ms", twoOnly, "protocols.vtl.oracle=blind")
	if want := "more than one leader: once, for under 0.1 s; conflicting greens: never"; !strings.Contains(s.String(), want) {
		t.Errorf("no %q in\n%s", want, s)
	}
}

// E1 crosses alone and resigns while N1 follows it from afar.
func TestALostResignationCostsALease(t *testing.T) {
	for lost, want := range map[bool]emu.Time{false: ms(100), true: ms(900)} {
		s := play(t, func(d delivery) bool { return lost && d.Kind == light.Resign }, arrivals("east 0, north 7"))
		resigned := s.wantFirst("resignation", "E1")
		if free := s.first("N1", resigned, plays("listening")) - resigned; free != want {
			t.Errorf("lost %v: N1 follows for %v more, want %v", lost, free, want)
		}
		s.wantSafe(2)
	}
}

// East and north both lead, and never hear each other. Section 7.1 asks whether a shared policy keeps their greens apart.
func TestOnlyATimetableKeepsTwoDeafLeadersApart(t *testing.T) {
	settings := []string{"duration=72s", twoOnly, "protocols.vtl.oracle=blind", "protocols.vtl.stored_flows_vph=[500,300,100,0]"}
	for _, policy := range []string{"longest-queue", "busiest-first", "own-order"} {
		if s := play(t, everything, append(settings, "protocols.vtl.policy="+policy)...); s.number("protocols.vtl.conflicting_green_s") < 70 {
			t.Errorf("%s:\n%s", policy, s)
		}
	}
	// The greens last 25 s and 15 s, as 500 to 300, and each is followed by a lease of 1 s, 3 s of yellow and 1 s of all-red.
	s := play(t, everything, append(settings, "protocols.vtl.policy=timetable")...)
	s.want("protocols.vtl.conflicting_green_s", 0)
	north := s.first("north", 0, shows(emu.Green))
	got := []emu.Time{s.first("east", 0, shows(emu.Yellow)), north, s.first("north", north, shows(emu.Yellow)), s.first("east", north, shows(emu.Green))}
	if want := []emu.Time{ms(25000), ms(30000), ms(45000), ms(50000)}; !slices.Equal(got, want) {
		t.Errorf("the lights change at %v, want %v", got, want)
	}
}

func TestStoredFlowsChooseTheFirstPhase(t *testing.T) {
	for flows, first := range map[string]string{"[0,9,1,0]": "north", "[0,1,9,0]": "west"} {
		s := play(t, nil, "duration=2s", allNear, "protocols.vtl.phases=legs", "protocols.vtl.policy=busiest-first", "protocols.vtl.stored_flows_vph="+flows)
		if !s.ever(first, shows(emu.Green)) {
			t.Errorf("flows %s: %s has no green", flows, first)
		}
	}
}

// West has green from its leader, east, which crashes at 2 s. North starts only then, and wins the next election.
func TestAWinnerLearnsOfLeasesFromTheVotes(t *testing.T) {
	s := play(t, nil, "duration=9s", "mobility.standing_at_m=[20,15,25,119]", "protocols.vtl.oracle=blind",
		"protocols.vtl.policy=busiest-first", "protocols.vtl.stored_flows_vph=[1,2,1,1]", "protocols.vtl.handover_tries=0",
		`faults=[{kind="crash",node="north",at="0s",until="2400ms"},{kind="crash",node="east",at="2s"}]`)
	ended := s.first("west", s.first("west", 0, shows(emu.Green)), shows(emu.Yellow))
	if green := s.first("north", 0, shows(emu.Green)); green != ended+4*time.Second {
		t.Errorf("west's green ends at %v, and north's begins at %v; elections: %q", ended, green, s.texts("election"))
	}
}
