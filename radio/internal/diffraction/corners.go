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
	// index has the surroundings of the streets that have a corner, which are listed in indexed.
	index   boxTree
	indexed []int32
	// constant is the part of the loss that depends on neither end.
	constant float64
	// approaches has, for each node, all the streets that it stands in or near.
	approaches [][]approach
	// The nodes in street s are those of traffic in spans[s]. Only the streets in use have any.
	traffic []visitor
	spans   []span
	inUse   []int32
	// candidates are the approaches being tried, in the order of the tracer's rays.
	candidates []candidate
	tracer     tracer
}

// A street leaves a junction, and has a wall beside it.
type street struct {
	obstacles.Street
	junction int32
	// widthTerm is -26.9·lg(w^0.81).
	width, widthTerm float64
	// across lists the streets that meet this one at a roughly square corner.
	across []int32
}

func newCorners(scene *emu.Sim, w *walls, wavelength float64, suburban bool) *corners {
	c := &corners{junctions: scene.Map.Junctions, walls: w}
	c.constant = 3.75 + 26.9*(math.Log10(4*math.Pi/wavelength)+0.81*math.Log10(2))
	if suburban {
		c.constant += 2.94
	}
	for i, junction := range c.junctions {
		first := len(c.streets)
		for _, leg := range junction.Legs {
			s := street{Street: obstacles.NewStreet(junction.Centre, leg), junction: int32(i)}
			if left, right := s.Frontages(scene.Walls()); !math.IsInf(left+right, 1) {
				s.width, s.widthTerm = left+right, -26.9*0.81*math.Log10(clamp(left+right, narrowestFit, widestFit))
				c.streets = append(c.streets, s)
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
	for s := range c.streets {
		if len(c.streets[s].across) > 0 {
			c.indexed = append(c.indexed, int32(s))
		}
	}
	sortForTree(c.indexed, func(s *int32) geom.Point { return c.streets[*s].surroundings().Centre })
	var boxes []geom.Box
	for _, s := range c.indexed {
		boxes = append(boxes, c.streets[s].surroundings())
	}
	c.index, c.spans = newBoxTree(boxes), make([]span, len(c.streets))
	return c
}

// distanceTerm returns 26.9·lg(d^0.9785), continued past the end of the fit.
func distanceTerm(distance float64) float64 {
	const perDecade = 26.9 * 0.9785
	if distance > farthestFit {
		return perDecade*math.Log10(farthestFit) + dBPerDecadeBeyond*math.Log10(distance/farthestFit)
	}
	return perDecade * math.Log10(atLeast(distance, nearestFit))
}

// obstruct sets the Corner loss of the links to the nodes that stand round a corner from the sender.
func (c *corners) obstruct(l *Links) {
	count := len(l.Nodes)
	if len(c.approaches[l.From]) == 0 || count == 0 {
		return
	}
	l.places = kernel.Resized(l.places, len(c.approaches))
	nodes, places, corner, pathLosses := l.Nodes, l.places, l.Corner[:count], l.PathLosses[:count]
	for i, node := range nodes {
		places[node] = int32(i)
	}
	for _, in := range c.approaches[l.From] {
		for _, s := range c.streets[in.street].across {
			for _, out := range c.traffic[c.spans[s].first:c.spans[s].end] {
				if i := uint(places[out.node]); i < uint(count) && nodes[i] == out.node {
					// Near the junction the formula falls under the loss with a line of sight.
					excess := float32(c.constant + float64(in.loss+out.loss-pathLosses[i]))
					corner[i] = min(corner[i], max(excess, 0), Opaque)
				}
			}
		}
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
