package vtl_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

// In these tests cars stand still. They start in round 1 and listen for four rounds, so the first election
// takes rounds 5 to 8 and ends at 0.9 s.
const (
	allNear  = "mobility.standing_at_m=[20,25,30,35]"
	eastNear = "mobility.standing_at_m=[20,60,70,80]"
	twoOnly  = "mobility.standing_at_m=[20,30,119,119]"
	once     = "duration=1s"
)

func TestRanks(t *testing.T) {
	for rank, winner := range map[string]string{"nearest": "north", "farthest": "west", "id": "south"} {
		s := play(t, nil, once, "mobility.standing_at_m=[25,20,35,30]", "protocols.vtl.rank="+rank)
		if at := s.wantFirst("election", winner+" is elected"); at != ms(900) {
			t.Errorf("rank %s: elected at %v", rank, at)
		}
		s.want("protocols.vtl.outcomes.agree", 1)
		s.want("protocols.vtl.mean_election_s", 0.4)
	}
	// E1 is braking for the line by the time that N1 is in the zone.
	play(t, nil, arrivals("east 0, north 2"), "protocols.vtl.rank=fastest").wantFirst("election", "N1 is elected")
	// Past the buildings the three near cars see each other, and north sees only south.
	play(t, nil, once, "mobility.standing_at_m=[11,90,11,11]", "protocols.vtl.rank=worst-view", "protocols.vtl.oracle=line-of-sight").
		wantFirst("election", "north is elected")
}

func TestTheElectionSurvivesALostLinkByRelay(t *testing.T) {
	eastToNorth := func(d delivery) bool { return d.from == "east" && d.to == "north" }
	s := play(t, eastToNorth, once, allNear, "protocols.vtl.criterion=optimistic")
	s.want("protocols.vtl.outcomes.agree", 1)
	if !s.ever("north", func(st state) bool { return st.leader == "east" }) {
		t.Error("north never learns of east through the others")
	}
}

// Worked by hand from Algorithms 14 to 17, for east and north over two rounds.
func TestCriteria(t *testing.T) {
	round := func(n int, from string) func(delivery) bool {
		return func(d delivery) bool { return d.Kind == light.Vote && d.Ballot.Round == n && d.from == from }
	}
	for _, test := range []struct {
		name string
		lose func(delivery) bool
		want [3]string
	}{
		{"nothing lost", nil, [3]string{"agree", "agree", "agree"}},
		// North's view is complete only by merging in the last round, and east hears it incomplete.
		{"east's first vote lost", round(1, "east"), [3]string{"agree", "abort", "abort"}},
		// Both views are complete, but east has no word of that.
		{"north's last vote lost", round(2, "north"), [3]string{"agree", "agree", "safe"}},
	} {
		for i, criterion := range []string{"optimistic", "moderately-pessimistic", "pessimistic"} {
			t.Run(test.name+"/"+criterion, func(t *testing.T) {
				play(t, test.lose, "duration=750ms", twoOnly, "protocols.vtl.rounds=2", "protocols.vtl.criterion="+criterion).
					want("protocols.vtl.outcomes."+test.want[i], 1)
			})
		}
	}
}

// With c = 0.5 a view of one is complete. North hears east only in the last round, where the variants differ.
func TestVariantsAndCorrection(t *testing.T) {
	lose := func(d delivery) bool { return d.from == "east" && d.Kind == light.Vote && d.Ballot.Round < 4 }
	for variant, want := range map[string]string{"listing": "agree", "pseudo-code": "unsafe"} {
		play(t, lose, once, twoOnly, "protocols.vtl.correction=0.5", "protocols.vtl.variant="+variant).want("protocols.vtl.outcomes."+want, 1)
	}
}

