package tracks

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// A fix is a position that a receiver measured. These are the reasons to drop one.
const (
	reasonNoFix      = "rows without a fix"
	reasonNullIsland = "fixes at 0, 0"
	reasonOffEarth   = "fixes that are no place on Earth"
	reasonStray      = "fixes that their vehicle cannot have reached"
	reasonSameTime   = "fixes at the time of the one before"
)

const (
	// longestStray is the most fixes in a row that can be a receiver's glitch.
	longestStray = 10
	// longExcursion is how far off, in metres, a longer run must be.
	longExcursion = 10_000
	// farAway is a distance from the middle of the trace, in metres, that no part of it has by right.
	farAway = 1e6
)

// A place is a line of a file.
type place struct {
	file string
	line int
}

// A loss is a reason to drop rows that earns a warning, and the first such row.
type loss struct {
	reason string
	place
}

// drop counts a row that is left out.
func (l *loader) drop(reason string, at place) {
	if l.Skip(reason); !slices.ContainsFunc(l.losses, func(known loss) bool { return known.reason == reason }) {
		l.losses = append(l.losses, loss{reason, at})
	}
}

func (l *loader) warnOfLosses() {
	for _, lost := range l.losses {
		l.Warnf("%s:%d: %s are skipped: %d, from this one on", lost.file, lost.line, lost.reason, l.Skipped[lost.reason])
	}
}

// A fixFilter drops the fixes that cannot be from a log whose unit is known.
type fixFilter struct {
	*loader
	// middle is the median of the fixes.
	middle geom.Point
	// slack is how far, in metres, a fix may be beyond its vehicle's reach.
	slack float64
	// firstLeap is where a vehicle first moved out of its reach and stayed there.
	firstLeap *place
}

func (l *loader) filterFixes() error {
	// Metres seldom come from a receiver, and a simulator may move a vehicle to the other end of its road.
	f := &fixFilter{loader: l, slack: 10_000}
	if l.Unit == degrees {
		f.slack = 50
	}
	if !f.findMiddle() {
		return nil
	}
	for _, track := range l.Tracks {
		if err := l.progress.Poll(); err != nil {
			return err
		}
		if f.isSound(track) {
			continue
		}
		fixes, err := f.withoutTies(track, f.withoutStrays(track, f.onEarth(track, l.store.take(&track.series))))
		if err != nil {
			return err
		}
		l.store.add(&track.series, fixes...)
	}
	if at := f.firstLeap; at != nil {
		l.Warnf("%s:%d: a vehicle moves here faster than any can, so it waits and then appears; is its id reused, or are "+
			"mobility.columns.id, mobility.coordinates or mobility.time_unit wrong?", at.file, at.line)
	}
	return nil
}

// findMiddle reports false if most fixes are out of range, which is a fault of the unit and not of a receiver.
func (f *fixFilter) findMiddle() bool {
	const enough = 10_000
	var xs, ys []float64
	seen := 0
	for _, track := range f.Tracks {
		for s := range f.store.samples(&track.series) {
			if s.point == (geom.Point{}) {
				continue
			}
			if seen++; (seen-1)%(f.Samples/enough+1) == 0 {
				xs, ys = append(xs, s.point.X), append(ys, s.point.Y)
			}
		}
	}
	if len(xs) == 0 {
		// Nothing but 0, 0: the middle is anywhere else.
		f.middle = geom.Point{Y: 45}
		return true
	}
	slices.Sort(xs)
	slices.Sort(ys)
	f.middle = geom.Point{X: xs[len(xs)/2], Y: ys[len(ys)/2]}
	return f.Unit != degrees || source.InDegrees(geom.Bounds(f.middle))
}

// metres is the distance between two of the file's points. In degrees it is near enough over a few hundred km.
func (f *fixFilter) metres(a, b geom.Point) float64 {
	const metresPerDegree = 111_200
	if f.Unit != degrees {
		return metresPer[f.Unit] * a.Dist(b)
	}
	east := math.Remainder(a.X-b.X, 360) * math.Cos((a.Y+b.Y)/2*radiansPerDegree)
	return metresPerDegree * geom.Point{X: east, Y: a.Y - b.Y}.Len()
}

// inReach reports whether a vehicle could get from one fix to the other, give or take some metres.
// Times may be rounded to the sampling interval or to the second.
func (f *fixFilter) inReach(a, b sample, slack float64) bool {
	elapsed := max((b.at - a.at).Abs(), min(f.Interval, time.Second))
	return f.metres(a.point, b.point) <= fastestVehicle*elapsed.Seconds()+slack
}

// nowhere returns the reason why a fix is no place, or "".
func (f *fixFilter) nowhere(s sample) string {
	// A made-up scene may well lie round 0, 0.
	const scene = 20_000
	switch {
	case f.Unit != degrees && s.point == geom.Point{} && f.metres(s.point, f.middle) > farAway:
		return reasonNullIsland
	case f.Unit != degrees:
	case !source.InDegrees(geom.Rect{Min: s.point, Max: s.point}):
		return reasonOffEarth
	case s.point == geom.Point{} && f.metres(s.point, f.middle) > scene:
		return reasonNullIsland
	case s.point.X == 0 && f.metres(geom.Point{Y: f.middle.Y}, f.middle) > 5*scene,
		s.point.Y == 0 && f.metres(geom.Point{X: f.middle.X}, f.middle) > 5*scene:
		// Only one of the two is missing.
		return reasonStray
	}
	return ""
}

