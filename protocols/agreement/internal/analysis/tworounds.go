package analysis

import (
	"context"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// This file solves up to two rounds without holding the nodes' joint state, of which six nodes have 2^30. After
// the first round the nodes' states are independent. Given what each then sends, so are their decisions.

const (
	patternStage     = "patterns of loss"
	patternsPerPoll  = 1 << 12
	maxClassedQuorum = 3
)

// A lastRound is a problem whose rounds but the last have been played.
type lastRound struct {
	ids []emu.NodeID
	// machines are each node's states, and before the distribution over them.
	machines [][]*election.Machine
	before   [][]branch
	tables   []*minimalTable
	choices  [][]election.Decision
	// decisions is room for each node's distribution over its choices.
	decisions [][]branch
}

func (p Problem) reachLastRound() *lastRound {
	ids, first := p.start()
	r := &lastRound{ids: ids, decisions: make([][]branch, len(ids))}
	for node := range ids {
		r.machines, r.before = append(r.machines, first[node:node+1]), append(r.before, []branch{{0, 1}})
	}
	if p.Rule.Rounds > 1 {
		var tables []table
		tables, r.machines = p.tabulateRound(r.machines)
		for node := range tables {
			r.before[node] = tables[node].branches(0, make([]int, len(ids)), nil)
		}
	}
	tables, choices := p.tabulateLastRound(r.machines)
	for _, t := range tables {
		r.tables = append(r.tables, minimise(t))
	}
	r.choices = choices
	return r
}

// fewClasses reports whether enumerateClasses is in reach. It is not when a sender's whole view matters, which
// takes a second round in which views are merged, and a quorum that two small views can fall short of.
func (p Problem) fewClasses() bool {
	return p.Rule.Rounds == 1 || p.Rule.Criterion != election.Optimistic ||
		p.Goal == outcome.Leader && p.Rule.Quorum(slices.Max(p.Oracles)) <= maxClassedQuorum
}

// enumerateClasses goes through every combination of one class of states for each node.
func (p Problem) enumerateClasses(ctx context.Context) (outcome.Shares, error) {
	r := p.reachLastRound()
	judge, classes, total := newDiagram(p.Goal, r.ids, r.choices), make([][][]branch, len(r.ids)), 1
	for node := range classes {
		classes[node] = senderClasses(node, r.before[node], r.tables)
		total *= len(classes[node])
	}
	var shares outcome.Shares
	own, sent := make([][]branch, len(classes)), make([]int, len(classes))
	for combination := range total {
		if combination%patternsPerPoll == 0 {
			if err := progress.Poll(ctx, patternStage, combination, total); err != nil {
				return shares, err
			}
		}
		digits := combination
		for node, list := range classes {
			own[node], digits = list[digits%len(list)], digits/len(list)
			sent[node] = own[node][0].state
		}
		// Each node's distribution sums to the chance of its class, so their product carries that of the combination.
		for node, t := range r.tables {
			r.decisions[node] = t.results(own[node], sent, r.decisions[node])
		}
		judge.weigh(1, r.decisions, &shares)
	}
	return shares, nil
}

// alike reports whether the nodes differ in nothing but their ranks.
func (p Problem) alike() bool { return p.uniform() && slices.Min(p.Oracles) == slices.Max(p.Oracles) }

// enumerateGraphs solves two optimistic rounds among nodes that are symmetric or alike. It goes through the first
// round's graphs of who heard whom, up to the nodes' names.
func (p Problem) enumerateGraphs(ctx context.Context) (outcome.Shares, error) {
	byViews := p
	if !p.symmetric() {
		byViews.Goal = outcome.Group
	}
	r := byViews.reachLastRound()
	weigh := newDiagram(byViews.Goal, r.ids, r.choices).weigh
	if !p.symmetric() {
		weigh = newRankings(r.ids, r.choices, p.Rule.Quorum(p.Oracles[0])).weigh
	}
	nodes := len(r.ids)
	stateWith := make([][]int, nodes)
	for node, machines := range r.machines {
		stateWith[node] = make([]int, 1<<nodes)
		for state, machine := range machines {
			stateWith[node][maskOf(machine.Message().View)] = state
		}
	}
	var shares outcome.Shares
	sent := make([]int, nodes)
	err := eachGraph(ctx, nodes, p.Loss[0][1], func(views []uint, chance float64) {
		for node, view := range views {
			sent[node] = stateWith[node][view]
		}
		for node, t := range r.tables {
			r.decisions[node] = t.results([]branch{{sent[node], 1}}, sent, r.decisions[node])
		}
		weigh(chance, r.decisions, &shares)
	})
	return shares, err
}

func maskOf(view []emu.NodeID) (mask uint) {
	for _, id := range view {
		mask |= 1 << (id - idOf(0))
	}
	return mask
}
