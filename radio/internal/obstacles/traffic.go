package obstacles

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// traffic finds the vehicles that stand between two antennas.
//
// Most roofs are lower than both antennas. Such a vehicle can only be the one minor edge of a span, and the search
// for that ends after the first few. So the low vehicles have an index of their own, and a link costs little however
// many of them it passes over.
type traffic struct {
	sim *emu.Sim
	// byHeight chooses the rule of TR 37.885 in place of knife edges.
	byHeight bool
	// bodies has the low vehicles first. Their roofs reach ceiling at most.
	bodies    []body
	low, tall tier
	ceiling   float64
	profile   profile
	ray       ray
	// counted, if set, is told of each edge that is part of the loss.
	counted func(e edge, major bool)

	boxes   []geom.Rect
	heights []float64
}

type body struct {
	geom.Box
	height float64
	slot   int32
}

type tier struct {
	index geom.Bands
	// The tier is count bodies from first on.
	first, count int32
}

// A ray is a link on the map.
type ray struct {
	from, to geom.Point
	// along is the unit vector from the one to the other.
	along  geom.Point
	length float64
}

// IsObstacle reports whether a vehicle has a body.
func IsObstacle(v *emu.Vehicle) bool { return v.Length > 0 && v.Width > 0 && v.Height > 0 }

func (t *traffic) refresh() {
	t.heights = t.heights[:0]
	for _, v := range t.sim.Vehicles() {
		if IsObstacle(v) {
			t.heights = append(t.heights, v.Height)
		}
	}
	if len(t.heights) > 0 {
		slices.Sort(t.heights)
		t.ceiling = t.heights[(len(t.heights)-1)/2]
	}
	t.bodies = t.bodies[:0]
	t.fill(&t.low, true)
	t.fill(&t.tall, false)
}

func (t *traffic) fill(tier *tier, low bool) {
	tier.first, t.boxes = int32(len(t.bodies)), t.boxes[:0]
	for _, v := range t.sim.Vehicles() {
		if IsObstacle(v) && (v.Height <= t.ceiling) == low {
			box := v.Box()
			corners := box.Corners()
			t.bodies = append(t.bodies, body{box, v.Height, int32(v.Slot)})
			t.boxes = append(t.boxes, geom.Bounds(corners[:]...))
		}
	}
	tier.count = int32(len(t.boxes))
	tier.index.Reset(t.boxes)
}

// over returns the knife-edge loss of a link, or some part of it that exceeds the budget, and whether a roof
// reaches the line between the antennas.
func (t *traffic) over(l *path, budget float64) (loss float64, blocked bool) {
	if t.byHeight {
		return t.blockage(l)
	}
	if !t.aim(l) {
		return 0, false
	}
	p := &t.profile
	p.begin(edge{height: l.txHeight}, edge{at: t.ray.length, height: l.rxHeight}, budget)
	aboveLow := min(l.txHeight, l.rxHeight) > t.ceiling
	if !t.collect(&t.tall) || !aboveLow && !t.collect(&t.low) {
		return p.fatalLoss, true
	}
	p.stretch()
	if blocked = len(p.hull) > 2; budget >= 0 {
		t.addMinors(aboveLow)
	}
	return p.loss(), blocked
}

// aim sets the ray, unless the path is too short to hold an edge.
func (t *traffic) aim(l *path) bool {
	way := l.rx.at.Sub(l.tx.at)
	length := way.Len()
	t.ray = ray{l.tx.at, l.rx.at, way.Scale(1 / length), length}
	return length >= 2*sameEdge
}

// collect adds the edge of every vehicle of a tier that the ray meets. It gives up if one alone kills the link.
func (t *traffic) collect(tier *tier) (alive bool) {
	alive = true
	if tier.count > 0 {
		tier.index.Along(t.ray.from, t.ray.to, func(i int32) float64 {
			if e, hit := t.edgeOf(tier.first + i); hit {
				if alive = !t.profile.fatal(e); !alive {
					return -1
				}
				t.profile.add(e)
			}
			return 1
		})
	}
	return alive
}

// edgeOf returns where the ray enters a body. One whose outline holds either antenna, such as their own, is no obstacle.
func (t *traffic) edgeOf(i int32) (edge, bool) {
	b, r := &t.bodies[i], &t.ray
	enter, leave, hit := b.Clip(r.from, r.to)
	return edge{enter * r.length, b.height, i}, hit && enter > 0 && leave < 1
}

func (t *traffic) addMinors(searchLow bool) {
	p := &t.profile
	rest := p.edges
	for i, to := range p.hull[1:] {
		s := newSpan(p.hull[i], to)
		for ; len(rest) > 0 && rest[0].at < to.at; rest = rest[1:] {
			s.offer(rest[0])
		}
		if searchLow {
			t.searchLow(&s)
		}
		if s.hasMinor() {
			before := p.factor
			p.diffract(s.from, s.minor, s.to)
			if t.counted != nil && p.factor != before {
				t.counted(s.minor, false)
			}
		}
		if t.counted != nil && i+2 < len(p.hull) {
			t.counted(to, true)
		}
	}
}

// searchLow offers a span the low vehicles under it, from its lower end on, for as long as one could still win.
func (t *traffic) searchLow(s *span) {
	near, far := s.from, s.to
	if far.height < near.height {
		near, far = far, near
	}
	leastGap, rise, run := near.height-t.ceiling, far.height-near.height, far.at-near.at
	// Even in mid-span, an edge further below than this costs nothing.
	harmless := leastGap*leastGap*8 > clearance*clearance*t.profile.wavelength*math.Abs(run)
	if s.gap < leastGap || harmless {
		return
	}
	r := &t.ray
	t.low.index.Along(r.from.Add(r.along.Scale(near.at)), r.from.Add(r.along.Scale(far.at)), func(i int32) float64 {
		e, hit := t.edgeOf(i)
		if !hit {
			return 1
		}
		s.offer(e)
		switch {
		case rise > 0:
			return max(0, s.gap-leastGap) / rise
		case s.gap <= leastGap:
			return (s.minor.at - near.at) / run
		}
		return 1
	})
}
