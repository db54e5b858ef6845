package network

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
)

// The words that stand for many junctions.
const (
	WithSignals = "signals"
	All         = "all"
)

const (
	// Nodes are one crossing if the road between them is shorter than joinGap metres, which leaves no room
	// for a queue, and if the crossing then spans no more than joinSpan.
	joinGap, joinSpan = 20, 70
	// fastRoad, in m/s, is just above 80 km/h.
	fastRoad = 22.5
)

// Choose groups the named junctions into crossings, in the file's order, and ties the nodes and edges to them.
// A name is WithSignals, All, or that of a junction or a signal. A signal is taken whole, with all its junctions.
func (n *Network) Choose(names []string) ([]*Crossing, error) {
	chosen, err := n.named(names)
	if err != nil {
		return nil, err
	}
	for _, node := range n.Nodes {
		if chosen[node] {
			node.Crossing = &Crossing{Nodes: []*Node{node}, Skipped: node.unfit()}
		}
	}
	for _, road := range n.shortRoads() {
		join(road)
	}
	var crossings []*Crossing
	for _, node := range n.Nodes {
		if c := node.Crossing; c != nil && c.Nodes[0] == node {
			c.Index, crossings = len(crossings), append(crossings, c)
			c.describe()
		}
	}
	settleSharedSignals(crossings)
	return crossings, nil
}

func (n *Network) named(names []string) (map[*Node]bool, error) {
	groups := map[string][]*Node{WithSignals: nil, All: nil}
	all := slices.Contains(names, All)
	for _, node := range n.Nodes {
		groups[node.ID] = append(groups[node.ID], node)
		if node.HasSignal() || node.Type == "rail_crossing" {
			groups[WithSignals], groups[All] = append(groups[WithSignals], node), append(groups[All], node)
		} else if all && node.hasFoes() && node.hasThreeNeighbours() {
			groups[All] = append(groups[All], node)
		}
	}
	chosen := map[*Node]bool{}
	for _, name := range names {
		nodes, known := groups[name]
		if signal := n.Signals[name]; signal != nil {
			nodes = signal.Nodes
		} else if !known {
			return nil, fmt.Errorf("the network has no junction or signal %q; give their ids, or %q or %q", name, WithSignals, All)
		}
		for _, node := range nodes {
			choose(node, chosen)
		}
	}
	return chosen, nil
}

// hasThreeNeighbours tells a junction from a bend at which vehicles may turn round.
func (n *Node) hasThreeNeighbours() bool {
	neighbours := map[*Node]bool{}
	for _, link := range n.Links {
		if link.ForVehicles() {
			neighbours[link.From.Edge.From], neighbours[link.To.Edge.To] = true, true
		}
	}
	return len(neighbours) >= 3
}

func choose(node *Node, chosen map[*Node]bool) {
	if chosen[node] {
		return
	}
	chosen[node] = true
	for _, signal := range node.Signals() {
		for _, other := range signal.Nodes {
			choose(other, chosen)
		}
	}
}

// unfit says why a node cannot have a virtual light, if it cannot.
func (n *Node) unfit() string {
	switch {
	case n.Type == "rail_crossing", n.Type == "rail_signal":
		return "it is a " + strings.ReplaceAll(n.Type, "_", " ")
	case n.Type == "zipper":
		return "it is a zipper merge"
	case len(n.foes) == 0:
		return noRules
	case n.HasSignal():
		return ""
	case n.Roundabout:
		return "it is part of a roundabout"
	case slices.ContainsFunc(n.Links, func(l *Link) bool { return l.From.Speed > fastRoad }):
		return "it has no signal, and is on a road for more than 80 km/h"
	}
	return ""
}

// shortRoads lists the roads by which two chosen nodes might be joined, shortest first. A road is one edge, or two
// that meet at a node where no paths cross.
func (n *Network) shortRoads() [][]*Edge {
	runs := func(node *Node) bool { return node.Crossing != nil && node.Crossing.Skipped == "" }
	length := func(road []*Edge) (sum float64) {
		for _, edge := range road {
			sum += edge.Length()
		}
		return sum
	}
	var roads [][]*Edge
	for _, node := range n.Nodes {
		for _, link := range node.Links {
			if !link.ForVehicles() || !runs(link.From.Edge.From) {
				continue
			}
			road := []*Edge{link.From.Edge}
			if node.Crossing == nil && runs(link.To.Edge.To) && link.To.Edge.To != road[0].From && !node.hasFoes() && node.Signals() == nil {
				road = append(road, link.To.Edge)
			}
			if runs(road[len(road)-1].To) && length(road) < joinGap {
				roads = append(roads, road)
			}
		}
	}
	slices.SortStableFunc(roads, func(a, b []*Edge) int { return cmp.Compare(length(a), length(b)) })
	return roads
}

func join(road []*Edge) {
	c := road[0].From.Crossing
	nodes := slices.Clone(c.Nodes)
	for _, edge := range road {
		others := []*Node{edge.To}
		if edge.To.Crossing != nil {
			others = edge.To.Crossing.Nodes
		}
		if !slices.Contains(nodes, edge.To) {
			nodes = append(nodes, others...)
		}
	}
	if bounds(nodes).Size().Len() > joinSpan {
		return
	}
	c.Nodes = nodes
	for _, node := range nodes {
		node.Crossing = c
	}
}

func bounds(nodes []*Node) geom.Rect {
	box := geom.Bounds()
	for _, node := range nodes {
		box = box.Include(node.Centre)
	}
	return box
}

// settleSharedSignals deals with signals that govern several crossings. A client sets a signal's whole state or
// none of it. So a crossing that cannot be run keeps its neighbours under their signal too, and one that needs
// no light runs free beside a neighbour that has one.
func settleSharedSignals(crossings []*Crossing) {
	spread := func(from func(*Crossing) bool, to func(*Crossing) bool, reason string) {
		for changed := true; changed; {
			changed = false
			for _, c := range crossings {
				for _, other := range c.sharers() {
					if from(c) && to(other) {
						other.Skipped, changed = reason, true
					}
				}
			}
		}
	}
	possible := func(c *Crossing) bool { return c.Skipped == "" || c.Skipped == noConflict }
	spread(func(c *Crossing) bool { return !possible(c) }, possible, "it shares a signal with a junction that keeps it")
	spread((*Crossing).Steered, func(c *Crossing) bool { return c.Skipped == noConflict }, runsFree)
}

func (c *Crossing) sharers() []*Crossing {
	var sharers []*Crossing
	for _, signal := range c.Signals() {
		for _, node := range signal.Nodes {
			sharers = append(sharers, node.Crossing)
		}
	}
	return sharers
}

// AddSignals gives a signal to each node of a steered crossing that has none and needs one, and returns those nodes.
func (n *Network) AddSignals(crossings []*Crossing) (nodes []*Node) {
	for _, c := range crossings {
		for _, node := range c.Nodes {
			if !c.Steered() || node.HasSignal() || !node.hasFoes() {
				continue
			}
			signal := &Signal{ID: "vtl-" + node.ID, Nodes: []*Node{node}}
			for _, link := range node.Links {
				if link.ForVehicles() {
					link.Heads = []Head{{signal, signal.Size}}
					signal.Size++
				}
			}
			n.Signals[signal.ID], nodes = signal, append(nodes, node)
		}
	}
	return nodes
}
