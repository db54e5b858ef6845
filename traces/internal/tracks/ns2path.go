package tracks

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// always is the activity of a node that is neither born nor dies.
var always = []span{{math.MinInt64, math.MaxInt64}}

// finishNodes puts the nodes in the order of their numbers or names, and gives each its waypoints and activity.
func (r *ns2Reader) finishNodes() {
	r.Tracks = r.Tracks[:0]
	firstStart, switched := maxClock, 0
	var lastStop, lastArrival emu.Time
	var worst lag
	opensWithSample := false
	for _, id := range slices.SortedFunc(maps.Keys(r.nodes), ShortestFirst) {
		node := r.nodes[id]
		track := node.track
		if track == nil {
			if len(node.switches) > 0 {
				r.Skip("nodes with activity but no position")
			}
			continue
		}
		r.Tracks = append(r.Tracks, track)
		r.Samples += max(track.count, 1)
		statements := r.store.take(&track.series)
		slices.SortStableFunc(statements, byTime)
		path := ns2Path(node.origin, statements, r.settings.Setdest == "position")
		if len(statements) > 0 && statements[0].at == r.firstTimed {
			opensWithSample = opensWithSample || statements[0].marks == 0 && statements[0].point == node.origin
		}
		if own := lagOf(path, statements); own.metres > worst.metres && r.settings.Setdest != "position" {
			worst = own
		}
		r.store.add(&track.series, path...)
		lastArrival = max(lastArrival, path[len(path)-1].at)
		track.active = always
		if len(node.switches) > 0 {
			track.active = activeSpans(node.switches)
			firstStart = min(firstStart, max(track.active[0].start, 0))
			lastStop = max(lastStop, node.switches[len(node.switches)-1].at)
			switched++
		}
	}
	if worst.metres > harmlessLag {
		r.Warnf(`%s:%d: its setdest lines look like samples of positions, which a node trails by up to %.0f m, as in ns-3; mobility.setdest = "position" puts it on them`,
			r.file.Name, worst.line, worst.metres)
	}
	if switched == len(r.Tracks) {
		r.Start = min(firstStart, r.End)
	} else {
		r.firstTimed = min(r.firstTimed, firstStart)
		r.skipWait(opensWithSample)
	}
	if 0 < switched && switched < len(r.Tracks) {
		r.Warnf("%s: %d nodes have no activity, and exist for the whole run", r.file.Name, len(r.Tracks)-switched)
	}
	// A file that starts every move at once lasts until they have ended.
	if r.Length = max(r.End, lastStop) - r.Start; r.Length == 0 {
		r.Length = min(max(lastArrival-r.Start, 0), maxSpan)
	}
}

// skipWait starts the trace at its first timed statement, unless the wait for that could be a pause of the
// mobility model. The untimed statements give only the starting points, whenever the trace begins.
func (r *ns2Reader) skipWait(opensWithSample bool) {
	// Random waypoint studies pause for up to 900 s.
	const longestPause, shortPause = 900 * time.Second, time.Minute
	if r.firstTimed > r.End || r.firstTimed < r.Start {
		return
	}
	wait, rest := r.firstTimed-r.Start, r.End-r.firstTimed
	switch {
	case opensWithSample:
		r.Start = r.firstTimed
	case wait > longestPause, wait > shortPause && wait/10 > rest:
		r.Start = r.firstTimed
		r.Warnf("%s: nothing moves for the first %v, so the run starts after that; a timed statement at 0 keeps the wait", r.file.Name, wait)
	}
}

// harmlessLag, in metres, is about a second's drive in town.
const harmlessLag = 20

// A lag is how far a node is from the target of a line's setdest, at that line's time.
type lag struct {
	metres float64
	line   uint32
}

// lagOf returns a node's worst lag if its setdest lines are samples, as traceExporter writes them, and else none.
// No real move has a speed and no way to go, or a way to go and no speed, or is overtaken by the next right from
// a start on its own target.
func lagOf(p path, statements []sample) (worst lag) {
	const near = 1
	if len(statements) == 0 {
		return lag{}
	}
	startsOnTarget := statements[0].point == p[0].point
	sampled := startsOnTarget && statements[0].speed > 0
	target := p[0].point
	for _, s := range statements {
		if s.marks != 0 {
			return lag{}
		}
		for len(p) > 1 && p[1].at <= s.at {
			p = p[1:]
		}
		behind := p[0].point.Dist(s.point)
		sampled = sampled || startsOnTarget && p[0].point.Dist(target) > near || s.speed == 0 && s.point != target && behind > near && s.point != geom.Point{}
		if target = s.point; behind > worst.metres {
			worst = lag{behind, s.line}
		}
	}
	if !sampled {
		return lag{}
	}
	return worst
}

// ShortestFirst orders names so that 9 comes before 10.
func ShortestFirst(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

func byTime(a, b sample) int { return cmp.Compare(a.at, b.at) }

// activeSpans pairs starts with stops. A node whose first switch is a stop was on from the beginning.
func activeSpans(switches []activitySwitch) []span {
	slices.SortStableFunc(switches, func(a, b activitySwitch) int { return cmp.Compare(a.at, b.at) })
	var spans []span
	on := !switches[0].on
	if on {
		spans = slices.Clone(always)
	}
	for _, s := range switches {
		if s.on && !on {
			spans = append(spans, span{s.at, math.MaxInt64})
		} else if on && !s.on {
			spans[len(spans)-1].stop = s.at
		}
		on = s.on
	}
	return spans
}

// A path is waypoints in strictly rising time.
type path []sample

// ns2Path follows a node's statements as ns-3 does. With asPositions, each setdest is a sample instead.
func ns2Path(origin geom.Point, statements []sample, asPositions bool) path {
	p := append(make(path, 0, 2*len(statements)+1), waypoint(0, origin))
	for _, s := range statements {
		if asPositions && s.marks == 0 {
			p = p.to(s.at, s.point)
			continue
		}
		p = p.stopAt(s.at)
		here := p[len(p)-1].point
		if s.marks != 0 {
			p = p.to(s.at, s.applyTo(here))
		} else if s.speed > 0 {
			// A crawl towards a far target is followed only as far as the clock reaches.
			seconds := here.Dist(s.point) / float64(s.speed)
			share := min(1, (maxClock-s.at).Seconds()/seconds)
			if seconds > 0 {
				p = p.to(s.at+max(emu.Seconds(seconds*share), 1), here.Lerp(s.point, share))
			}
		}
	}
	return p
}

func waypoint(at emu.Time, point geom.Point) sample {
	return sample{at: at, point: point, heading: unknown, speed: unknown}
}

// to adds a waypoint. One at the time of the last is a jump, which is given a nanosecond.
func (p path) to(at emu.Time, point geom.Point) path {
	last := len(p) - 1
	switch {
	case last < 0 || p[last].at < at:
		return append(p, waypoint(at, point))
	case p[last].point == point:
		return p
	case last > 0 && p[last-1].at < at-1:
		p[last].at--
		p = append(p, waypoint(at, point))
		last++
	}
	p[last].point = point
	if last > 0 {
		p[last].marks = jump
	}
	return p
}

// stopAt ends the path at a time that is no earlier than the start of its last leg.
func (p path) stopAt(at emu.Time) path {
	last := len(p) - 1
	end := p[last]
	if end.at <= at {
		return p.to(at, end.point)
	}
	from := p[last-1]
	return p[:last].to(at, from.point.Lerp(end.point, float64(at-from.at)/float64(end.at-from.at)))
}
