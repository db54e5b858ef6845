// Package search explores every state that a system can reach, breadth first, so the first state found with
// some property is one that the fewest steps lead to.
package search

import (
	"context"
	"errors"
	"slices"

	"github.com/vanemu/vanemu/internal/progress"
)

// ErrTooLarge says that a search stopped at its limits.
var ErrTooLarge = errors.New("the state space is too large")

// Limits bound the memory of a search.
type Limits struct{ States, Steps int }

// A Graph is the states that can be reached, and the steps between them.
type Graph[S comparable] struct {
	// States begins with the initial state, and is ordered by distance from it.
	States []S
	// Successors holds, for each state, the indexes of those that follow it, in the order in which they were given.
	Successors [][]int32
	// Steps counts the successors of all states.
	Steps int

	parent, block []int32
}

// Explore builds the graph. It calls expand once for each state, in the order of States, and expand
// calls step for each of the state's successors. If it returns false the search ends, with the graph so far.
func Explore[S comparable](ctx context.Context, start S, limits Limits, expand func(state S, step func(S)) bool) (*Graph[S], error) {
	const statesBetweenPolls = 1024
	g := &Graph[S]{States: []S{start}, parent: []int32{-1}}
	index := map[S]int32{start: 0}
	var current int32
	var list []int32
	step := func(next S) {
		i, known := index[next]
		if !known {
			i = int32(len(g.States))
			index[next] = i
			g.States, g.parent = append(g.States, next), append(g.parent, current)
		}
		list = append(list, i)
	}
	for ; int(current) < len(g.States); current++ {
		if current%statesBetweenPolls == 0 {
			if err := progress.Poll(ctx, "exploring states", int(current), 0); err != nil {
				return nil, err
			}
		}
		list = list[:0]
		if !expand(g.States[current], step) {
			break
		}
		g.Successors, g.Steps = append(g.Successors, g.keep(list)), g.Steps+len(list)
		if len(g.States) > limits.States || g.Steps > limits.Steps {
			return nil, ErrTooLarge
		}
	}
	return g, nil
}

// keep copies a list of successors into a block. One growing slice would need twice the memory each time it moved.
func (g *Graph[S]) keep(list []int32) []int32 {
	const blockSize = 1 << 16
	if len(list) > cap(g.block)-len(g.block) {
		g.block = make([]int32, 0, max(len(list), blockSize))
	}
	g.block = append(g.block, list...)
	return slices.Clip(g.block[len(g.block)-len(list):])
}

// Path returns a shortest sequence of states from the initial one to state i.
func (g *Graph[S]) Path(i int) []S {
	var path []S
	for ; i >= 0; i = int(g.parent[i]) {
		path = append(path, g.States[i])
	}
	slices.Reverse(path)
	return path
}

// Trapped returns the states, nearest first, from which no goal can be reached. The way out of state i may
// lead only to exits(i), which are some or all of its successors.
func (g *Graph[S]) Trapped(isGoal func(i int) bool, exits func(i int) []int32) []int {
	free := make([]bool, len(g.States))
	var trapped []int
	for i := range free {
		if free[i] = isGoal(i); !free[i] {
			trapped = append(trapped, i)
		}
	}
	// Most steps lead away from the start, so a few passes from the far end settle nearly every state.
	for before := -1; before != len(trapped); {
		before = len(trapped)
		for _, i := range slices.Backward(trapped) {
			free[i] = slices.ContainsFunc(exits(i), func(j int32) bool { return free[j] })
		}
		trapped = slices.DeleteFunc(trapped, func(i int) bool { return free[i] })
	}
	return trapped
}
