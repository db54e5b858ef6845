package roads

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

type lane struct {
	emu.Lane
	// entry and exit are the directions at its two ends.
	entry, exit geom.Point
	middle      mark
}

func (l lane) end() geom.Point { return l.Shape[len(l.Shape)-1] }

// sets is a union-find over lanes.
type sets []int

func (s sets) root(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

func (s sets) unite(a, b int) { s[s.root(a)] = s.root(b) }

// number returns each lane's way.
func (x *Index) number(lanes []lane) []Way {
	roads := make(sets, len(lanes))
	for i := range roads {
		roads[i] = i
	}
	x.uniteSideBySide(lanes, roads)
	uniteEndToEnd(lanes, roads)

	chords, numbers, ways := make([]geom.Point, len(lanes)), map[int]int{}, make([]Way, len(lanes))
	for i, l := range lanes {
		root := roads.root(i)
		chords[root] = chords[root].Add(l.end().Sub(l.Shape[0]))
		if numbers[root] == 0 {
			numbers[root] = 1 + len(numbers)%maxRoads
		}
	}
	for i := range ways {
		root := roads.root(i)
		ways[i] = Way(4*numbers[root]) | quarterOf(chords[root].Angle())
	}
	return ways
}

// uniteSideBySide joins two lanes of about one length if they are parallel and touch at the middle of one.
func (x *Index) uniteSideBySide(lanes []lane, roads sets) {
	const cosParallel, slack = 0.98, 0.5
	for i, l := range lanes {
		for _, j := range x.around(l.middle.at) {
			m := x.marks[j]
			other, offset := lanes[m.lane], m.at.Sub(l.middle.at)
			if m.forward.Dot(l.middle.forward) >= cosParallel && math.Abs(offset.Cross(m.forward)) <= (l.Width+other.Width)/2+slack &&
				l.Shape[0].Dist(other.Shape[0]) <= searchRadius && l.end().Dist(other.end()) <= searchRadius {
				roads.unite(i, m.lane)
			}
		}
	}
}

// uniteEndToEnd gives each carriageway at most one before it and one after, the straightest first, so that a fork
// does not make two roads one.
func uniteEndToEnd(lanes []lane, roads sets) {
	const widestJunction, cosStraight, mostAside, metresPerRadian = 60, 0.866, 8, 30
	type joint struct {
		from, to int
		misfit   float64
	}
	starts := make([]geom.Point, len(lanes))
	for i, l := range lanes {
		starts[i] = l.Shape[0]
	}
	var grid geom.Grid
	grid.Reset(starts)
	var joints []joint
	for i, l := range lanes {
		for _, j := range grid.Within(geom.Bounds(l.end()).Grow(widestJunction), nil) {
			next := lanes[j]
			gap, between := next.Shape[0].Sub(l.end()), l.exit.Add(next.entry).Scale(0.5)
			aside, turn := math.Abs(gap.Cross(between)), math.Abs(l.exit.Cross(next.entry))
			if from, to := roads.root(i), roads.root(int(j)); from != to && l.exit.Dot(next.entry) >= cosStraight && aside <= mostAside && gap.Dot(between) > -1 {
				joints = append(joints, joint{from, to, gap.Len() + aside + metresPerRadian*turn})
			}
		}
	}
	slices.SortStableFunc(joints, func(a, b joint) int { return cmp.Compare(a.misfit, b.misfit) })
	continued, entered := make([]bool, len(lanes)), make([]bool, len(lanes))
	for _, j := range joints {
		if !continued[j.from] && !entered[j.to] {
			continued[j.from], entered[j.to] = true, true
			roads.unite(j.from, j.to)
		}
	}
}
