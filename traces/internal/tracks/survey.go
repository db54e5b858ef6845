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
	case moved > slow*elapsed.Seconds():
		m.fastLegs++
	case moved > 0:
		m.slowLegs++
		m.driving = m.driving || to.speed > 0.5
	}
}

// survey finds when each track exists and how often it is sampled.
func (l *loader) survey() (m motion) {
	var shortest []emu.Time
	start, end, samples := maxClock, -maxClock, 0
	for _, track := range l.Tracks {
		reader := l.store.reader(&track.series)
		first, _ := reader.next()
		before, interval := first, emu.Time(math.MaxInt64)
		m.add(first, first)
		for s, more := reader.next(); more; s, more = reader.next() {
			interval = min(interval, s.at-before.at)
			m.add(before, s)
			before = s
		}
		if track.count > 1 {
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
	if len(shortest) > 0 && l.sampling != waypoints {
		slices.Sort(shortest)
		l.Interval = shortest[(len(shortest)-1)/2]
	}
	return m
}

// chooseFrame settles the unit of x and y, and returns what takes them to the map's metres.
func (l *loader) chooseFrame(m motion, given *geom.Projection) (func(geom.Point) geom.Point, error) {
	switch {
	case l.settings.Coordinates != auto:
		l.Unit = l.settings.Coordinates
	case l.maybeDegrees && source.InDegrees(l.Bounds):
		if err := l.tellDegrees(m); err != nil {
			return nil, err
		}
	}
	if l.Unit != degrees {
		scale := metresPer[l.Unit]
		return func(p geom.Point) geom.Point { return p.Scale(scale) }, nil
	}
	var err error
	if l.Projection, err = source.ProjectionFor(l.Bounds, given); err != nil {
		return nil, l.file.Errorf(0, "%v", err)
	}
	return l.Projection.Project, nil
}

// tellDegrees decides on numbers that are small enough for either unit. A degree is some 100 km, so the motion
// settles it. The header alone does not: SUMO writes metres under it when the network has no projection.
func (l *loader) tellDegrees(m motion) error {
	size := l.Bounds.Size()
	switch {
	case m.fastLegs > m.slowLegs, !m.manyDecimals && !l.saysDegrees:
	case l.saysDegrees, m.slowLegs > 0 && m.driving:
		l.Unit = degrees
	case m.slowLegs > 0:
		l.Unit = degrees
		l.Warnf(`%s: x and y hardly change, so they are read as longitude and latitude; set mobility.coordinates to "degrees" or "m" to settle it`, l.file.Name)
	case max(size.X, size.Y) < 1:
		return l.file.Errorf(0, `x and y, such as %g, %g, could be degrees or metres; set mobility.coordinates to "degrees" or "m"`, l.Bounds.Min.X, l.Bounds.Min.Y)
	}
	return nil
}
