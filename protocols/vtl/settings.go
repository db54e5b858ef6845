package vtl

import (
	"cmp"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

const name = "vtl"

type settings struct {
	Zone       float64  `key:"zone_m" min:"5" max:"3000" doc:"Distance from the stop line within which vehicles beacon, vote and take orders."`
	Near       float64  `key:"initiate_within_m" min:"0" max:"3000" doc:"Distance from the stop line within which a cluster leader calls an election or takes over. Further out it meets a green sooner, but is heard less round a corner."`
	GPSError   float64  `key:"gps_error_m" min:"0" max:"200" doc:"Standard deviation of each vehicle's error in its distance to the line, fixed for the vehicle."`
	Points     []point  `key:"points" doc:"Over recorded traffic: where elections run, in place of every junction of the map."`
	JoinWithin float64  `key:"join_within_m" min:"0" max:"100" doc:"Over recorded traffic: junctions of the map are one crossing when the road between them is shorter than this. With 0 each has its own light."`
	Round      emu.Time `key:"round" min:"10ms" max:"2s" doc:"Length of a round of the shared clock. A vehicle sends at most one message a round, and the other times are rounded up to whole rounds."`
	Beacon     emu.Time `key:"beacon" above:"0s" max:"10s" doc:"Longest time between two messages of a vehicle in the zone. One that stands behind another takes five times as long."`

	Listen        emu.Time `key:"listen" above:"0s" max:"1m" doc:"How long a cluster leader listens before it calls an election."`
	Newcomers     string   `key:"newcomers" oneof:"greedy exhaustive" doc:"A listener that hears an election joins at once (greedy), or when it has finished listening, by when it may have heard two (exhaustive)."`
	TwoElections  string   `key:"two_elections" oneof:"abort join ignore" doc:"What an exhaustive newcomer does on hearing two elections: tells both to abort, joins the first and tells the other to abort, or joins the first and says nothing."`
	LastJoinRound int      `key:"last_join_round" min:"0" max:"255" doc:"The last round of an election in which a newcomer joins it. A later one listens again. With 0 it joins in any round in which it can still be heard."`
	Rounds        int      `key:"rounds" min:"1" max:"255" doc:"Rounds of an election. The cautious criteria need 3 to take in a vehicle that joins on hearing the first."`
	Criterion     string   `key:"criterion" oneof:"optimistic moderately-pessimistic pessimistic" doc:"When a voter dares to decide."`
	Variant       string   `key:"variant" oneof:"listing pseudo-code prose" doc:"Which of the thesis's accounts of the cautious criteria to follow."`
	Correction    float64  `key:"correction" above:"0" max:"10" doc:"A view is complete when its size is at least this times the oracle's count."`
	Rank          string   `key:"rank" oneof:"id nearest farthest fastest worst-view" doc:"Who wins an election. With id it is the last to enter the run, and with worst-view the one whose oracle counts fewest."`

	Oracle          string  `key:"oracle" oneof:"perfect line-of-sight blind" doc:"Which other vehicles a vehicle counts, and holds back a green for: all, those that its sensors see past buildings and trucks, or none."`
	SensorRange     float64 `key:"sensor_range_m" min:"0" max:"10000" doc:"How far the line-of-sight oracle sees."`
	Unequipped      string  `key:"unequipped" oneof:"serve ignore" doc:"What is done about a vehicle that is seen and never heard. With serve, a leader holds the crossing traffic for it, orders an all-way stop when there are many, and may be elected without it. With ignore, as in the thesis, none of these. A blind oracle sees no such vehicle."`
	AbortIfNotAlone bool    `key:"abort_if_not_alone" doc:"A voter whose oracle says 1, but who has heard another, aborts (section 6.5 of the thesis)."`

	Policy        string    `key:"policy" oneof:"longest-queue fixed-order busiest-first timetable own-order" doc:"Which phase goes next, of those with a vehicle that needs a green: the longest queue, the next in the map's order, the one with the highest stored flow, or the first in an order that each leader picks for itself. With timetable the clock decides, and greens go with the stored flows, up to the control period."`
	StoredFlows   []float64 `key:"stored_flows_vph" min:"0" max:"100000" doc:"The usual flow on each road that leads in, as every vehicle has it stored, for the policies busiest-first and timetable. The built-in junction's order is east, north, west, south. Without it, a road's flow is taken to go with its lanes."`
	Phases        string    `key:"phases" oneof:"roads legs" doc:"Whether legs that do not conflict, such as opposite ones, share a green, so that turns across traffic give way, or each leg has its own."`
	ControlPeriod emu.Time  `key:"control_period" min:"1s" max:"1h" doc:"Longest green while others wait."`
	Extension     emu.Time  `key:"extension" min:"0s" max:"1m" doc:"While others wait, a green goes on only for a vehicle that is within this time of the head of the queue."`
	Lease         emu.Time  `key:"lease" above:"0s" max:"1m" doc:"How long a green lasts after the message that gave it, and how long a leader may be silent. At least two rounds."`
	Yellow        emu.Time  `key:"yellow" min:"0s" max:"1m" doc:"Yellow time after the last lease has run out."`
	AllRed        emu.Time  `key:"all_red" min:"0s" max:"1m" doc:"Time with red for everybody after the yellow."`

	HandoverTries int      `key:"handover_tries" min:"0" max:"1000" doc:"How often a leader sends its offer while no acknowledgement comes. With 0 it never hands over, and resigns once it has crossed."`
	TwoLeaders    string   `key:"two_leaders" oneof:"abort ignore" doc:"What a leader does on hearing another."`
	FallbackAfter int      `key:"fallback_after" min:"0" max:"100000" doc:"Failed elections in a row after which a vehicle at the line treats the junction as an all-way stop. With 0 it never does."`
	Patience      emu.Time `key:"patience" min:"1s" max:"1h" doc:"Time at the line without a green after which a vehicle gives up on its leader and falls back. After a third of it, its phase goes next."`
}

// New returns the default settings of the table [protocols.vtl].
func New() emu.Model { return defaults() }

func defaults() *settings {
	return &settings{
		Zone: 100, Near: 30, JoinWithin: 30, Round: 100 * time.Millisecond, Beacon: 200 * time.Millisecond,
		Listen: 400 * time.Millisecond, Newcomers: "greedy", TwoElections: string(light.AbortBoth), Rounds: 4, Rank: string(light.Nearest),
		Criterion: string(election.Pessimistic), Variant: string(election.Listing), Correction: 1,
		Oracle: lineOfSight, SensorRange: 150, Unequipped: "serve",
		Policy: string(light.LongestQueue), Phases: "roads", ControlPeriod: 25 * time.Second, Extension: 4500 * time.Millisecond,
		Lease: time.Second, Yellow: 3 * time.Second, AllRed: time.Second,
		HandoverTries: 5, TwoLeaders: "abort", FallbackAfter: 5, Patience: 2 * time.Minute,
	}
}

func (s *settings) Check() error {
	if s.rounds(s.Lease) < 2 {
		return keys.Errorf("lease", "must be longer than a round, %v, or a green would run out before it can be renewed", s.Round)
	}
	return nil
}

func (s *settings) rounds(span emu.Time) light.Round {
	return light.Round((span + s.Round - 1) / s.Round)
}

func (s *settings) config() *light.Config {
	return &light.Config{
		Rule: election.Rule{
			Criterion: election.Criterion(s.Criterion), Variant: election.Variant(s.Variant),
			Rounds: s.Rounds, Correction: s.Correction, AbortIfNotAlone: s.AbortIfNotAlone,
		},
		Rank: light.Rank(s.Rank), Exhaustive: s.Newcomers == "exhaustive", Policy: light.Policy(s.Policy),
		LastJoinRound: light.Round(cmp.Or(s.LastJoinRound, s.Rounds)), TwoElections: light.TwoElections(s.TwoElections), ServeSilent: s.Unequipped == "serve",
		IgnoreRivals: s.TwoLeaders == "ignore", Near: s.Near, Extension: s.Extension.Seconds(),
		HandoverTries: s.HandoverTries, FallbackAfter: s.FallbackAfter,
		Beacon: s.rounds(s.Beacon), Listen: s.rounds(s.Listen), Lease: s.rounds(s.Lease), Yellow: s.rounds(s.Yellow),
		AllRed: s.rounds(s.AllRed), ControlPeriod: s.rounds(s.ControlPeriod), Patience: s.rounds(s.Patience),
	}
}

// warnOfIdleKeys names each key that differs from its default and can have no effect.
func (s *settings) warnOfIdleKeys(sim *emu.Sim, chosen choice) {
	usual := defaults()
	stored := s.Policy == string(light.BusiestFirst) || s.Policy == string(light.Timetable)
	for _, idle := range []struct {
		is          bool
		key, reason string
	}{
		{s.JoinWithin != usual.JoinWithin && s.JoinWithin > 0 && !chosen.fromMap, "join_within_m", "it joins only the junctions of a road map under recorded traffic"},
		{s.SensorRange != usual.SensorRange && s.Oracle != lineOfSight, "sensor_range_m", "the oracle is " + s.Oracle},
		{s.Variant != usual.Variant && s.Criterion == string(election.Optimistic), "variant", "the criterion is optimistic"},
		{s.TwoElections != usual.TwoElections && s.Newcomers == "greedy", "two_elections", "a greedy newcomer joins the first that it hears"},
		{s.LastJoinRound >= s.Rounds, "last_join_round", "an election has " + words.Count(s.Rounds, "round")},
		{len(s.StoredFlows) > 0 && !stored, "stored_flows_vph", "the policy is " + s.Policy},
	} {
		if idle.is {
			sim.Warnf("protocols.vtl.%s has no effect: %s", idle.key, idle.reason)
		}
	}
}
