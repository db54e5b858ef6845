package sumo

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

const (
	// stuckAfter is the seconds after which others no longer wait for a vehicle that stands inside a crossing.
	stuckAfter = 60
	// standing is the speed, in m/s, under which a vehicle counts as stopped.
	standing = 0.3
	// indicateWithin is the distance from the stop line, in metres, at which a driver shows a turn.
	indicateWithin = 60
)

// A route is a vehicle's edges, laid out along one line. A place is a distance along that line, in metres.
type route struct {
	edges []*network.Edge
	// Edge i runs from starts[i] to ends[i]; the junctions lie between.
	starts, ends []float64
	// passages are those that the vehicle's rear has not yet left.
	passages []*passage

	// edge indexes the one that the front is on, or last left, and place is where the front is.
	edge    int
	place   float64
	located bool
}

// A passage is the part of a route that leads through a crossing.
type passage struct {
	crossing *network.Crossing
	movement *network.Movement
	// It leaves the edges from first to last. line and exit are the places at which it begins and ends.
	first, last int
	line, exit  float64
	// lane is the one for which the movement was chosen.
	lane *network.Lane
	// stood is for how many seconds the vehicle has now stood inside.
	stood float64
	intent
}

// newRoute returns nil for a route over edges that the network does not have.
func newRoute(net *network.Network, ids []string) *route {
	r := &route{}
	place := 0.0
	for i, id := range ids {
		edge := net.Edges[id]
		if edge == nil || edge.To == nil {
			return nil
		}
		if i > 0 {
			if links := r.edges[i-1].LinksTo(edge, nil); len(links) > 0 {
				place += links[0].Length
			}
		}
		r.edges, r.starts, r.ends = append(r.edges, edge), append(r.starts, place), append(r.ends, place+edge.Length())
		place += edge.Length()
	}
	for first := 0; first < len(r.edges)-1; first++ {
		if crossing := r.edges[first].To.Crossing; crossing != nil {
			first = r.addPassage(crossing, first)
		}
	}
	return r
}

func (r *route) addPassage(crossing *network.Crossing, first int) (last int) {
	last = first
	for last+2 < len(r.edges) && r.edges[last+1].Inside == crossing {
		last++
	}
	p := &passage{crossing: crossing, first: first, last: last, line: r.ends[first], exit: r.starts[last+1]}
	if r.edges[first].Inside == crossing {
		// A vehicle that departs within a crossing has no stop line before it.
		p.line = r.starts[first] - 1
	}
	if p.movement = crossing.MovementOf(r.edges[first:last+2], nil); p.movement != nil {
		r.passages = append(r.passages, p)
	}
	return last
}

// locate finds the place of a front that has moved some metres.
func (r *route) locate(lane *network.Lane, position, moved float64) {
	edge := lane.Edge
	if lane.Link != nil {
		edge = lane.Link.From.Edge
	}
	const slack = 30
	for i := r.edge; i < len(r.edges) && (!r.located || r.starts[i] <= r.place+moved+slack); i++ {
		switch link := lane.Link; {
		case r.edges[i] != edge:
			continue
		case link == nil:
			r.place = r.starts[i] + min(position, edge.Length())
		case i+1 < len(r.edges):
			// The links between two edges differ a little in length.
			r.place = r.ends[i] + (r.starts[i+1]-r.ends[i])*(lane.Offset+position)/link.Length
		}
		r.edge, r.located = i, true
		return
	}
	// It is overtaking on the other side of the road.
	r.place += moved
}

// nextEnd indexes the first edge whose end a front in this lane has not passed.
func (r *route) nextEnd(lane *network.Lane) int {
	if lane.Link != nil {
		return r.edge + 1
	}
	return r.edge
}

// entryLane returns the lane in which the vehicle will reach a passage if it keeps to its lane, or nil if that
// does not lead there.
func (r *route) entryLane(p *passage, lane *network.Lane) *network.Lane {
	i := r.nextEnd(lane)
	if lane.Link != nil {
		lane = lane.Link.To
	}
	for ; i < p.first; i++ {
		link := lane.LinkTo(r.edges[i+1])
		if link == nil {
			return nil
		}
		lane = link.To
	}
	return lane
}

// changeRoute keeps what the driver has made of a crossing that is still next.
func (v *vehicle) changeRoute() {
	r, old := v.nextRoute, v.way
	v.route, v.nextRoute = r, nil
	if !v.driving() {
		return
	}
	r.locate(v.now.lane, v.now.position, 0)
	r.dropPassed(v.Length)
	v.observed.changeRoute(r, v.now.lane)
	for _, p := range r.passages {
		if p.crossing.Skipped == "" {
			if old != nil && old.crossing == p.crossing && v.before.lane != nil {
				p.intent, v.way = old.intent, p
			}
			break
		}
	}
}

func (r *route) dropPassed(length float64) {
	for len(r.passages) > 0 && r.place-length > r.passages[0].exit {
		r.passages = r.passages[1:]
	}
}

// findWay tells the vehicle of the next crossing that has a control.
func (v *vehicle) findWay(crossings []emu.Crossing, dt float64) {
	var next *passage
	if r := v.route; r != nil && v.driving() {
		r.dropPassed(v.Length)
		next = v.nextPassage(dt)
	}
	if next != v.way {
		// A step without a way tells two visits of one crossing apart.
		if next != nil && v.way != nil && next.crossing == v.way.crossing {
			next = nil
		}
		v.way, v.Light = next, emu.NoLight
	}
	v.Way, v.Indicator = emu.Way{}, emu.NotIndicating
	if next == nil {
		return
	}
	r := v.route
	distance := next.line - r.place
	if distance >= 0 && next.lane != v.now.lane {
		next.lane = v.now.lane
		next.movement = next.crossing.MovementOf(r.edges[next.first:next.last+2], r.entryLane(next, next.lane))
	}
	v.Way = emu.Way{Crossing: &crossings[next.crossing.Index], Movement: next.movement.Index, Distance: distance}
	if distance < indicateWithin {
		v.Indicator = next.movement.Indicator()
	}
}

func (v *vehicle) nextPassage(dt float64) *passage {
	const room = 5
	r := v.route
	for i, p := range r.passages {
		if r.place > p.line && p.stood < stuckAfter {
			if p.stood += dt; v.now.speed >= standing {
				p.stood = 0
			}
		}
		// A vehicle that is too long for the road between two crossings needs the second's light to clear the first.
		tooLong := r.place > p.exit && i+1 < len(r.passages) && r.passages[i+1].line-p.exit < v.Length+room
		if p.crossing.Skipped == "" && p.stood < stuckAfter && !tooLong {
			return p
		}
	}
	return nil
}
