package tracks

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Cursor follows one track forwards in time.
type Cursor struct {
	track  *Track
	anchor anchor
	reader seriesReader
	// from and to are the ends of the present leg.
	from, to sample
	active   []span
}

// Follow returns a cursor at the start of a track.
func (t *Trace) Follow(track *Track) *Cursor {
	c := &Cursor{track: track, anchor: t.anchor, reader: t.store.reader(&track.series), active: track.active}
	c.to, _ = c.reader.next()
	c.from = c.to
	return c
}

// Begun reports whether the track has begun by a time of the file's clock.
func (t *Track) Begun(at emu.Time) bool { return at >= t.first }

// Over reports whether the track has ended for good.
func (t *Track) Over(at emu.Time) bool { return at > t.last }

// At returns the pose of the track's point, and whether the vehicle is there at all.
// The time must not fall from one call to the next.
func (c *Cursor) At(at emu.Time) (pose emu.Pose, present bool) {
	for c.to.at <= at {
		next, more := c.reader.next()
		if !more {
			break
		}
		c.from, c.to = c.to, next
	}
	if c.track.active == nil {
		inGap := c.to.marks&gap != 0 && c.from.at < at && at < c.to.at
		return c.pose(at), c.track.Begun(at) && !c.track.Over(at) && !inGap
	}
	for len(c.active) > 0 && c.active[0].stop <= at {
		c.active = c.active[1:]
	}
	return c.pose(at), len(c.active) > 0 && c.active[0].start <= at
}

// Own returns the point of a pose from At as the file would give it, in metres.
func (c *Cursor) Own(pose emu.Pose) geom.Point {
	if c.anchor == corner {
		p := pose.Position.Sub(c.track.cornerToCentre())
		return geom.Point{X: p.X, Y: -p.Y}
	}
	return pose.Position
}

// Centre moves a pose from At to the centre of the body.
func (c *Cursor) Centre(pose emu.Pose) emu.Pose {
	if c.anchor == front {
		pose.Position = pose.Position.Sub(geom.Unit(pose.Heading).Scale(c.track.Body.Length / 2))
	}
	return pose
}

func (c *Cursor) pose(at emu.Time) emu.Pose {
	from, to := c.from, c.to
	switch {
	case at > to.at, from.at == to.at:
		return c.standing(to)
	case to.marks&(gap|jump) != 0 && at < to.at:
		return c.standing(from)
	case to.marks&(gap|jump) != 0:
		return c.standing(to)
	}
	share := float64(at-from.at) / float64(to.at-from.at)
	pose := emu.Pose{Position: from.point.Lerp(to.point, share), Heading: c.heading(to)}
	if to.marks&straight == 0 {
		start := c.heading(from)
		pose.Heading = start + share*math.Remainder(pose.Heading-start, 2*math.Pi)
	}
	if pose.Speed = float64(from.speed) + share*float64(to.speed-from.speed); math.IsNaN(pose.Speed) {
		pose.Speed = from.point.Dist(to.point) / (to.at - from.at).Seconds()
	}
	return pose
}

func (c *Cursor) standing(s sample) emu.Pose {
	pose := emu.Pose{Position: s.point, Heading: c.heading(s)}
	if known(s.speed) {
		pose.Speed = float64(s.speed)
	}
	return pose
}

func (c *Cursor) heading(s sample) float64 {
	if known(s.heading) {
		return float64(s.heading)
	}
	return float64(c.track.firstHeading)
}

// Paths calls visit with the points along each stretch of a track that has no gap or jump. It thins
// them to lie some distance apart. The slice is valid only during the call.
func (t *Trace) Paths(track *Track, apart float64, visit func([]geom.Point)) {
	var points []geom.Point
	for s := range t.store.samples(&track.series) {
		if s.marks&(gap|jump) != 0 {
			visit(points)
			points = points[:0]
		}
		if last := len(points) - 1; last > 0 && points[last].Dist(points[last-1]) < apart {
			points = points[:last]
		}
		points = append(points, s.point)
	}
	visit(points)
}
