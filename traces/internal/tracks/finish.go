package tracks

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

var metresPer = map[string]float64{"m": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "ft": 0.3048}

var anchors = map[string]anchor{"centre": centre, "front": front}

const (
	degrees = "degrees"
	// fastestVehicle is in m/s.
	fastestVehicle = 150
)

// finish turns what a reader gathered into tracks that can be played.
func (l *loader) finish(projection *geom.Projection) error {
	if err := l.calendar.check(); err != nil {
		return l.errorf("%v", err)
	}
	l.progress.Busy()
	defer l.warnOfLosses()
	l.dropEmptyTracks()
	for _, track := range l.Tracks {
		if err := cmp.Or(l.progress.Poll(), l.order(track)); err != nil {
			return err
		}
	}
	if err := l.giveBodies(); err != nil {
		return err
	}
	if l.settings.NoPersons {
		l.dropPersons()
	}
	m, err := l.settleSamples()
	if err != nil {
		return err
	}
	if len(l.Tracks) == 0 {
		l.Start, l.End, l.Length, l.Samples, l.Bounds = 0, 0, 0, 0, geom.Bounds()
		return nil
	}
	if chosen, given := anchors[l.settings.Anchor]; given && l.anchor != corner {
		l.anchor = chosen
	}
	if err := cmp.Or(l.settleClock(m), l.settleFrame(projection)); err != nil {
		return err
	}
	l.nameApart()
	l.warnOfCodePage()
	l.warnOfIdleKeys()
	slices.SortStableFunc(l.Tracks, func(a, b *Track) int { return cmp.Compare(a.first, b.first) })
	return nil
}

// settleSamples finds the unit, and drops the fixes of a log that cannot be. It returns the motion of the rest.
func (l *loader) settleSamples() (motion, error) {
	if len(l.Tracks) == 0 {
		return motion{}, nil
	}
	m := l.measure()
	if err := cmp.Or(l.progress.Err(), l.settleUnit(m)); err != nil || l.sampling != irregular {
		return m, err
	}
	if err := l.filterFixes(); err != nil || len(l.losses) == 0 {
		return m, err
	}
	l.dropEmptyTracks()
	return l.measure(), l.progress.Err()
}

func (l *loader) dropEmptyTracks() {
	l.Tracks = slices.DeleteFunc(l.Tracks, func(track *Track) bool { return track.count == 0 })
}

func (l *loader) dropPersons() {
	l.Tracks = slices.DeleteFunc(l.Tracks, func(track *Track) bool {
		if track.person {
			l.Skip("persons")
		}
		return track.person
	})
}

func (l *loader) settleClock(m motion) error {
	const manyIntervals, longPause = 20, 10 * time.Minute
	switch {
	case l.Length > maxSpan:
		return l.errorf("its times span %.0f days, and the limit is 365; is mobility.time_unit right?", l.Length.Hours()/24)
	case l.Length == 0 && l.sampling != waypoints:
		// A single instant can only be meant as a standing scene.
		for _, track := range l.Tracks {
			track.active, track.first, track.last = always, always[0].start, always[0].stop
		}
	case l.sampling == irregular && l.Samples == len(l.Tracks):
		l.Warnf("%s: no id comes twice, so each vehicle exists for one instant; if that column numbers the rows, set mobility.columns.id", l.Name)
	case l.sampling == irregular && l.assumesSeconds && l.looksPacked():
		l.Warnf(`%s: its times are read as seconds, but look like times of day, where 120100 follows 120059; set mobility.time_unit to "hhmmss" or "s"`, l.Name)
	case l.sampling == irregular && l.undated && l.Start < time.Hour && l.End > 23*time.Hour && l.End < 24*time.Hour:
		l.Warnf("%s: its times are read as those of one day; if they pass midnight, add the dates, or count on from 24:00:00", l.Name)
	case l.sampling == irregular && l.settings.MaxGap == nil && m.longest/manyIntervals > l.Interval &&
		(l.Samples > manyIntervals*len(l.Tracks) || m.longest >= longPause):
		l.Warnf("%s: samples come every %v, but one pause lasts %v; is a time wrong, or was the clock reset? Vehicles drive straight through pauses unless mobility.max_gap is set",
			l.Name, l.Interval, m.longest)
	}
	return nil
}

func (l *loader) settleFrame(projection *geom.Projection) error {
	toMetres, err := l.chooseFrame(projection)
	if err != nil {
		return err
	}
	l.Bounds = geom.Bounds()
	var counts legCounts
	for _, track := range l.Tracks {
		if err := l.progress.Poll(); err != nil {
			return err
		}
		l.markLegs(track, toMetres, &counts)
	}
	for _, track := range l.Tracks {
		if track.lacksHeadings || counts.headingsMislead() {
			l.deriveHeadings(track, counts.headingsMislead())
		}
	}
	if counts.headingsMislead() {
		l.Warnf("%s: its angles often point against the motion, so headings are taken from the motion", l.Name)
	}
	if counts.tooFast > len(l.Tracks)/2 {
		l.Warnf("%s: most vehicles average over %d m/s; are mobility.coordinates and mobility.time_unit right?", l.Name, fastestVehicle)
	}
	if err := cmp.Or(source.CheckPoint(l.Bounds.Min), source.CheckPoint(l.Bounds.Max)); err != nil {
		return l.errorf("%v", err)
	}
	return nil
}

// order sorts a track by time, and drops rows that repeat another. A log's other ties are left to filterFixes.
func (l *loader) order(track *Track) error {
	if !track.unsorted {
		return nil
	}
	samples := l.store.take(&track.series)
	slices.SortStableFunc(samples, byTime)
	kept := samples[:0]
	for _, s := range samples {
		// Neighbours in the file need not be neighbours in time.
		s.marks &^= unbroken
		switch last := len(kept) - 1; {
		case last < 0 || kept[last].at != s.at:
			kept = append(kept, s)
		case kept[last].point == s.point:
			l.Skip("repeated samples")
		case l.sampling == irregular:
			kept = append(kept, s)
		default:
			return twoPlaces(track, kept[last], s)
		}
	}
	l.store.add(&track.series, kept...)
	return nil
}

// nameApart renames tracks that share an id. Vehicles keep theirs before persons, and earlier before later.
func (l *loader) nameApart() {
	holder := make(map[string]*Track, len(l.Tracks))
	for _, track := range l.Tracks {
		if other := holder[track.Name]; other == nil || other.person && !track.person ||
			other.person == track.person && track.first < other.first {
			holder[track.Name] = track
		}
	}
	repeats := map[string]int{}
	for _, track := range l.Tracks {
		id := track.Name
		if holder[id] == track {
			continue
		}
		if track.person && !holder[id].person {
			track.Name = "person:" + id
		}
		for holder[track.Name] != nil {
			repeats[id]++
			track.Name = id + "#" + strconv.Itoa(repeats[id]+1)
		}
		holder[track.Name] = track
	}
}
