// Package network reads what a SUMO network (.net.xml) says about right of way, and groups its junctions into
// the crossings that one virtual light would control.
package network

import (
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
)

// A Network is the roads, and the paths between them.
type Network struct {
	// Nodes are in the file's order.
	Nodes []*Node
	Edges map[string]*Edge
	Lanes map[string]*Lane
	// Signals are the traffic lights, by name.
	Signals  map[string]*Signal
	LeftHand bool
	// HasInternalLanes is false if vehicles jump across the junctions.
	HasInternalLanes bool
}

// A Node is one of SUMO's junctions.
type Node struct {
	ID, Type string
	Centre   geom.Point
	// Links are in the order of the junction's right-of-way table.
	Links      []*Link
	Roundabout bool
	// Crossing is the one that the node is part of, if any.
	Crossing *Crossing

	// foes and response are the rows of that table: the last character of a row stands for the first link.
	foes, response []string
	incoming       []string
}

// An Edge is one direction of a road between two nodes.
type Edge struct {
	ID       string
	From, To *Node
	Lanes    []*Lane
	// Inside is the crossing within which the edge joins two nodes, if any.
	Inside *Crossing

	function string
	// within is the node that a crosswalk or a walking area is part of.
	within *Node
}

// A Lane is one lane of an edge, or part of a link.
type Lane struct {
	ID            string
	Edge          *Edge
	Index         int
	Length, Speed float64
	Shape         []geom.Point
	// Links lead on from the lane's end.
	Links []*Link
	// An internal lane is part of Link, and begins Offset metres along that.
	Link   *Link
	Offset float64

	footpath bool
}

// A Link is a path across one node, from a lane to a lane.
type Link struct {
	From, To *Lane
	Node     *Node
	// Length is 0 in a network without internal lanes.
	Length float64
	// Heads are the letters of traffic lights that govern the link. Most links have one or none.
	Heads []Head

	// index is the link's place in Node.Links.
	index int
	via   []*Lane
	zones []*Zone
	zoned bool
}

// A Signal is a traffic light, which may govern several nodes.
type Signal struct {
	ID string
	// Size is the number of letters in its state.
	Size  int
	Nodes []*Node
}

// A Head is one letter of a signal's state.
type Head struct {
	Signal *Signal
	Index  int
}

// Length returns the length that all the edge's lanes share.
func (e *Edge) Length() float64 { return e.Lanes[0].Length }

// LinksTo appends the links by which vehicles get from this edge to the next.
func (e *Edge) LinksTo(next *Edge, links []*Link) []*Link {
	for _, lane := range e.Lanes {
		for _, link := range lane.Links {
			if link.To.Edge == next && link.ForVehicles() {
				links = append(links, link)
			}
		}
	}
	return links
}

// LinkTo returns the lane's first link to an edge, or nil.
func (l *Lane) LinkTo(next *Edge) *Link {
	for _, link := range l.Links {
		if link.To.Edge == next && link.ForVehicles() {
			return link
		}
	}
	return nil
}

// ForVehicles reports whether the link joins two roads or tracks.
func (l *Link) ForVehicles() bool {
	return l.Node != nil && l.From.CarriesVehicles() && l.To.CarriesVehicles()
}

// CarriesVehicles reports whether the lane is part of a road or track, and not for pedestrians alone.
func (l *Lane) CarriesVehicles() bool { return l.Edge.From != nil && !l.footpath }

// Crossing returns the one that the lane lies in, or nil.
func (l *Lane) Crossing() *Crossing {
	switch {
	case l.Link != nil:
		return l.Link.Node.Crossing
	case l.Edge.within != nil:
		return l.Edge.within.Crossing
	}
	return l.Edge.Inside
}

// IsCrosswalk reports whether the link takes pedestrians across a road.
func (l *Link) IsCrosswalk() bool { return l.To.Edge.function == "crossing" }

// IsFoe reports whether two links cross or merge.
func (l *Link) IsFoe(other *Link) bool {
	return l.Node == other.Node && (marked(l.Node.foes, l, other) || marked(l.Node.foes, other, l))
}

// YieldsTo reports whether SUMO's drivers on this link, under a minor green, wait for those on the other.
func (l *Link) YieldsTo(other *Link) bool {
	return l.Node == other.Node && marked(l.Node.response, l, other)
}

func marked(table []string, row, column *Link) bool {
	if row.index >= len(table) {
		return false
	}
	bits := table[row.index]
	return column.index < len(bits) && bits[len(bits)-1-column.index] == '1'
}

// HasSignal reports whether the node has traffic lights of its own.
func (n *Node) HasSignal() bool { return strings.HasPrefix(n.Type, "traffic_light") }

// Signals returns the traffic lights that govern the node's links.
func (n *Node) Signals() []*Signal {
	var signals []*Signal
	for _, link := range n.Links {
		for _, head := range link.Heads {
			if !slices.Contains(signals, head.Signal) {
				signals = append(signals, head.Signal)
			}
		}
	}
	return signals
}

// hasFoes reports whether vehicles from two different roads can meet at the node.
func (n *Node) hasFoes() bool {
	for i, a := range n.Links {
		for _, b := range n.Links[:i] {
			if a.From.Edge != b.From.Edge && a.ForVehicles() && b.ForVehicles() && a.IsFoe(b) {
				return true
			}
		}
	}
	return false
}
