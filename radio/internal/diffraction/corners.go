package diffraction

import (
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// The fit's inputs, in metres, are held within these bounds. Its senders stood up to 100 m from the centre.
	nearestFit, farthestFit = 10, 100
	narrowestFit, widestFit = 10, 30
	// Past farthestFit the loss grows as over plane earth.
	dBPerDecadeBeyond = 40
	// Outside its street an end loses so much for each metre. By fadeOut metres that is far past Opaque.
	strayDBPerMetre, fadeOut = 10, 15
)

// corners gives the loss on the best path round a junction.
type corners struct {
	junctions []emu.Junction
	walls     *walls
	streets   []street
	index     geom.Bands
	// constant is the part of the loss that depends on neither end.
	constant float64
	// approaches has, for each node, all the streets that it stands in or near.
	approaches [][]approach
	// The nodes in street s are those of traffic in spans[s]. Only the streets in use have any.
	traffic []visitor
	spans   []span
	inUse   []int32
	search  wallSearch
}

type span struct{ first, end int32 }

type visitor struct {
	node roster.Node
	loss float32
}

// A street leaves a junction, and has a wall beside it.
type street struct {
	obstacles.Street
	junction int32
	centre   kernel.Post
	// widthTerm is -26.9·lg(w^0.81).
	width, widthTerm float64
	// across lists the streets that meet this one at a roughly square corner.
	across []int32
}

// An approach is one end's way along a street to the junction's centre.
type approach struct {
	street   int32
	distance float32
	// loss is this end's term of the formula with its penalty, which is for standing outside the street and for the
	// buildings that hide the centre.
	loss, penalty float32
}

func newCorners(scene *emu.Sim, w *walls, wavelength float64, suburban bool) *corners {
	c := &corners{junctions: scene.Map.Junctions, walls: w}
	c.constant = 3.75 + 26.9*(math.Log10(4*math.Pi/wavelength)+0.81*math.Log10(2))
	if suburban {
		c.constant += 2.94
	}
	var boxes []geom.Rect
	for i, junction := range c.junctions {
		first := len(c.streets)
		for _, leg := range junction.Legs {
			s := street{Street: obstacles.NewStreet(junction.Centre, leg), junction: int32(i), centre: w.post(junction.Centre)}
			if left, right := s.Frontages(scene.Walls()); !math.IsInf(left+right, 1) {
				s.width, s.widthTerm = left+right, -26.9*0.81*math.Log10(clamp(left+right, narrowestFit, widestFit))
				c.streets, boxes = append(c.streets, s), append(boxes, s.Bounds().Grow(2*fadeOut))
			}
		}
		for a := first; a < len(c.streets); a++ {
			for b := first; b < len(c.streets); b++ {
				if c.streets[a].RoughlySquareTo(&c.streets[b].Street) {
					c.streets[a].across = append(c.streets[a].across, int32(b))
				}
			}
		}
	}
	c.index.Reset(boxes)
	c.spans = make([]span, len(c.streets))
	return c
}

func (c *corners) locate(node roster.Node, at geom.Point, post kernel.Post) {
	if int(node) >= len(c.approaches) {
		roster.Put(&c.approaches, node, nil)
	}
	list := c.approaches[node][:0]
	c.index.Along(at, at, func(i int32) float64 {
		s := &c.streets[i]
		offset := at.Sub(s.Centre)
		out, aside := s.Along.Dot(offset), math.Abs(s.Along.Cross(offset))
		if aside -= s.HalfWidth(out); aside >= fadeOut || out <= -fadeOut || out >= s.Reach+fadeOut || len(s.across) == 0 {
			return 1
		}
		r := newRay(at, s.Centre)
		way, _ := c.walls.search(&r, post, s.centre, unreachable, &c.search)
		if penalty := strayDBPerMetre*max(0, -out, out-s.Reach, aside) + way.loss(); penalty < unreachable {
			list = append(list, approach{i, float32(r.length), float32(distanceTerm(r.length) + s.widthTerm + penalty), float32(penalty)})
		}
		return 1
	})
	c.approaches[node] = list
}

