package vtl

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

type outcomes struct {
	Agree  int `json:"agree"`
	Abort  int `json:"abort"`
	Safe   int `json:"safe"`
	Unsafe int `json:"unsafe"`
}

func (o *outcomes) add(counts [outcome.Kinds]int) {
	o.Agree += counts[outcome.Agree]
	o.Abort += counts[outcome.Abort]
	o.Safe += counts[outcome.Safe]
	o.Unsafe += counts[outcome.Unsafe]
}

func (o outcomes) total() int { return o.Agree + o.Abort + o.Safe + o.Unsafe }

func (o outcomes) String() string {
	return fmt.Sprintf("%d (%d agree, %d abort, %d safe, %d unsafe)", o.total(), o.Agree, o.Abort, o.Safe, o.Unsafe)
}

// multiVoter sums the elections in which more than one vehicle voted. The others cannot end in disagreement.
type multiVoter struct {
	Elections         int      `json:"elections"`
	Outcomes          outcomes `json:"outcomes"`
	DisagreementShare *float64 `json:"disagreement_share"`
	UnsafeShare       *float64 `json:"unsafe_share"`
}

type results struct {
	OpenLoop         bool       `json:"open_loop"`
	Junctions        int        `json:"junctions"`
	Skipped          int        `json:"skipped_junctions"`
	Elections        int        `json:"elections"`
	Outcomes         outcomes   `json:"outcomes"`
	UnsafeShare      *float64   `json:"unsafe_share"`
	MultiVoter       multiVoter `json:"multi_voter"`
	Rivals           int        `json:"rival_leaders"`
	RivalShare       *float64   `json:"rival_share"`
	Elected          int        `json:"leaders_elected"`
	MeanElection     *float64   `json:"mean_election_s"`
	MaxElection      *float64   `json:"max_election_s"`
	Handovers        int        `json:"handovers"`
	Unanswered       int        `json:"unanswered_handovers"`
	Resignations     int        `json:"resignations"`
	Fallbacks        int        `json:"fallbacks"`
	StopOrders       int        `json:"stop_orders"`
	MultiLeader      float64    `json:"multi_leader_s"`
	MultiLeaderCount int        `json:"multi_leader_episodes"`
	Greens           float64    `json:"conflicting_green_s"`
	GreensCount      int        `json:"conflicting_green_episodes"`
}

func sum(sites ...counts) results {
	r := results{Junctions: len(sites)}
	var electing, longest, leaders, greens emu.Time
	for _, c := range sites {
		r.Outcomes.add(c.outcomes)
		r.MultiVoter.Outcomes.add(c.multiVoter)
		r.Elected += c.elected
		r.Rivals += c.rivals
		r.Handovers += c.handovers
		r.Unanswered += c.unanswered
		r.Resignations += c.resignations
		r.Fallbacks += c.fallbacks
		r.StopOrders += c.stopOrders
		r.MultiLeaderCount += c.leaders.episodes
		r.GreensCount += c.greens.episodes
		electing, longest = electing+c.electing, max(longest, c.longestElection)
		leaders, greens = leaders+c.leaders.time, greens+c.greens.time
	}
	r.Elections = r.Outcomes.total()
	several := r.MultiVoter.Outcomes
	r.MultiVoter = multiVoter{several.total(), several, emu.Ratio(several.Safe+several.Unsafe, several.total()), emu.Ratio(several.Unsafe, several.total())}
	r.UnsafeShare, r.RivalShare = emu.Ratio(r.Outcomes.Unsafe, r.Elections), emu.Ratio(r.Rivals, r.Elected)
	r.MultiLeader, r.Greens = leaders.Seconds(), greens.Seconds()
	if r.Elected > 0 {
		r.MeanElection, r.MaxElection = new((electing / emu.Time(r.Elected)).Seconds()), new(longest.Seconds())
	}
	return r
}

func (c *checker) findings() emu.Findings {
	c.lookAtAll()
	r := sum(c.bySite...)
	r.OpenLoop, r.Skipped = !c.chosen.steered, len(c.chosen.skipped)
	findings := emu.Findings{Values: r, Lines: append(c.junctionLines(), r.lines()...)}
	if r.OpenLoop || r.Junctions+r.Skipped > 1 {
		findings.Tables = []emu.Table{c.byJunction()}
	}
	return findings
}

func (c *checker) junctionLines() []string {
	const mostNamed = 3
	var lines, skipped []string
	if count := len(c.bySite); !c.chosen.steered {
		lines = append(lines, fmt.Sprintf("open loop: no vehicle obeys the lights (junctions: %d)", count))
	} else if count != 1 {
		lines = append(lines, "virtual lights at "+words.Count(count, "junction"))
	}
	for _, s := range c.chosen.skipped {
		skipped = append(skipped, s.name+" ("+s.reason+")")
	}
	if len(skipped) > 0 {
		lines = append(lines, "not run at "+words.List(skipped, mostNamed))
	}
	return lines
}

func (r results) lines() []string {
	elections := "elections: " + r.Outcomes.String()
	if r.MeanElection != nil {
		elections += fmt.Sprintf("; %.1f s to a leader", *r.MeanElection)
	}
	return []string{
		elections, "with more than one voter: " + r.MultiVoter.Outcomes.String(),
		fmt.Sprintf("leaders elected: %d (%d while another led)", r.Elected, r.Rivals),
		fmt.Sprintf("handovers: %d (%d unanswered); all-way stops: %d by fallback, %d by order", r.Handovers, r.Unanswered, r.Fallbacks, r.StopOrders),
		"more than one leader: " + howOften(r.MultiLeaderCount, r.MultiLeader) + "; conflicting greens: " + howOften(r.GreensCount, r.Greens),
	}
}

// howOften sums up a hazard so that a brief one does not read as none.
func howOften(episodes int, seconds float64) string {
	lasted := fmt.Sprintf("%.1f s", seconds)
	if seconds < 0.1 {
		lasted = "under 0.1 s"
	}
	switch episodes {
	case 0:
		return "never"
	case 1:
		return "once, for " + lasted
	}
	return fmt.Sprintf("%d times, for %s", episodes, lasted)
}

func (c *checker) byJunction() emu.Table {
	table := emu.Table{Name: "vtl_junctions", Columns: []string{
		"junction", "x_m", "y_m", "elections", "agree", "abort", "safe", "unsafe", "mean_election_s",
		"handovers", "fallbacks", "multi_leader_s", "conflicting_green_s",
		"multi_voter_elections", "multi_voter_unsafe", "leaders_elected", "rival_leaders", "skipped_because",
	}}
	for i, at := range c.tracker.Sites {
		r := sum(c.bySite[i])
		table.Rows = append(table.Rows, []any{
			at.Name, at.Centre.X, at.Centre.Y, r.Elections, r.Outcomes.Agree, r.Outcomes.Abort, r.Outcomes.Safe, r.Outcomes.Unsafe,
			r.MeanElection, r.Handovers, r.Fallbacks, r.MultiLeader, r.Greens,
			r.MultiVoter.Elections, r.MultiVoter.Outcomes.Unsafe, r.Elected, r.Rivals, nil,
		})
	}
	for _, s := range c.chosen.skipped {
		row := make([]any, len(table.Columns))
		row[0], row[1], row[2], row[len(row)-1] = s.name, s.centre.X, s.centre.Y, s.reason
		table.Rows = append(table.Rows, row)
	}
	return table
}

func notRun() emu.Findings {
	return emu.Findings{Lines: []string{`not run, as mobility.control is not "vtl"`}}
}
