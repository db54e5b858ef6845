package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// How far, in metres, a close-up reaches from its focus.
const (
	roadReach      = 100
	cityReach      = 80
	broadcastReach = 140
	closeUpAtMost  = 700
)

// A framing is the part of the map that a close-up shows.
type framing struct {
	focus geom.Point
	// The close-up goes reach metres from its focus. A small one may go less far, but as far as need.
	reach, need float64
	// headway is how close, in metres, vehicles are on a road, which limits the size of their marks.
	headway float64
	// stretch is the part of a road that strips show.
	stretch stretch
	// featured is the vehicle whose view a town's close-up shows, and extent the size of that view in metres.
	featured emu.NodeID
	extent   geom.Point
}

// reachFor returns the reach of a close-up whose shorter side has a length, and that should have a scale.
func (g framing) reachFor(length, goodScale float64) float64 {
	const leastReach = 30
	return min(max(length/2/goodScale, g.need, leastReach), g.reach)
}

func (f *Figure) layout() string {
	bare := len(f.Map.Lanes)+len(f.Map.Buildings) == 0
	switch {
	case f.Layout != "":
		return f.Layout
	case f.Region != nil || f.Follow != nil && (!f.OnRoad() || !f.shows(CloseUp)):
		return MapLayout
	case f.OnRoad():
		return RoadLayout
	case bare && !f.Moving && f.Reports && (f.Placeless || f.Axis.Span.Size().Y < 1 && f.fewSeats() && f.Sender == nil):
		// In a row, an outline round some would take in the others.
		return DiagramLayout
	}
	return MapLayout
}

// aim chooses a shot's framing.
func (f *Figure) aim(s *shot) {
	s.framing = framing{reach: cityReach, headway: f.closeHeadway(s.Moment)}
	if f.OnRoad() {
		// About a dozen vehicles, if that leaves them large enough.
		s.reach = min(max(6*f.Axis.Span.Size().X/float64(len(s.Actors)+1), roadReach), 1.5*roadReach)
	} else if s.frame != nil {
		s.reach = broadcastReach
	}
	subjects, holder := f.subjects(s), f.chooseFeatured(s)
	if holder != nil {
		s.featured = holder.ID
	}
	switch {
	case f.Follow != nil:
		if s.focus = lastSeen(f.Follow.Track, s.At); holder != nil {
			view := extentOfView(s.Moment, holder)
			s.need = min(reachOf(s.focus, canvas.Corners(view)), closeUpAtMost)
		}
	case holder != nil:
		view := extentOfView(s.Moment, holder)
		s.focus, s.extent, s.need = view.Centre(), view.Size(), reachOf(view.Centre(), canvas.Corners(view))
	case f.Junction != nil:
		s.aimAtJunction(f.Junction, subjects)
	case len(subjects) > 0:
		s.focus = geom.Bounds(subjects...).Centre()
		if s.need = reachOf(s.focus, subjects); s.need > closeUpAtMost && f.Believer == nil {
			s.focus, s.need = subjects[0], 0
		}
	default:
		s.focus = f.busiest(s)
	}
	if s.frame != nil {
		s.need = max(s.need, 0.6*s.reach)
	}
	if s.reach = max(s.reach, s.need); f.Span > 0 {
		s.reach, s.need = f.Span/2, f.Span/2
	}
	s.stretch = f.chooseStretch(s)
}

// aimAtJunction keeps the junction in the middle, unless what must show lies far out on some legs.
func (s *shot) aimAtJunction(j *emu.Junction, subjects []geom.Point) {
	const nearest, farthestLeader = 25, 160
	if s.focus = j.Centre; s.frame == nil {
		s.reach = story.JunctionReach
	}
	for _, a := range s.Actors {
		if (a.Leads() || len(a.Status.View) > 0) && a.Position.Dist(j.Centre) <= farthestLeader {
			subjects = append(subjects, a.Position)
		}
	}
	subjects = append(subjects, canvas.Corners(geom.Bounds(j.Centre).Grow(nearest))...)
	if reachOf(s.focus, subjects) > 1.2*s.reach {
		s.focus = geom.Bounds(subjects...).Centre()
	}
	s.need = reachOf(s.focus, subjects)
}

// stageReach returns the reach from the junction that holds the leaders at most of some times.
func (f *Figure) stageReach(times []emu.Time) float64 {
	reaches := []float64{1.2 * story.JunctionReach}
	for _, t := range times {
		if leaders := filter(f.Moment(t).Actors, (*story.Actor).Leads); len(leaders) > 0 {
			reaches = append(reaches, reachOf(f.Junction.Centre, story.Positions(leaders)))
		}
	}
	slices.Sort(reaches)
	return min(max(reaches[len(reaches)*9/10], 1.2*story.JunctionReach), 2*story.JunctionReach)
}

// subjects returns the places that a shot has to show.
func (f *Figure) subjects(s *shot) []geom.Point {
	var ids []emu.NodeID
	switch {
	case f.Believer != nil:
		ids = knownTo(s.Actor(f.Believer.ID))
	case s.frame != nil:
		ids = []emu.NodeID{s.frame.From}
		if !f.OnRoad() {
			ids = append(ids, nearestLosers(s)...)
		}
	case s.Event != nil:
		ids = s.Event.Nodes
	case f.OnRoad():
		if engaged := filter(s.Actors, (*story.Actor).Engaged); len(engaged) <= fewEngaged {
			return story.Positions(engaged)
		}
	}
	return story.Positions(s.Cast(ids...))
}