func TestOraclesOnADeadChannel(t *testing.T) {
	const truck = `nodes=[{x=10,y=15,heading_deg=45,length_m=12,width_m=2.5,height_m=3.5,equipped=false}]`
	const open = "mobility.corner_buildings=false"
	for name, test := range map[string]struct {
		settings []string
		leaders  float64
	}{
		"perfect":               {[]string{"protocols.vtl.oracle=perfect"}, 0},
		"blind":                 {[]string{"protocols.vtl.oracle=blind", open}, 2},
		"behind a building":     {nil, 2},
		"in the open":           {[]string{open}, 0},
		"behind a truck":        {[]string{open, truck}, 2},
		"beyond sensors' range": {[]string{open, "protocols.vtl.sensor_range_m=30"}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			s := play(t, everything, append([]string{"duration=2s", twoOnly, "protocols.vtl.oracle=line-of-sight"}, test.settings...)...)
			s.want("protocols.vtl.leaders_elected", test.leaders)
			if test.leaders > 0 {
				s.want("protocols.vtl.rival_share", 0.5)
				s.want("protocols.vtl.unsafe_share", 1)
			}
			// Both lead from 0.9 s, and give themselves green two rounds later.
			s.want("protocols.vtl.multi_leader_s", 1.1*test.leaders/2)
			s.want("protocols.vtl.conflicting_green_s", 0.9*test.leaders/2)
			if unsafe := s.ever("east", func(st state) bool { return st.Unsafe }); unsafe != (test.leaders == 2) {
				t.Errorf("east marked unsafe: %v", unsafe)
			}
		})
	}
}

// Section 6.5: east hears north but is not heard, so without the rule each picks itself.
func TestAbortIfNotAlone(t *testing.T) {
	fromEast := func(d delivery) bool { return d.from == "east" }
	settings := []string{once, twoOnly, "protocols.vtl.oracle=blind"}
	play(t, fromEast, settings...).want("protocols.vtl.outcomes.unsafe", 1)
	s := play(t, fromEast, append(settings, "protocols.vtl.abort_if_not_alone=true")...)
	s.want("protocols.vtl.outcomes.safe", 1)
	s.wantFirst("election", "north")
}

// North starts again at 0.4 s, and so listens until 0.9 s while east's election of eight rounds runs.
func TestNewcomers(t *testing.T) {
	const late = `faults=[{kind="crash",node="north",at="0s",until="400ms"}]`
	for newcomers, round := range map[string][]int{"greedy": {1, 2}, "exhaustive": {5}} {
		s := play(t, nil, "duration=2s", eastNear, late, "protocols.vtl.rounds=8", "protocols.vtl.newcomers="+newcomers)
		vote := s.sent[slices.IndexFunc(s.sent, func(d delivery) bool { return d.from == "north" && d.Kind == light.Vote })]
		if !slices.Contains(round, vote.Ballot.Round) {
			t.Errorf("%s: north first votes in round %d, want %v", newcomers, vote.Ballot.Round, round)
		}
		s.want("protocols.vtl.outcomes.agree", 1)
	}
}

// Figure 7.3: east and north cannot hear each other and run an election each; west hears both.
func TestAnExhaustiveNewcomerCancelsTwoElections(t *testing.T) {
	apart := func(d delivery) bool { return d.from != "west" && d.to != "west" }
	settings := []string{
		"duration=1500ms", "mobility.standing_at_m=[20,30,70,119]", "protocols.vtl.rounds=8", "protocols.vtl.oracle=blind",
		`faults=[{kind="crash",node="north",at="0s",until="100ms"},{kind="crash",node="west",at="0s",until="400ms"}]`,
	}
	s := play(t, apart, append(settings, "protocols.vtl.newcomers=exhaustive")...)
	s.want("protocols.vtl.leaders_elected", 0)
	if aborts := s.texts("abort"); len(aborts) != 2 || !strings.HasSuffix(aborts[1], "a newcomer heard two elections") {
		t.Errorf("aborts: %q", aborts)
	}
	unheard := func(d delivery) bool { return apart(d) || d.Kind == light.Cancel }
	play(t, unheard, append(settings, "protocols.vtl.newcomers=exhaustive")...).want("protocols.vtl.leaders_elected", 2)
	play(t, apart, append(settings, "protocols.vtl.newcomers=greedy")...).want("protocols.vtl.leaders_elected", 2)
	settings = append(settings, "protocols.vtl.newcomers=exhaustive")
	play(t, apart, append(settings, "protocols.vtl.two_elections=ignore")...).want("protocols.vtl.leaders_elected", 2)
	s = play(t, apart, append(settings, "protocols.vtl.two_elections=join")...)
	s.want("protocols.vtl.leaders_elected", 1)
	s.wantFirst("election", "east is elected, with west taking part")
}

