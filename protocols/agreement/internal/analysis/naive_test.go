package analysis

import (
	"math/bits"

	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// This file is a second implementation, written from the thesis's Algorithms 9 to 17 and its listings. It shares no
// logic with the machine, the judge or the search, and plays every execution from start to end.

type naiveNode struct {
	view, confirmed, doubted, heard uint
	best                            int
}

func naiveSolve(p Problem) outcome.Shares {
	n := len(p.Oracles)
	draws := n * (n - 1)
	if p.AllOrNone {
		draws = n
	}
	var shares outcome.Shares
	for pattern := range uint64(1) << (draws * p.Rule.Rounds) {
		chance, bit := 1.0, 0
		draw := func(loss float64) bool {
			arrives := pattern>>bit&1 == 1
			if bit++; arrives {
				loss = 1 - loss
			}
			chance *= loss
			return arrives
		}
		var hears [4][8]uint
		for round := range p.Rule.Rounds {
			for from := range n {
				together := p.AllOrNone && draw(p.broadcastLoss(from))
				for to := range n {
					if to != from && (together && p.Loss[from][to] < 1 || !p.AllOrNone && draw(p.Loss[from][to])) {
						hears[round][to] |= 1 << from
					}
				}
			}
		}
		shares[naivePlay(p, &hears)] += chance
	}
	return shares
}

func naiveComplete(p Problem, node, size int) bool {
	return float64(size) >= p.Rule.Correction*float64(p.Oracles[node])-1e-9
}

func naivePlay(p Problem, hears *[4][8]uint) outcome.Outcome {
	n := len(p.Oracles)
	var nodes [8]naiveNode
	for i := range n {
		nodes[i] = naiveNode{view: 1 << i, best: i}
	}
	for round := range p.Rule.Rounds {
		sent, last := nodes, round == p.Rule.Rounds-1
		for i := range n {
			for j := range n {
				if hears[round][i]>>j&1 == 0 {
					continue
				}
				nodes[i].heard |= 1 << j
				if !last || p.Rule.Criterion == election.Optimistic {
					nodes[i].view |= sent[j].view
				}
				if !last || p.Rule.Criterion == election.Optimistic || p.Rule.Variant == election.Listing {
					nodes[i].best = max(nodes[i].best, sent[j].best)
				}
				if naiveComplete(p, i, bits.OnesCount(sent[j].view)) {
					nodes[i].confirmed |= 1 << j
				} else if last {
					nodes[i].doubted |= 1 << j
				}
			}
		}
	}
	return naiveJudge(p, nodes[:n])
}

func naiveDecides(p Problem, i int, node naiveNode) bool {
	decides := naiveComplete(p, i, bits.OnesCount(node.view))
	switch {
	case p.Rule.AbortIfNotAlone && p.Oracles[i] == 1 && node.heard != 0:
		return false
	case p.Rule.Criterion == election.Pessimistic && p.Rule.Variant == election.Prose:
		return decides && node.view&^node.confirmed == 1<<i
	case p.Rule.Criterion == election.Pessimistic:
		return decides && naiveComplete(p, i, 1+bits.OnesCount(node.confirmed))
	case p.Rule.Criterion == election.ModeratelyPessimistic && p.Rule.Variant == election.Listing:
		return decides && naiveComplete(p, i, len(p.Oracles)-bits.OnesCount(node.doubted))
	case p.Rule.Criterion == election.ModeratelyPessimistic:
		return decides && node.doubted == 0
	}
	return decides
}

func naiveJudge(p Problem, nodes []naiveNode) outcome.Outcome {
	deciders, chosen, live := 0, uint64(0), uint64(0)
	for i, node := range nodes {
		if !naiveDecides(p, i, node) {
			continue
		}
		deciders++
		value := uint64(1) << node.best
		if p.Goal == outcome.Group {
			value = 1 << node.view
		}
		chosen |= value
		if p.Goal == outcome.Group || naiveDecides(p, node.best, nodes[node.best]) {
			live |= value
		}
	}
	switch {
	case bits.OnesCount64(live) > 1:
		return outcome.Unsafe
	case deciders == 0:
		return outcome.Abort
	case deciders == len(nodes) && bits.OnesCount64(chosen) == 1:
		return outcome.Agree
	}
	return outcome.Safe
}
