package agreement

import (
	"fmt"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

const (
	name  = "agreement"
	table = "protocols." + name + "."
	// maxNodes is the most that take part in one instance of a run.
	maxNodes = 64

	oneOfN         = "one-of-n"
	groupFormation = "group-formation"
	oneOfStar      = "one-of-star"
)

type settings struct {
	Problem         string   `key:"problem" oneof:"one-of-n group-formation one-of-star" doc:"one-of-n picks a leader among nodes that know their number; one-of-star picks one, and group-formation a set of members, with only an oracle's estimate of it."`
	Criterion       string   `key:"criterion" oneof:"optimistic moderately-pessimistic pessimistic adaptive" doc:"When a node dares to decide. An adaptive node picks one of the three by its estimate of the loss. group-formation has none, and ignores this."`
	Variant         string   `key:"variant" oneof:"pseudo-code prose listing" doc:"Which reading of the thesis to follow: its Algorithms 14 to 17, the text under Algorithm 15, or the PRISM listings behind its figures. They differ only for one-of-star's two cautious criteria."`
	Rounds          int      `key:"rounds" min:"1" max:"255" doc:"Rounds in one instance, the thesis's R."`
	Round           emu.Time `key:"round" min:"100us" max:"1h" doc:"Length of a round. Each node sends once, at a random instant of its first four fifths."`
	Correction      float64  `key:"correction" above:"0" max:"100" doc:"The thesis's c: a view is complete when its size is at least c times the oracle's value. one-of-n ignores this."`
	Oracle          oracle   `key:"oracle" doc:"Each node's estimate of how many take part, itself included: \"perfect\", \"line-of-sight\" (those that its sensors see), \"blind\" (1), one number for all, or a list in rising order of rank. one-of-n ignores this."`
	SensorRange     float64  `key:"sensor_range_m" min:"0" max:"10000" doc:"How far the line-of-sight oracle sees."`
	AbortIfNotAlone bool     `key:"abort_if_not_alone" doc:"A node whose oracle says 1 aborts if it has heard another (the thesis's section 6.5)."`
	Rank            string   `key:"rank" oneof:"id nearest farthest" doc:"Who should lead: the node that entered the run last, or the one nearest to or farthest from centre_m."`
	gathering
	Adaptive adaptiveSettings `key:"adaptive" doc:"For the adaptive criterion."`
	Analysis string           `key:"analysis" oneof:"loss partitions" doc:"What the exact command goes through: every pattern of loss, by its probability, or every partition of the network, each counted once (the thesis's section 5.3.1). A run ignores this."`

	// experiment is the run on which the settings have started, if any.
	experiment *experiment
}

// New returns the default settings of the table [protocols.agreement]. They are also an exact.Comparer.
func New() emu.Model {
	return &settings{
		Problem: oneOfStar, Criterion: string(election.Optimistic), Variant: string(election.PseudoCode),
		Rounds: 2, Round: 100 * time.Millisecond, Correction: 1, Oracle: oracle{kind: perfect}, SensorRange: 150,
		Rank: "id", gathering: gathering{MinNodes: 1}, Adaptive: defaultAdaptive, Analysis: "loss",
	}
}

func (s *settings) Check() error {
	switch {
	case s.Centre != nil && len(s.Centre) != 2:
		return keys.Errorf("centre_m", "must be two numbers, [x, y]")
	case s.MaxNodes != nil && *s.MaxNodes < s.MinNodes:
		return keys.Errorf("max_nodes", "must be at least min_nodes, which is %d", s.MinNodes)
	}
	for i, node := range s.Nodes {
		if slices.Contains(s.Nodes[:i], node) {
			return keys.Errorf("nodes", "names %q twice", node)
		}
	}
	return nil
}

func (s *settings) Start(sim *emu.Sim) error {
	if length := s.instanceLength(); length > sim.Duration-sim.Warmup {
		sim.OnEnd(func() {
			if sim.Now() == sim.Duration {
				sim.Warnf("an instance of agreement takes %v, which is more than the run has after its warm-up", length)
			}
		})
	}
	s.warnOfIdleKeys(sim)
	s.experiment = startExperiment(sim, s)
	return nil
}

func (s *settings) warnOfIdleKeys(sim *emu.Sim) {
	d := New().(*settings)
	warn := func(idle bool, key, why string) {
		if idle {
			sim.Warnf("%s%s has no effect %s", table, key, why)
		}
	}
	inProblem := "in " + s.Problem
	warn(s.Problem == groupFormation && s.Criterion != d.Criterion, "criterion", inProblem)
	warn(s.Problem != oneOfStar && s.Variant != d.Variant, "variant", inProblem)
	warn(s.Problem == oneOfStar && s.Variant == string(election.Prose) && s.Criterion != string(election.Pessimistic) && !s.adapts(),
		"variant", "here: the prose differs from the pseudo-code only in the pessimistic criterion")
	warn(s.Problem == oneOfN && s.Correction != d.Correction, "correction", inProblem)
	warn(s.Problem == oneOfN && s.Oracle.kind != d.Oracle.kind, "oracle", inProblem)
	warn(s.Problem == oneOfN && s.AbortIfNotAlone, "abort_if_not_alone", inProblem)
	warn(s.oracle().kind != lineOfSight && s.SensorRange != d.SensorRange, "sensor_range_m", `unless oracle is "line-of-sight"`)
	warn(!s.adapts() && s.Adaptive != d.Adaptive, adaptive, `unless criterion is "adaptive"`)
	warn(s.Centre != nil && s.Zone == nil && s.MaxNodes == nil && s.Rank == d.Rank, "centre_m", "without zone_m, max_nodes or a rank by distance")
}

func (s *settings) adapts() bool { return s.Criterion == adaptive && s.Problem != groupFormation }

func (s *settings) instanceLength() emu.Time { return emu.Time(s.Rounds) * s.Round }

// rule returns the rule for an instance among so many nodes. The three problems are one machine under three rules.
func (s *settings) rule(nodes int) election.Rule {
	rule := election.Rule{
		Criterion: election.Criterion(s.Criterion), Variant: election.Variant(s.Variant), Rounds: s.Rounds,
		Correction: s.Correction, AbortIfNotAlone: s.AbortIfNotAlone, Population: nodes,
	}
	if s.adapts() {
		rule.Criterion = fixedCriteria[firstPick]
	}
	switch s.Problem {
	case oneOfN:
		rule.Correction = 1
	case groupFormation:
		rule.Criterion = election.Optimistic
	}
	return rule
}

func (s *settings) oracle() oracle {
	if s.Problem == oneOfN {
		return oracle{kind: perfect}
	}
	return s.Oracle
}

func (s *settings) goal() outcome.Goal {
	if s.Problem == groupFormation {
		return outcome.Group
	}
	return outcome.Leader
}

// describe names the settings that the problem uses.
func (s *settings) describe() string {
	text := s.Problem
	if s.Problem != groupFormation {
		text += ", " + s.Criterion
	}
	if s.Problem == oneOfStar && s.Criterion != string(election.Optimistic) {
		text += " (variant " + s.Variant + ")"
	}
	text += fmt.Sprintf(", R = %d", s.Rounds)
	if s.Problem != oneOfN {
		text += fmt.Sprintf(", c = %g, oracle %v", s.Correction, s.Oracle.Key())
	}
	return text
}