// nearestLosers returns, for each cause, the nearest vehicle that lost a shot's broadcast to it, if that is not far.
func nearestLosers(s *shot) []emu.NodeID {
	const far = 220
	var ids [emu.LostChannel + 1]emu.NodeID
	var distances [len(ids)]float64
	sender := s.Actor(s.frame.From)
	for _, r := range s.frame.Receptions {
		if a := s.Actor(r.To); a != nil && sender != nil && r.Fate > emu.LostRange {
			if distance := a.Position.Dist(sender.Position); distance < cmp.Or(distances[r.Fate], far) {
				ids[r.Fate], distances[r.Fate] = a.ID, distance
			}
		}
	}
	return ids[:]
}

// knownTo returns those of whom a vehicle, which may be nil, knows or should know.
func knownTo(a *story.Actor) []emu.NodeID {
	if a == nil {
		return nil
	}
	return slices.Concat([]emu.NodeID{a.ID, a.Status.Leader}, a.Status.View, a.Status.Missing)
}

// reachOf returns the reach from a focus that holds the points, with a margin for their labels.
func reachOf(focus geom.Point, points []geom.Point) float64 {
	reach := 0.0
	for _, p := range points {
		reach = max(reach, math.Abs(p.X-focus.X), math.Abs(p.Y-focus.Y))
	}
	return 1.15*reach + 6
}

// busiest returns the place round which most goes on, or the junction beside it.
func (f *Figure) busiest(s *shot) geom.Point {
	const candidates = 400
	points := story.Positions(s.Actors)
	var grid geom.Grid
	grid.Reset(points)
	best, most := f.Extent.Centre(), 0.0
	var near []int32
	for i := 0; i < len(points); i += len(points)/candidates + 1 {
		total, middle := 0.0, geom.Point{}
		near = grid.Within(geom.Bounds(points[i]).Grow(0.8*s.reach), near[:0])
		for _, n := range near {
			weight := f.interest(s.Moment, s.Actors[n])
			total, middle = total+weight, middle.Add(points[n].Sub(points[i]).Scale(weight))
		}
		if total > most {
			best, most = points[i].Add(middle.Scale(0.8/total)), total
		}
	}
	// A narrow close-up goes less far than the reach, and must still hold what drew it there.
	if i := slices.IndexFunc(s.Actors, func(a *story.Actor) bool { return s.RareRole(a) && a.Position.Dist(best) < s.reach }); i >= 0 && f.OnRoad() {
		return s.Actors[i].Position.Lerp(best, 0.3)
	}
	if len(f.Map.Junctions) > 0 {
		nearest := slices.MinFunc(f.Map.Junctions, func(a, b emu.Junction) int { return cmp.Compare(a.Centre.Dist(best), b.Centre.Dist(best)) })
		if nearest.Centre.Dist(best) < s.reach/4 {
			return nearest.Centre
		}
	}
	return best
}

func (f *Figure) interest(m *story.Moment, a *story.Actor) float64 {
	switch {
	case m.Unsafe(a), m.RareRole(a):
		return 30
	case a.Leads():
		return 3 * math.Sqrt(float64(len(a.Group.Members)))
	case f.Active(a):
		return 1
	}
	return 0.2
}

// around returns the viewport that shows a shot's focus and reach. On a road it lies along the road.
func (f *Figure) around(s shot, width, height float64) canvas.Viewport {
	if !f.OnRoad() {
		goodScale := 4.6
		if f.InTown() {
			goodScale = 1.1 * bodyScale
		}
		view := canvas.Fit(geom.Bounds(s.focus).Grow(s.reachFor(min(width, height), goodScale)), width, height)
		if s.extent != (geom.Point{}) {
			// The panel's name takes room at the top.
			const margin, leastM = 70, 60
			scale := min(max(width-margin, 1)/max(s.extent.X, leastM), max(height-margin, 1)/max(s.extent.Y, leastM))
			view.Scale, view.ScaleUp = scale, scale
		}
		if f.Span > 0 {
			view.Scale, view.ScaleUp = width/f.Span, width/f.Span
		}
		return view
	}
	s.reach = s.reachFor(width, 1.1*bodyScale)
	span := f.Axis.Span
	along := f.Axis.Measure(s.focus).X
	if f.Follow == nil && span.Size().X > 2*s.reach {
		along = min(max(along, span.Min.X+s.reach-5), span.Max.X-s.reach+5)
	}
	// Bodies are drawn to scale for as long as they can be made out.
	scaleUp := float64(closeUpScaleUp)
	if width/(2*s.reach) >= bodyScale {
		scaleUp = 0
	}
	return f.alongRoad(along-s.reach, along+s.reach, width, height, scaleUp)
}

// Home returns the region in which to first show a moment, or else that its vehicles are best seated in a ring.
func (f *Figure) Home(m *story.Moment) (region geom.Rect, ring bool) {
	s := shot{Moment: m}
	f.aim(&s)
	switch {
	case f.Region == nil && f.OnRoad():
		along := f.Axis.Along.Scale(1.3 * s.reach)
		return geom.Rect{Min: s.focus.Sub(along), Max: s.focus.Add(along)}, false
	case f.zoomed():
		return geom.Bounds(s.focus).Grow(s.reach), false
	}
	return f.whole(s.framing), f.layout() == DiagramLayout && f.fewSeats()
}

// whole returns the region that holds the vehicles' paths, with a margin. In a town it leaves out a few strays,
// unless the close-up is of them.
func (f *Figure) whole(g framing) geom.Rect {
	if f.Region != nil {
		return *f.Region
	}
	if f.InTown() {
		return f.Core.Include(g.focus).Grow(max(12, 0.02*f.Core.Size().Len()))
	}
	size := f.Extent.Size()
	return f.Extent.Grow(max(12, 0.05*max(size.X, size.Y)))
}
