package analysis

import (
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// rankings judges optimistic nodes that are alike, averaged over every way to rank them, which makes the result
// independent of their names. Such a node chooses the highest rank in its final view.
type rankings struct {
	// judge reads the nodes by falling rank. Its choices are an abort, and then the leaders by falling rank.
	judge *diagram
	// orders lists the nodes by falling rank, and picks[order][place] maps that node's views to the judge's choices.
	orders [][]int
	picks  [][][]int

	picked, now, next []float64
}

// newRankings takes each node's possible final views, and the least size of a complete one.
func newRankings(ids []emu.NodeID, views [][]election.Decision, quorum int) *rankings {
	// A complete view holds one of this many highest ranks, so the order of the rest does not matter.
	eligible := max(len(ids)-quorum+1, 0)
	choices := []election.Decision{{}}
	for _, id := range ids[:eligible] {
		choices = append(choices, election.Decision{Leader: id})
	}
	r := &rankings{judge: newDiagram(outcome.Leader, ids, slices.Repeat([][]election.Decision{choices}, len(ids)))}
	for _, order := range combin.Permutations(len(ids), len(ids)) {
		if !slices.IsSorted(order[eligible:]) {
			continue
		}
		picks := make([][]int, len(ids))
		for place, node := range order {
			for _, d := range views[node] {
				highest := slices.IndexFunc(order, func(other int) bool { return !d.Aborted() && slices.Contains(d.View, ids[other]) })
				picks[place] = append(picks[place], 1+highest)
			}
		}
		r.orders, r.picks = append(r.orders, order), append(r.picks, picks)
	}
	widest := int(outcome.Kinds)
	for _, vertices := range r.judge.next {
		widest = max(widest, len(vertices))
	}
	r.picked, r.now, r.next = make([]float64, len(choices)), make([]float64, widest), make([]float64, widest)
	return r
}

// weigh is diagram.weigh for each order, on arrays, which are quicker when the choices are so few.
func (r *rankings) weigh(chance float64, views [][]branch, shares *outcome.Shares) {
	picked, now, next := r.picked, r.now, r.next
	for i, order := range r.orders {
		now[0] = chance / float64(len(r.orders))
		for place, node := range order {
			picks := r.picks[i][place]
			clear(picked)
			for _, b := range views[node] {
				picked[picks[b.state]] += b.chance
			}
			for vertex, edges := range r.judge.next[place] {
				if reached := now[vertex]; reached > 0 {
					now[vertex] = 0
					for choice, to := range edges {
						next[to] += reached * picked[choice]
					}
				}
			}
			now, next = next, now
		}
		for o := range shares {
			shares[o] += now[o]
			now[o] = 0
		}
	}
}
