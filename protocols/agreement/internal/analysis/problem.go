// Package analysis works out the exact probability of each outcome of an instance of agreement.
//
// Apart from the closed forms, it knows nothing of the criteria. It drives election.Machine through every pattern
// of loss, merges the executions that leave the machines in the same state, and has package outcome judge the ends.
package analysis

import (
	"context"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// The reach of each method, set so that memory stays within a few hundred megabytes.
const (
	// MaxLinkedNodes is the most nodes whose links lose frames independently.
	MaxLinkedNodes = 6
	// maxJointNodes is the most whose joint state is followed from round to round.
	maxJointNodes = 5
	// maxClosedFormNodes keeps the binomial coefficients within a float64.
	maxClosedFormNodes = 1000

	maxBroadcastNodes            = 8
	maxPessimisticBroadcastNodes = 7
	maxRangedNodes               = 5
)

// A Problem is one instance among nodes that are numbered from 0, in rising order of rank.
type Problem struct {
	Rule    election.Rule
	Goal    outcome.Goal
	Oracles []int
	// Loss[sender][receiver] is the probability that the link loses a frame.
	Loss [][]float64
	// AllOrNone says that a sender's links all lose a frame together. A link whose loss is 1 does not exist.
	AllOrNone bool
}

// UniformLoss returns the matrix in which every link has the same loss.
func UniformLoss(nodes int, loss float64) [][]float64 {
	matrix := make([][]float64, nodes)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{loss}, nodes)
		matrix[i][i] = 0
	}
	return matrix
}

// CheckReach says what can be had, if the problem is too large for Solve.
func (p Problem) CheckReach() error {
	if p.AllOrNone {
		return p.checkBroadcastReach()
	}
	return p.checkLinkReach()
}

func (p Problem) checkBroadcastReach() error {
	nodes, limit := len(p.Oracles), maxBroadcastNodes
	switch {
	case p.hasClosedForm() && nodes <= maxClosedFormNodes:
		return nil
	case nodes > maxRangedNodes && !p.uniform():
		// Out of one another's range, nodes no longer learn the same things, and there are far more states.
		return fmt.Errorf("on all-or-none it takes up to %d nodes unless all are in range of each other", maxRangedNodes)
	case p.Rule.Criterion == election.Pessimistic:
		limit = maxPessimisticBroadcastNodes
	}
	if nodes > limit {
		return fmt.Errorf("on all-or-none it takes up to %d nodes, or %d when a complete view is all of them", limit, maxClosedFormNodes)
	}
	return nil
}

func (p Problem) checkLinkReach() error {
	nodes, pessimistic := len(p.Oracles), p.Rule.Criterion == election.Pessimistic
	if nodes > MaxLinkedNodes {
		return fmt.Errorf("with independent links it takes up to %d nodes", MaxLinkedNodes)
	}
	var rounds int
	switch symmetric := p.symmetric(); {
	case nodes > maxJointNodes && !p.fewClasses() && !symmetric && !p.alike():
		return fmt.Errorf("with %d optimistic nodes it needs the same loss on every link, and equal oracles", nodes)
	case nodes > maxJointNodes:
		rounds = 2
	case nodes < maxJointNodes, symmetric && !pessimistic:
		return nil
	case !pessimistic:
		rounds = 4
	case symmetric:
		rounds = 3
	default:
		rounds = 2
	}
	if p.Rule.Rounds > rounds {
		return fmt.Errorf("with %d nodes and these settings it takes up to %d rounds", nodes, rounds)
	}
	return nil
}

// Solve returns the probability of each outcome of a problem that has a node or more and is within reach.
func (p Problem) Solve(ctx context.Context) (outcome.Shares, error) {
	switch {
	case p.hasClosedForm():
		return closedForm(p.Rule.Criterion, len(p.Oracles), p.Rule.Rounds, p.Loss[0][1]), nil
	case p.AllOrNone:
		return p.enumerateBroadcasts(ctx)
	case len(p.Oracles) <= maxJointNodes:
		return p.enumerateLinks(ctx)
	case p.fewClasses():
		return p.enumerateClasses(ctx)
	}
	return p.enumerateGraphs(ctx)
}

// ClosedForm is the Method that takes no time at any size.
const ClosedForm = "closed-form"

// Method names the way in which Solve goes about the problem.
func (p Problem) Method() string {
	if p.hasClosedForm() {
		return ClosedForm
	}
	return "enumeration"
}

// hasClosedForm reports whether the problem comes to the thesis's 1-of-n under symmetric loss.
func (p Problem) hasClosedForm() bool { return p.AllOrNone && p.uniform() && p.needsEveryone() }

// symmetric reports whether renaming the nodes leaves the chance of each outcome as it is.
// Ranks have no say when the goal is a group, or when whoever decides has heard of all.
func (p Problem) symmetric() bool {
	return p.uniform() && (p.needsEveryone() || p.Goal == outcome.Group && slices.Min(p.Oracles) == slices.Max(p.Oracles))
}

func (p Problem) needsEveryone() bool {
	return !slices.ContainsFunc(p.Oracles, func(oracle int) bool {
		return p.Rule.Quorum(oracle) != len(p.Oracles) || oracle == 1 && p.Rule.AbortIfNotAlone
	})
}

// uniform reports whether there are links, all with the same loss.
func (p Problem) uniform() bool {
	for from, row := range p.Loss {
		for to, loss := range row {
			if from != to && loss != p.Loss[0][1] {
				return false
			}
		}
	}
	return len(p.Loss) > 1
}

func idOf(node int) emu.NodeID { return emu.NodeID(node + 1) }

// start returns the nodes' IDs and their machines in the first round.
func (p Problem) start() ([]emu.NodeID, []*election.Machine) {
	ids, machines := make([]emu.NodeID, len(p.Oracles)), make([]*election.Machine, len(p.Oracles))
	for node := range ids {
		ids[node] = idOf(node)
		machines[node] = election.New(p.Rule, election.Candidate{ID: ids[node]}, 1)
	}
	return ids, machines
}
