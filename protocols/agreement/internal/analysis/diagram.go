package analysis

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// A diagram is the judge as a decision diagram. It reads the nodes' decisions one at a time, so the chance of
// each outcome costs a sum over the nodes, where listing the combinations would cost a product.
type diagram struct {
	// next[node][vertex][choice] is the vertex at the next node, or after the last node the outcome.
	next [][][]int

	sum     distribution
	reached []branch
}

func newDiagram(goal outcome.Goal, ids []emu.NodeID, choices [][]election.Decision) *diagram {
	d := &diagram{next: make([][][]int, len(ids))}
	// Each vertex keeps the first list of decisions that led to it.
	prefixes := [][]election.Decision{nil}
	for node := range ids {
		var longer [][]election.Decision
		vertices := map[string]int{}
		for _, prefix := range prefixes {
			edges := make([]int, len(choices[node]))
			for choice, decision := range choices[node] {
				decisions := append(slices.Clone(prefix), decision)
				verdict := goal.Judge(ids[:node+1], decisions)
				if node == len(ids)-1 {
					edges[choice] = int(verdict)
					continue
				}
				key := "unsafe"
				if verdict != outcome.Unsafe {
					key = gist(goal, decisions)
				}
				if _, known := vertices[key]; !known {
					vertices[key], longer = len(longer), append(longer, decisions)
				}
				edges[choice] = vertices[key]
			}
			d.next[node] = append(d.next[node], edges)
		}
		prefixes = longer
	}
	d.reduce()
	return d
}

// gist is all that the judge needs of some decisions: which ones were made and, among leaders, who aborted.
func gist(goal outcome.Goal, decisions []election.Decision) string {
	var facts []string
	for node, decision := range decisions {
		switch {
		case decision.Aborted() && goal == outcome.Leader:
			facts = append(facts, fmt.Sprint("abort of ", node))
		case decision.Aborted() || goal == outcome.Leader:
			facts = append(facts, fmt.Sprint(decision.Leader))
		default:
			facts = append(facts, fmt.Sprint(decision.View))
		}
	}
	slices.Sort(facts)
	return fmt.Sprintf("%q", slices.Compact(facts))
}

// reduce merges the vertices that have the same edges, from the last node back.
func (d *diagram) reduce() {
	for node := len(d.next) - 1; node > 0; node-- {
		var merged []int
		d.next[node], merged = distinct(d.next[node])
		for _, edges := range d.next[node-1] {
			renumber(edges, merged)
		}
	}
}

// weigh adds the outcomes of nodes that decide independently, each by its own distribution over its choices.
func (d *diagram) weigh(chance float64, decisions [][]branch, shares *outcome.Shares) {
	d.reached = append(d.reached[:0], branch{0, chance})
	for node, choices := range decisions {
		for _, at := range d.reached {
			edges := d.next[node][at.state]
			for _, choice := range choices {
				d.sum.add(edges[choice.state], at.chance*choice.chance)
			}
		}
		d.reached = d.sum.drain(d.reached[:0])
	}
	for _, end := range d.reached {
		shares[end.state] += end.chance
	}
}
