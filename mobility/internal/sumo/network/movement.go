package network

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// Two roads are in line if their directions are within 45° of being alike or opposite.
	inLineCos = 0.7
	// straightOn is the most that a path bends, in radians, without being a turn.
	straightOn = math.Pi / 6
)

// A Movement is a path through a whole crossing, from one lane of an approach.
type Movement struct {
	// Index is its place in Crossing.Movements, and Approach its first edge's in Crossing.Approaches.
	Index, Approach int
	Lane            *Lane
	// Edges run from the approach to the edge by which it leaves.
	Edges []*Edge
	// Turn is its change of direction, in radians to the left.
	Turn float64

	// links are all that it may use. minor lists those on which it waits for a gap in traffic that also has green.
	links, minor []*Link
	// relations are by Movement.Index.
	relations []relation
}

type relation uint8

const (
	apart relation = iota
	// sameRoad, yields and prevails are foes that may have green together.
	sameRoad
	yields
	prevails
	excludes
)

// Excludes reports whether two movements cross or merge, and may not have green together.
func (m *Movement) Excludes(other *Movement) bool { return m.relations[other.Index] == excludes }

// IsMinor reports whether a driver with green must still wait for a gap before taking a link.
func (m *Movement) IsMinor(link *Link) bool { return slices.Contains(m.minor, link) }

// GivesWay reports whether the movement is minor on any link.
func (m *Movement) GivesWay() bool { return len(m.minor) > 0 }

// Indicator returns the turn signal that a driver shows.
func (m *Movement) Indicator() emu.Indicator {
	switch {
	case m.Turn > straightOn:
		return emu.IndicatingLeft
	case m.Turn < -straightOn:
		return emu.IndicatingRight
	}
	return emu.NotIndicating
}

// relate works out which movements may have green together, and reports whether any two may not.
func (c *Crossing) relate() (needsLight bool) {
	for _, m := range c.Movements {
		m.relations = make([]relation, len(c.Movements))
	}
	for i, a := range c.Movements {
		for _, b := range c.Movements[:i] {
			// Of two that could each give way, the one that turns further does.
			first, second := a, b
			if math.Abs(b.Turn) > math.Abs(a.Turn) {
				first, second = b, a
			}
			switch {
			case len(a.linksAgainst(b)) == 0:
			case a.Approach == b.Approach:
				a.relations[b.Index], b.relations[a.Index] = sameRoad, sameRoad
				a.yieldWhereTold(b)
				b.yieldWhereTold(a)
			case first.mayYieldTo(second):
				first.yieldTo(second)
			case second.mayYieldTo(first):
				second.yieldTo(first)
			default:
				a.relations[b.Index], b.relations[a.Index], needsLight = excludes, excludes, true
			}
		}
	}
	return needsLight
}

// linksAgainst lists each of the movement's links with each foe of it among the other's.
func (m *Movement) linksAgainst(other *Movement) (pairs [][2]*Link) {
	for _, own := range m.links {
		for _, theirs := range other.links {
			if own.IsFoe(theirs) {
				pairs = append(pairs, [2]*Link{own, theirs})
			}
		}
	}
	return pairs
}

// mayYieldTo reports whether m turns across a movement that comes along its own road, from ahead or beside it,
// and whether SUMO's drivers give way wherever the two meet.
func (m *Movement) mayYieldTo(other *Movement) bool {
	return m.Lane.inLineWith(other.Lane) && math.Abs(m.Turn) > straightOn &&
		!slices.ContainsFunc(m.linksAgainst(other), func(pair [2]*Link) bool { return !pair[0].YieldsTo(pair[1]) })
}

func (m *Movement) yieldTo(other *Movement) {
	m.relations[other.Index], other.relations[m.Index] = yields, prevails
	m.yieldWhereTold(other)
}

func (m *Movement) yieldWhereTold(other *Movement) {
	for _, pair := range m.linksAgainst(other) {
		if pair[0].YieldsTo(pair[1]) && !m.IsMinor(pair[0]) {
			m.minor = append(m.minor, pair[0])
		}
	}
}

// RunsBeside reports whether a crosswalk is in line with a lane that leads to its junction.
func (l *Link) RunsBeside(lane *Lane) bool { return l.To.inLineWith(lane) }

func (l *Lane) inLineWith(other *Lane) bool {
	return math.Abs(l.endDirection().Dot(other.endDirection())) > inLineCos
}

func (l *Lane) endDirection() geom.Point { return direction(l.Shape, len(l.Shape)-1) }

// turn returns the link's change of direction, in radians to the left.
func (l *Link) turn() float64 {
	in, out := l.From.endDirection(), direction(l.To.Shape, 0)
	turn := math.Atan2(in.Cross(out), in.Dot(out))
	if math.Abs(turn) > math.Pi-straightOn {
		// A U-turn goes toward the side on which it ends.
		side := in.Cross(l.To.Shape[0].Sub(l.From.Shape[len(l.From.Shape)-1]))
		return math.Copysign(turn, side)
	}
	return turn
}
