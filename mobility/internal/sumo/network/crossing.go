package network

import (
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// maxApproaches is the most that the virtual light serves.
const maxApproaches, maxMovements = 16, 1000

// Some of the reasons for which a crossing gets no light.
const (
	noRules    = "the network gives it no right-of-way rules"
	noConflict = "no two of its roads need to take turns"
	runsFree   = noConflict + ", and a neighbour's virtual light has replaced the signal that they share"
)

// A Crossing is a junction, or several that lie a few metres apart.
type Crossing struct {
	// Index is the crossing's place in the list that Choose returns.
	Index  int
	Name   string
	Centre geom.Point
	Nodes  []*Node
	// Skipped says why the crossing cannot have a virtual light, if it cannot.
	Skipped string
	// Approaches are the edges that enter it from outside.
	Approaches []*Edge
	Movements  []*Movement
}

// Steered reports whether virtual lights take the crossing's signals out of SUMO's hands. One that is also Skipped
// is then always open.
func (c *Crossing) Steered() bool { return c.Skipped == "" || c.Skipped == runsFree }

// Signals returns the traffic lights of the crossing's nodes.
func (c *Crossing) Signals() []*Signal {
	var signals []*Signal
	for _, node := range c.Nodes {
		for _, signal := range node.Signals() {
			if !slices.Contains(signals, signal) {
				signals = append(signals, signal)
			}
		}
	}
	return signals
}

// describe works out the crossing's name, movements and conflicts from its nodes.
func (c *Crossing) describe() {
	busiest := slices.MaxFunc(c.Nodes, func(a, b *Node) int { return len(a.Links) - len(b.Links) })
	if c.Name, c.Centre = busiest.ID, bounds(c.Nodes).Centre(); len(c.Nodes) > 1 {
		c.Name += "+" + strconv.Itoa(len(c.Nodes)-1)
	}
	var incoming []*Edge
	for _, node := range c.Nodes {
		for _, link := range node.Links {
			if edge := link.From.Edge; link.ForVehicles() && !slices.Contains(incoming, edge) {
				// A longer road between two of the nodes leaves the crossing and comes back.
				if incoming = append(incoming, edge); edge.From.Crossing == c && edge.From != node && edge.Length() < 2*joinGap {
					edge.Inside = c
				}
			}
		}
	}
	// So does one that no path through the crossing uses, such as a short dead end.
	for again := true; again && len(c.Movements) <= maxMovements; {
		c.findMovements(incoming)
		again = false
		for _, edge := range incoming {
			if edge.Inside == c && !slices.ContainsFunc(c.Movements, func(m *Movement) bool { return slices.Contains(m.Edges, edge) }) {
				edge.Inside, again = nil, true
			}
		}
	}
	if len(c.Approaches) > maxApproaches || len(c.Movements) > maxMovements {
		c.Skipped, c.Movements = "it has too many roads", nil
		return
	}
	if !c.relate() && c.Skipped == "" {
		c.Skipped = noConflict
	}
}

func (c *Crossing) findMovements(incoming []*Edge) {
	c.Approaches, c.Movements = slices.DeleteFunc(slices.Clone(incoming), func(e *Edge) bool { return e.Inside == c }), nil
	for i, edge := range c.Approaches {
		for _, lane := range edge.Lanes {
			c.explore(Movement{Approach: i, Lane: lane, Edges: []*Edge{edge}}, []*Lane{lane})
		}
	}
}

// explore adds every movement that begins as m does, and has got as far as some lanes of its last edge.
func (c *Crossing) explore(m Movement, lanes []*Lane) {
	open := lanes
	if len(m.Edges) > 1 {
		open = m.Edges[len(m.Edges)-1].Lanes
	}
	var tried []*Edge
	for _, lane := range open {
		for _, link := range lane.Links {
			next := link.To.Edge
			goesBack := next.Inside == c && slices.ContainsFunc(m.Edges, func(e *Edge) bool { return e.To == next.To })
			if !link.ForVehicles() || goesBack || slices.Contains(tried, next) || len(c.Movements) > maxMovements {
				continue
			}
			tried = append(tried, next)
			c.extend(m, lanes, next)
		}
	}
}

func (c *Crossing) extend(m Movement, lanes []*Lane, next *Edge) {
	links := m.Edges[len(m.Edges)-1].LinksTo(next, nil)
	// Within the crossing, a driver changes lane only if the lane does not lead on.
	if direct := slices.DeleteFunc(slices.Clone(links), func(l *Link) bool { return !slices.Contains(lanes, l.From) }); len(direct) > 0 {
		links = direct
	}
	m.Edges, m.links = append(slices.Clone(m.Edges), next), slices.Concat(m.links, links)
	m.Turn += links[0].turn()
	if next.Inside != c {
		m.Index = len(c.Movements)
		c.Movements = append(c.Movements, &m)
		return
	}
	reached := make([]*Lane, len(links))
	for i, link := range links {
		reached[i] = link.To
	}
	c.explore(m, reached)
}

// MovementOf returns the movement that best fits a path of edges through the crossing, begun in a lane, which may be
// nil. The path may begin or end inside. The result is nil only if no movement uses the path's first edge.
func (c *Crossing) MovementOf(path []*Edge, lane *Lane) *Movement {
	var best *Movement
	bestFit := 0
	for _, m := range c.Movements {
		first := slices.Index(m.Edges[:len(m.Edges)-1], path[0])
		if first < 0 {
			continue
		}
		shared := 0
		for shared < len(path) && first+shared < len(m.Edges) && m.Edges[first+shared] == path[shared] {
			shared++
		}
		fit := shared * maxLinks
		if lane != nil {
			fit -= max(m.Lane.Index-lane.Index, lane.Index-m.Lane.Index)
		}
		if fit > bestFit {
			best, bestFit = m, fit
		}
	}
	return best
}

// ForProtocols describes the crossing in the terms of the map.
func (c *Crossing) ForProtocols(control emu.Control) emu.Crossing {
	described := emu.Crossing{Name: c.Name, Centre: c.Centre, Control: control}
	for _, edge := range c.Approaches {
		described.Approaches = append(described.Approaches, edge.ID)
	}
	for _, m := range c.Movements {
		movement := emu.Movement{Approach: m.Approach, Lane: m.Lane.Index}
		for other, relation := range m.relations {
			if relation != apart {
				movement.Foes = append(movement.Foes, other)
			}
			if relation == yields {
				movement.GivesWay = append(movement.GivesWay, other)
			}
		}
		described.Movements = append(described.Movements, movement)
	}
	return described
}
