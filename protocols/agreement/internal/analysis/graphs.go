package analysis

import (
	"context"
	"math/bits"

	"github.com/vanemu/vanemu/internal/progress"
)

// eachGraph visits graphs of who heard whom in one round, as each node's view in bits. Each has a chance such that
// the sum is right for any quantity that does not depend on the nodes' names. Six nodes take two million visits.
//
// The others' graph is one of each class of isomorphs, and the last node is joined to it in every way. A graph
// is kept only if no node has a higher degree than the last, and then counts n/k times, where k nodes tie.
func eachGraph(ctx context.Context, nodes int, loss float64, visit func(views []uint, chance float64)) error {
	last, links := nodes-1, nodes*(nodes-1)
	others := newIsomorphs(last)
	graphs, sizes := others.classes()
	byLinks := make([]float64, links+1)
	for heard := range byLinks {
		byLinks[heard] = power(1-loss, heard) * power(loss, links-heard)
	}
	views := make([]uint, nodes)
	for class, graph := range graphs {
		if err := progress.Poll(ctx, patternStage, class, len(graphs)); err != nil {
			return err
		}
		among := others.views(graph)
		for joint := range uint(1) << (2 * last) {
			for node, view := range among {
				views[node] = view | (joint>>node&1)<<last
			}
			views[last] = joint>>last | 1<<last
			chance := byLinks[bits.OnesCount(uint(graph))+bits.OnesCount(joint)]
			if ties := tiesWithLast(views); ties > 0 && chance > 0 {
				visit(views, chance*float64(sizes[class]*nodes)/float64(ties))
			}
		}
	}
	return nil
}

// tiesWithLast counts the nodes with the last one's degree, or is 0 if any has a higher one.
// Degrees compare by links in, and then by links out.
func tiesWithLast(views []uint) (ties int) {
	degree := func(node int) int {
		d := bits.OnesCount(views[node]) * (len(views) + 1)
		for _, view := range views {
			d += int(view >> node & 1)
		}
		return d
	}
	own := degree(len(views) - 1)
	for node := range views {
		switch d := degree(node); {
		case d > own:
			return 0
		case d == own:
			ties++
		}
	}
	return ties
}
