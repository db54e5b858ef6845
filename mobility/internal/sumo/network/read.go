package network

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// maxLinks bounds the links of a node or a signal. SUMO's own limit for a node is 256.
const maxLinks = 1 << 12

type reader struct {
	*Network
	x     *source.XML
	nodes map[string]*Node
	edge  *Edge
	node  *Node
}

// Read reads a network.
func Read(name input.File) (*Network, error) {
	file, err := source.OpenXML(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	x := file.XML
	if x.Name() != "net" {
		return nil, file.Errorf(x.Line(), "is not a SUMO network (.net.xml): its root element is <%.40s>", x.Name())
	}
	side := strings.ToLower(x.Text("lefthand"))
	r := reader{x: x, nodes: map[string]*Node{}, Network: &Network{
		Edges: map[string]*Edge{}, Lanes: map[string]*Lane{}, Signals: map[string]*Signal{}, LeftHand: side == "true" || side == "1",
	}}
	for x.Next() {
		r.element()
	}
	if x.Err() != nil {
		return nil, x.Err()
	}
	for _, node := range r.Nodes {
		r.finish(node)
	}
	return r.Network, nil
}

func (r *reader) element() {
	switch x := r.x; x.Name() {
	case "edge":
		r.edge = &Edge{ID: x.Text("id"), function: x.Text("function")}
		if x.Raw("from") != nil && x.Raw("to") != nil {
			r.edge.From, r.edge.To = r.nodeNamed(x.Text("from")), r.nodeNamed(x.Text("to"))
		}
	case "lane":
		r.lane()
	case "junction":
		if r.node = nil; x.Text("type") != "internal" {
			r.node = r.nodeNamed(x.Text("id"))
			r.node.Type, r.node.Centre = x.Text("type"), geom.Point{X: x.Number("x"), Y: x.Number("y")}
			r.node.incoming = strings.Fields(x.Text("incLanes"))
			r.Nodes = append(r.Nodes, r.node)
		}
	case "request":
		if r.node != nil {
			r.node.foes, r.node.response = append(r.node.foes, x.Text("foes")), append(r.node.response, x.Text("response"))
		}
	case "connection":
		r.connection()
	case "roundabout":
		for id := range strings.FieldsSeq(x.Text("nodes")) {
			r.nodeNamed(id).Roundabout = true
		}
	}
}

func (r *reader) nodeNamed(id string) *Node {
	if r.nodes[id] == nil {
		r.nodes[id] = &Node{ID: id}
	}
	return r.nodes[id]
}

func (r *reader) lane() {
	x := r.x
	if r.edge == nil {
		x.Failf("<lane> stands outside any <edge>")
		return
	}
	lane := &Lane{
		ID: x.Text("id"), Edge: r.edge, Index: len(r.edge.Lanes), Length: x.Number("length"), Speed: x.Number("speed"),
		footpath: x.Text("allow") == "pedestrian" || x.Text("disallow") == "all",
	}
	name := []byte("shape")
	for point := range bytes.FieldsSeq(x.Raw("shape")) {
		east, rest, _ := bytes.Cut(point, []byte(","))
		north, _, _ := bytes.Cut(rest, []byte(","))
		lane.Shape = append(lane.Shape, geom.Point{
			X: x.NumberOf(source.Attribute{Name: name, Value: east}), Y: x.NumberOf(source.Attribute{Name: name, Value: north}),
		})
	}
	if lane.Shape = slices.Compact(lane.Shape); len(lane.Shape) == 0 {
		x.Failf("the lane %.60q has no shape", lane.ID)
	}
	r.edge.Lanes, r.Lanes[lane.ID], r.Edges[r.edge.ID] = append(r.edge.Lanes, lane), lane, r.edge
	r.HasInternalLanes = r.HasInternalLanes || r.edge.function == "internal"
}

// laneOf returns the lane that a connection's two attributes name.
func (r *reader) laneOf(edgeKey, laneKey string) *Lane {
	edge := r.Edges[r.x.Text(edgeKey)]
	index, err := strconv.Atoi(r.x.Text(laneKey))
	if edge == nil || err != nil || index < 0 || index >= len(edge.Lanes) {
		r.x.Failf("the connection's %s and %s name no lane of the network", edgeKey, laneKey)
		return nil
	}
	return edge.Lanes[index]
}

func (r *reader) connection() {
	x := r.x
	link := &Link{From: r.laneOf("from", "fromLane"), To: r.laneOf("to", "toLane")}
	if x.Err() != nil {
		return
	}
	if via := r.Lanes[x.Text("via")]; via != nil {
		link.via = []*Lane{via}
	}
	// A link that its signal leaves alone has the index -1.
	if index, err := strconv.Atoi(x.Text("linkIndex")); err == nil && index >= 0 && index < maxLinks && x.Text("tl") != "" {
		id := x.Text("tl")
		if r.Signals[id] == nil {
			r.Signals[id] = &Signal{ID: id}
		}
		signal := r.Signals[id]
		signal.Size, link.Heads = max(signal.Size, index+1), []Head{{signal, index}}
	}
	link.From.Links = append(link.From.Links, link)
}

// finish numbers a node's links as SUMO does: lane by lane, and without those that only lead along the pavement.
func (r *reader) finish(node *Node) {
	for _, id := range node.incoming {
		lane := r.Lanes[id]
		if lane == nil {
			continue
		}
		if lane.Edge.function == "walkingarea" {
			lane.Edge.within = node
		}
		for _, link := range lane.Links {
			to := link.To.Edge.function
			if link.IsCrosswalk() {
				link.To.Edge.within = node
			}
			if link.Node != nil || to == "walkingarea" || lane.Edge.function == "walkingarea" && to != "crossing" {
				continue
			}
			link.Node, link.index = node, len(node.Links)
			node.Links = append(node.Links, link)
			link.followInternalLanes()
		}
	}
	for _, signal := range node.Signals() {
		signal.Nodes = append(signal.Nodes, node)
	}
}

// followInternalLanes strings the link's lanes together, and takes over any second signal along them.
func (l *Link) followInternalLanes() {
	if l.IsCrosswalk() {
		for _, onward := range l.To.Links {
			l.Heads = append(l.Heads, onward.Heads...)
		}
	}
	for i := 0; i < len(l.via) && l.via[i].Link == nil; i++ {
		lane := l.via[i]
		lane.Link, lane.Offset = l, l.Length
		l.Length += lane.Length
		for _, onward := range lane.Links {
			l.via, l.Heads = append(l.via, onward.via...), append(l.Heads, onward.Heads...)
		}
	}
}
