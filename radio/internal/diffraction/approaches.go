package diffraction

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// An approach is one end's way along a street to the junction's centre.
type approach struct {
	street   int32
	distance float32
	// loss is this end's term of the formula with its penalty, which is for standing outside the street and for the
	// buildings that hide the centre.
	loss, penalty float32
}

// A candidate is a node that is near enough to a street: stray metres outside it.
type candidate struct {
	node   roster.Node
	street int32
	stray  float64
}

type span struct{ first, end int32 }

// A visitor is a node in a street, with the loss of its approach.
type visitor struct {
	node roster.Node
	loss float32
}

// surroundings holds every place within fadeOut of the street.
func (s *street) surroundings() geom.Box {
	length, width := s.Reach+2*fadeOut, 2*(s.HalfWidth(s.Reach+fadeOut)+fadeOut)
	return geom.Box{Centre: s.Centre.Add(s.Along.Scale(s.Reach / 2)), Forward: s.Along, Length: length, Width: width}
}

// locate finds the approaches of some nodes that have moved, each to the start of a ray of no length.
func (c *corners) locate(nodes []roster.Node, places []ray) {
	t := &c.tracer
	t.rays, c.candidates = t.rays[:0], c.candidates[:0]
	met := c.index.meet(places, 0, &t.sieve)
	for k, box := range met.Boxes {
		s, at := &c.streets[c.indexed[box]], places[met.Segments[k]].from
		offset := at.Sub(s.Centre)
		out := s.Along.Dot(offset)
		if stray := max(0, -out, out-s.Reach, math.Abs(s.Along.Cross(offset))-s.HalfWidth(out)); stray < fadeOut {
			t.rays, c.candidates = append(t.rays, newRay(at, s.Centre)), append(c.candidates, candidate{nodes[met.Segments[k]], c.indexed[box], stray})
		}
	}
	c.walls.trace(t, c.walls.meet(t))
	for _, node := range nodes {
		if int(node) >= len(c.approaches) {
			roster.Put(&c.approaches, node, nil)
		}
		c.approaches[node] = c.approaches[node][:0]
	}
	for j, k := range c.candidates {
		if penalty, length := strayDBPerMetre*k.stray+t.cuts[j].loss(), t.rays[j].length; penalty < unreachable {
			loss := distanceTerm(length) + c.streets[k.street].widthTerm + penalty
			c.approaches[k.node] = append(c.approaches[k.node], approach{k.street, float32(length), float32(loss), float32(penalty)})
		}
	}
	c.listTraffic()
}

// unreachable is the penalty at which an approach is dropped.
const unreachable = strayDBPerMetre * fadeOut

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