func TestAVoterWhoseLeaderStaysSilentInitiatesAgain(t *testing.T) {
	s := play(t, func(d delivery) bool { return d.Kind != light.Vote }, "duration=3s", twoOnly)
	chose := s.first("north", 0, plays("following"))
	if again := s.first("north", chose, plays("electing")); again-chose != time.Second {
		t.Errorf("north waits %v for its leader, want the lease of 1s", again-chose)
	}
	s.want("protocols.vtl.multi_leader_s", 0)
}

func TestGPSErrorMisleadsTheRankButNotTheForwardSensor(t *testing.T) {
	winners := map[string]bool{}
	for _, seed := range []string{"1", "2", "3", "4", "5", "6"} {
		s := play(t, nil, once, allNear, "seed="+seed, "protocols.vtl.gps_error_m=15", "protocols.vtl.initiate_within_m=200")
		winners[strings.Fields(s.texts("election")[0])[0]] = true
	}
	if len(winners) < 2 {
		t.Errorf("the winners are %v whatever the errors", winners)
	}
	s := play(t, nil, arrivals("east 0, east 2, east 4"), "duration=5s", "protocols.vtl.gps_error_m=15", "protocols.vtl.initiate_within_m=200")
	if s.ever("E2", plays("electing")) || !s.ever("E1", plays("leading")) {
		t.Error("E1 alone is in front, and should alone elect")
	}
}

func TestAnElectionNamesTheVotersThatItsWinnerMissed(t *testing.T) {
	s := play(t, func(d delivery) bool { return d.from == "south" || d.to == "south" }, once, allNear, "protocols.vtl.oracle=blind")
	want := []string{
		"east is elected, with north and west taking part; its view lacks south",
		"south elects itself, alone; its view lacks east, north and west",
	}
	if got := s.texts("election"); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The best vehicle's votes reach only one other, which passes its rank on.
func TestRanksSurviveLoss(t *testing.T) {
	for rank, winner := range map[string]string{"nearest": "north", "farthest": "west", "id": "south"} {
		relayed := func(d delivery) bool { return d.from == winner && d.to != "east" }
		s := play(t, relayed, once, "mobility.standing_at_m=[25,20,35,30]", "protocols.vtl.criterion=optimistic", "protocols.vtl.rank="+rank)
		s.wantFirst("election", winner+" is elected")
		s.want("protocols.vtl.outcomes.agree", 1)
	}
}

// North starts to listen in round 4 or 8, and so first hears east's election, of rounds 5 to 12, in its first or fourth round.
func TestTheLastRoundToJoinIn(t *testing.T) {
	for _, test := range []struct {
		restart, last string
		joins         bool
	}{{"400ms", "2", true}, {"800ms", "2", false}, {"800ms", "5", true}, {"800ms", "0", true}} {
		s := play(t, nil, "duration=1400ms", "mobility.standing_at_m=[20,60,119,119]", "protocols.vtl.rounds=8", "protocols.vtl.oracle=blind",
			"protocols.vtl.last_join_round="+test.last, `faults=[{kind="crash",node="north",at="0s",until="`+test.restart+`"}]`)
		if voted := s.count(light.Vote, "north", "east") > 0; voted != test.joins {
			t.Errorf("%+v: north votes: %v", test, voted)
		}
		s.want("protocols.vtl.elections", 1)
		if several := s.number("protocols.vtl.multi_voter.elections") == 1; several != test.joins {
			t.Errorf("%+v: counted as an election with more than one voter: %v", test, several)
		}
	}
}
