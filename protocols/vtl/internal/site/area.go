package site

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/words"
)

const (
	// straightCos makes two legs one road when they are within 35° of a straight line.
	straightCos = 0.82
	// headingCos lets a vehicle's heading be 50° off its leg's.
	headingCos = 0.64
	// Recorded roads bend, and their vehicles stop a little past the map's lines. For them a heading may miss
	// the junction by a share of the distance to it, and the line lies some metres further in.
	bendAllowance, lineAllowance = 0.15, 1.5
)

// An area is the ground of a site that is known only from the map: its junctions, and the roads between them.
type area struct {
	junctions  []junction
	connectors []geom.Box
	// radius bounds all that lies inside the stop lines, from the site's centre.
	radius float64
}

type junction struct {
	centre geom.Point
	arms   []arm
	// radius bounds the ground inside the stop lines.
	radius, bend float64
}

// An arm is one road of a junction.
type arm struct {
	out             geom.Point
	line, halfWidth float64
	// entry says that traffic comes in by it. leg indexes Site.Legs, and is -1 for an exit or a connector.
	entry bool
	leg   int
}

// FromJunctions returns the site of one junction of the map, or of several that [Join] has grouped.
// It takes its name and centre from the one with the most lanes.
func FromJunctions(group ...emu.Junction) *Site {
	main := slices.MaxFunc(group, func(a, b emu.Junction) int { return cmp.Compare(lanesIn(a), lanesIn(b)) })
	s := &Site{Name: main.Name, Centre: main.Centre, area: &area{}}
	if len(group) > 1 {
		s.Name += " " + words.More(len(group)-1)
	}
	var outs []geom.Point
	var owners []int
	for i, j := range group {
		part, inward := junction{centre: j.Centre}, 0.0
		if j.Control == emu.Uncontrolled {
			part.bend, inward = bendAllowance, lineAllowance
		}
		for _, road := range j.Legs {
			a := arm{geom.Unit(road.Direction), max(road.StopLine-inward, 1), road.Width / 2, road.LanesIn > 0, -1}
			if far := leadsTo(j, road, group); far >= 0 {
				way := group[far].Centre.Sub(j.Centre)
				s.area.connectors = append(s.area.connectors, geom.Box{
					Centre: j.Centre.Lerp(group[far].Centre, 0.5), Forward: geom.Unit(way.Angle()), Length: way.Len(), Width: road.Width + 2*lineAllowance,
				})
			} else if a.entry {
				a.leg = len(s.Legs)
				s.Legs, outs, owners = append(s.Legs, Leg{road.Name, road.LanesIn}), append(outs, a.out), append(owners, i)
			}
			part.arms, part.radius = append(part.arms, a), max(part.radius, math.Hypot(a.line, a.halfWidth))
		}
		s.area.junctions = append(s.area.junctions, part)
		s.area.radius = max(s.area.radius, s.Centre.Dist(j.Centre)+part.radius)
	}
	s.setConflicts(func(a, b int) bool {
		cos := outs[a].Dot(outs[b])
		opposite, sideBySide := cos < -straightCos, cos > straightCos && owners[a] != owners[b]
		return !opposite && !sideBySide
	})
	return s
}

func lanesIn(j emu.Junction) (lanes int) {
	for _, road := range j.Legs {
		lanes += road.LanesIn
	}
	return lanes
}

func (j *junction) holds(p geom.Point) bool {
	way := p.Sub(j.centre)
	return way.Len() <= j.radius && !slices.ContainsFunc(j.arms, func(a arm) bool { return way.Dot(a.out) >= a.line })
}

func (a *area) holds(body geom.Box) bool {
	if body.Centre.Dist(a.junctions[0].centre) > 2*a.radius+body.Length {
		return false
	}
	half := body.Forward.Scale(body.Length / 2)
	front, rear := body.Centre.Add(half), body.Centre.Sub(half)
	for i := range a.junctions {
		if j := &a.junctions[i]; j.holds(front) || j.holds(body.Centre) || j.holds(rear) {
			return true
		}
	}
	return slices.ContainsFunc(a.connectors, func(road geom.Box) bool {
		_, _, hit := road.Clip(rear, front)
		return hit
	})
}

// locate says whether a body is in the site's area, or heading for it along a leg.
func (s *Site) locate(body geom.Box) (place Place, found bool) {
	place = Place{Site: s, Crossing: s.area.holds(body)}
	leastAside := math.Inf(1)
	for i := range s.area.junctions {
		j := &s.area.junctions[i]
		road := j.entryAlong(body.Forward)
		if road == nil || road.leg < 0 {
			continue
		}
		way := j.centre.Sub(body.Centre)
		ahead, aside := way.Dot(body.Forward), math.Abs(way.Cross(body.Forward))
		if aside < leastAside && (place.Crossing || ahead > 0 && aside <= road.halfWidth+j.bend*ahead) {
			leastAside, found = aside, true
			place.Leg, place.Distance = road.leg, max(0, ahead-body.Length/2-road.line)
		}
	}
	if place.Crossing {
		place.Distance = 0
	}
	return place, found || place.Crossing
}

// entryAlong returns the road in that best fits a heading, if any does.
func (j *junction) entryAlong(forward geom.Point) (best *arm) {
	closest := headingCos
	for i := range j.arms {
		if along := -forward.Dot(j.arms[i].out); j.arms[i].entry && along > closest {
			best, closest = &j.arms[i], along
		}
	}
	return best
}