func (f *fixFilter) isFar(s sample) bool {
	return f.Unit == degrees && f.metres(s.point, f.middle) > farAway
}

// isSound reports whether a track has nothing to drop, which needs no more memory than a few samples.
func (f *fixFilter) isSound(track *Track) bool {
	var before sample
	begun := false
	for s := range f.store.samples(&track.series) {
		if f.nowhere(s) != "" || f.isFar(s) || begun && (s.at == before.at || !f.inReach(before, s, f.slack)) {
			return false
		}
		before, begun = s, true
	}
	return true
}

func (f *fixFilter) onEarth(track *Track, fixes []sample) []sample {
	return slices.DeleteFunc(fixes, func(s sample) bool {
		reason := f.nowhere(s)
		if reason != "" {
			f.drop(reason, place{track.file, int(s.line)})
		}
		return reason != ""
	})
}

// withoutStrays cuts a track into runs, at each move that is out of reach. It trusts the longest run, and works
// outwards from it: a run that is out of reach of the last trusted fix is dropped if it is short, or if it is far
// off and the vehicle comes back after it.
func (f *fixFilter) withoutStrays(track *Track, fixes []sample) []sample {
	var runs [][]sample
	for start, end := 0, 1; end <= len(fixes); end++ {
		if end == len(fixes) || !f.inReach(fixes[end-1], fixes[end], f.slack) {
			runs, start = append(runs, fixes[start:end]), end
		}
	}
	stray := f.findStrays(runs)
	kept := make([]sample, 0, len(fixes))
	for i, run := range runs {
		if stray[i] {
			for _, s := range run {
				f.drop(reasonStray, place{track.file, int(s.line)})
			}
			continue
		}
		if len(kept) > 0 && !f.inReach(kept[len(kept)-1], run[0], f.slack) {
			run[0].marks |= jump
			f.firstLeap = cmp.Or(f.firstLeap, &place{track.file, int(run[0].line)})
		}
		kept = append(kept, run...)
	}
	return kept
}

func (f *fixFilter) findStrays(runs [][]sample) []bool {
	far, trusted, total := make([]bool, len(runs)), -1, 0
	for i, run := range runs {
		const smallShare = 20
		far[i] = !slices.ContainsFunc(run, func(s sample) bool { return !f.isFar(s) }) && len(run) <= max(min(longestStray, f.Samples/3), f.Samples/smallShare)
		if far[i] {
			continue
		}
		if total += len(run); trusted < 0 || cmp.Or(len(run)-len(runs[trusted]),
			cmp.Compare(f.metres(runs[trusted][0].point, f.middle), f.metres(run[0].point, f.middle))) > 0 {
			trusted = i
		}
	}
	stray, dropped := slices.Clone(far), 0
	for _, step := range []int{1, -1} {
		for i, last := trusted+step, trusted; trusted >= 0 && i >= 0 && i < len(runs); i += step {
			linked := func(a, b int) bool {
				earlier, later := runs[min(a, b)], runs[max(a, b)]
				return f.inReach(earlier[len(earlier)-1], later[0], f.slack)
			}
			comesBack := f.Unit == degrees && i+step >= 0 && i+step < len(runs) && linked(last, i+step) &&
				f.metres(runs[i][0].point, runs[last][0].point) > longExcursion
			switch {
			case far[i]:
			case (len(runs[i]) <= longestStray || comesBack) && !linked(last, i):
				stray[i], dropped = true, dropped+len(runs[i])
			default:
				last = i
			}
		}
	}
	// So many are no glitch, but a wrong unit or two vehicles with one id.
	if 5*dropped > 2*total {
		return far
	}
	return stray
}

// withoutTies keeps the first of the fixes at one time, if a rounded time explains the others.
func (f *fixFilter) withoutTies(track *Track, fixes []sample) ([]sample, error) {
	const jitter = 10
	kept := fixes[:0]
	for _, s := range fixes {
		switch last := len(kept) - 1; {
		case last < 0 || kept[last].at != s.at:
			kept = append(kept, s)
		case track.likelyID == "" && f.inReach(kept[last], s, jitter):
			f.drop(reasonSameTime, place{track.file, int(s.line)})
		default:
			return nil, twoPlaces(track, kept[last], s)
		}
	}
	return kept, nil
}

func twoPlaces(track *Track, first, second sample) error {
	advice := "are the times rounded, or the id reused?"
	if track.likelyID != "" {
		advice = "if " + strconv.Quote(track.likelyID) + " tells the vehicles apart, set mobility.columns.id"
	} else if track.unnamed {
		advice = "if the file holds several vehicles, set mobility.columns.id"
	}
	return input.Errorf(track.file, int(second.line), "%q is in two places at %s s, here and on line %d; %s",
		track.Name, strconv.FormatFloat(second.at.Seconds(), 'f', -1, 64), first.line, advice)
}