// unreachable is the penalty at which an approach is dropped.
const unreachable = strayDBPerMetre * fadeOut

// distanceTerm returns 26.9·lg(d^0.9785), continued past the end of the fit.
func distanceTerm(distance float64) float64 {
	const perDecade = 26.9 * 0.9785
	if distance > farthestFit {
		return perDecade*math.Log10(farthestFit) + dBPerDecadeBeyond*math.Log10(distance/farthestFit)
	}
	return perDecade * math.Log10(atLeast(distance, nearestFit))
}

// listTraffic sorts the nodes by street.
func (c *corners) listTraffic() {
	for _, s := range c.inUse {
		c.spans[s] = span{}
	}
	c.inUse = c.inUse[:0]
	for _, list := range c.approaches {
		for _, a := range list {
			if c.spans[a.street].end++; c.spans[a.street].end == 1 {
				c.inUse = append(c.inUse, a.street)
			}
		}
	}
	total := int32(0)
	for _, s := range c.inUse {
		total, c.spans[s] = total+c.spans[s].end, span{total, total}
	}
	c.traffic = kernel.Resized(c.traffic, int(total))
	for node, list := range c.approaches {
		for _, a := range list {
			c.traffic[c.spans[a.street].end] = visitor{roster.Node(node), a.loss}
			c.spans[a.street].end++
		}
	}
}

// obstruct sets the Corner loss of the links to the nodes that stand round a corner from the sender.
func (c *corners) obstruct(l *Links) {
	for len(l.round) < len(c.approaches) {
		l.round = append(l.round, noCorner)
	}
	l.touched = l.touched[:0]
	for _, in := range c.approaches[l.From] {
		for _, s := range c.streets[in.street].across {
			for _, out := range c.traffic[c.spans[s].first:c.spans[s].end] {
				l.round[out.node], l.touched = kernel.Lesser(l.round[out.node], in.loss+out.loss), append(l.touched, out.node)
			}
		}
	}
	if len(l.touched) == 0 {
		return
	}
	for i, node := range l.Nodes {
		if loss := l.round[node]; loss != noCorner {
			// Near the junction the formula falls under the loss with a line of sight.
			l.Corner[i] = float32(clamp(c.constant+float64(loss-l.PathLosses[i]), 0, Opaque))
		}
	}
	for _, node := range l.touched {
		l.round[node] = noCorner
	}
}

// describe returns the best path between two nodes that have one.
func (c *corners) describe(sender, receiver roster.Node, excess float64) *obstacles.Corner {
	var from, to *approach
	for _, in := range c.approaches[sender] {
		for _, out := range c.approaches[receiver] {
			if slices.Contains(c.streets[in.street].across, out.street) && (from == nil || in.loss+out.loss < from.loss+to.loss) {
				from, to = &in, &out
			}
		}
	}
	in, out := &c.streets[from.street], &c.streets[to.street]
	corner := &obstacles.Corner{
		Junction: c.junctions[in.junction].Name, Centre: in.Centre, Excess: excess,
		TxDistance: float64(from.distance), RxDistance: float64(to.distance), TxToWall: in.width / 2, RxStreet: out.width,
	}
	note := func(format string, args ...any) {
		corner.BeyondFit = append(corner.BeyondFit, fmt.Sprintf(format, args...))
	}
	for i, a := range []*approach{from, to} {
		end, width := [...]string{"sender", "receiver"}[i], c.streets[a.street].width
		if a.distance > farthestFit {
			note("the %s is %.0f m from the centre; past the %d m that were measured, the loss grows by %d dB a decade", end, a.distance, farthestFit, dBPerDecadeBeyond)
		}
		if taken := clamp(width, narrowestFit, widestFit); math.Abs(taken-width) > 0.5 {
			note("the %s's street is %.0f m wide, and is taken as %.0f m", end, width, taken)
		}
		if a.penalty > 0.5 {
			note("the %s stands outside the street or does not see the centre, which costs %.1f dB", end, a.penalty)
		}
	}
	return corner
}
