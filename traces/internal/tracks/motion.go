package tracks

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// A motion sums up the legs of all tracks, in the file's own unit.
type motion struct {
	// Of the legs that move at all, slow ones would be under 5 mm/s in metres, and fast ones over 500 m/s in degrees.
	slowLegs, fastLegs int
	// originLegs are fast ones to or from 0, 0, which in degrees is a missing fix.
	originLegs int
	// driving is set if the file gives a slow leg a real speed.
	driving bool
	// manyDecimals is set if a coordinate is finer than a hundredth.
	manyDecimals bool
	longest      emu.Time
}

func (m *motion) add(from, to sample) {
	const slow = 0.005
	elapsed := to.at - from.at
	m.longest = max(m.longest, elapsed)
	if !m.manyDecimals {
		x, y := 100*to.point.X, 100*to.point.Y
		m.manyDecimals = math.Abs(x-math.Round(x))+math.Abs(y-math.Round(y)) > 1e-6
	}
	switch moved := to.point.Dist(from.point); {
	case moved > slow*elapsed.Seconds() && (from.point == geom.Point{} || to.point == geom.Point{}):
		m.originLegs++
	case moved > slow*elapsed.Seconds():
		m.fastLegs++
	case moved > 0:
		m.slowLegs++
		m.driving = m.driving || to.speed > 0.5
	}
}

// measure finds when and where each track exists, and how often it is sampled.
func (l *loader) measure() (m motion) {
	l.Bounds = geom.Bounds()
	var shortest []emu.Time
	start, end, samples := maxClock, -maxClock, 0
	for _, track := range l.Tracks {
		if l.progress.Poll() != nil {
			break
		}
		reader := l.store.reader(&track.series)
		first, _ := reader.next()
		before, interval := first, emu.Time(math.MaxInt64)
		m.add(first, first)
		l.Bounds = l.Bounds.Include(first.point)
		for s, more := reader.next(); more; s, more = reader.next() {
			if s.at > before.at {
				interval = min(interval, s.at-before.at)
				m.add(before, s)
			}
			l.Bounds, before = l.Bounds.Include(s.point), s
		}
		if before.at > first.at {
			shortest = append(shortest, interval)
		}
		track.first, track.last = first.at, before.at
		if track.active != nil {
			track.first, track.last = track.active[0].start, track.active[len(track.active)-1].stop
		}
		start, end, samples = min(start, first.at), max(end, before.at), samples+track.count
	}
	if !l.timed {
		l.Start, l.End, l.Length, l.Samples = start, end, end-start, samples
	}
	if l.Interval = 0; len(shortest) > 0 && l.sampling != waypoints {
		slices.Sort(shortest)
		l.Interval = shortest[(len(shortest)-1)/2]
	}
	return m
}

// settleUnit settles the unit of x and y.
func (l *loader) settleUnit(m motion) error {
	switch {
	case l.settings.Coordinates != auto:
		l.Unit = l.settings.Coordinates
	case l.maybeDegrees && source.InDegrees(l.Bounds):
		return l.tellDegrees(m)
	}
	return nil
}

// chooseFrame returns what takes x and y to the map's metres.
func (l *loader) chooseFrame(given *geom.Projection) (func(geom.Point) geom.Point, error) {
	if l.Unit != degrees {
		scale := metresPer[l.Unit]
		return func(p geom.Point) geom.Point { return p.Scale(scale) }, nil
	}
	var err error
	if l.Projection, err = source.ProjectionFor(l.Bounds, given); err != nil {
		return nil, l.errorf("%v", err)
	}
	return l.Projection.Project, nil
}

// tellDegrees decides on numbers that are small enough for either unit. A degree is some 100 km, so the motion
// settles it. The header alone does not: SUMO writes metres under it when the network has no projection.
func (l *loader) tellDegrees(m motion) error {
	size := l.Bounds.Size()
	switch {
	case m.fastLegs > m.slowLegs, m.originLegs > 0 && m.slowLegs == 0, !m.manyDecimals && !l.saysDegrees:
	case l.saysDegrees, m.slowLegs > 0 && m.driving:
		l.Unit = degrees
	case m.slowLegs > 0:
		l.Unit = degrees
		l.Warnf(`%s: x and y hardly change, so they are read as longitude and latitude; set mobility.coordinates to "degrees" or "m" to settle it`, l.Name)
	case max(size.X, size.Y) < 1:
		return l.errorf(`x and y, such as %g, %g, could be degrees or metres; set mobility.coordinates to "degrees" or "m"`, l.Bounds.Min.X, l.Bounds.Min.Y)
	}
	return nil
}
