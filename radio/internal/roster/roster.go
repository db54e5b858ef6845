// Package roster keeps the nodes that are on the air in flat arrays, and finds those near a sender.
package roster

import (
	"math/rand/v2"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Node indexes a Roster's arrays. It stands for one spell of one vehicle on the air.
type Node = int32

// A Roster lists the nodes of one channel.
type Roster struct {
	// Vehicles and OnAir still describe a node for a while after it has gone, for the frames then in flight.
	Vehicles []*emu.Vehicle
	OnAir    []bool
	// Positions are up to date after Near or Refresh.
	Positions []geom.Point

	sim    *emu.Sim
	linger emu.Time
	bySlot []Node
	count  int
	gone   []departure

	fresh  bool
	layout uint64
	grid   geom.Grid
	// The grid holds points, each of which is the position of the node at the same place in listed.
	points []geom.Point
	listed []Node
	// sorted is every node, in the grid's order, and rank is each node's place in it.
	sorted []Node
	rank   []int32
}

type departure struct {
	node Node
	at   emu.Time
}

// New returns an empty roster for a channel whose frames last at most linger.
func New(sim *emu.Sim, linger emu.Time) *Roster { return &Roster{sim: sim, linger: linger} }

// Put sets an element of an array that is indexed by node, and grows the array if it must.
func Put[T any](array *[]T, node Node, value T) {
	if missing := int(node) + 1 - len(*array); missing > 0 {
		*array = append(*array, make([]T, missing)...)
	}
	(*array)[node] = value
}

// Join adds a vehicle that has come on the air.
func (r *Roster) Join(v *emu.Vehicle) Node {
	node := Node(len(r.Vehicles))
	if len(r.gone) > 0 && r.Forgotten(r.gone[0].at) {
		node, r.gone = r.gone[0].node, r.gone[1:]
	}
	Put(&r.Vehicles, node, v)
	Put(&r.OnAir, node, true)
	Put(&r.Positions, node, v.Position)
	Put(&r.rank, node, 0)
	Put(&r.bySlot, Node(v.Slot), node)
	r.count++
	r.fresh = false
	return node
}

// Leave removes a vehicle that has gone off the air.
func (r *Roster) Leave(v *emu.Vehicle) Node {
	node := r.Of(v)
	r.OnAir[node] = false
	r.gone = append(r.gone, departure{node, r.sim.Now()})
	r.count--
	r.fresh = false
	return node
}

// Stream returns the random stream for a vehicle's spell on the air that starts now.
func (r *Roster) Stream(v *emu.Vehicle) *rand.Rand {
	return r.sim.Stream("radio/"+strconv.FormatInt(int64(r.sim.Now()), 10), v.Name)
}

// Forgotten reports whether every frame that was in flight at a past time has ended.
func (r *Roster) Forgotten(at emu.Time) bool { return r.sim.Now()-at > r.linger }

// Count returns how many nodes are on the air.
func (r *Roster) Count() int { return r.count }

// Of returns the node of a vehicle that is on the air.
func (r *Roster) Of(v *emu.Vehicle) Node { return r.bySlot[v.Slot] }

// Addressee returns the node that a unicast frame is meant for, if that is on the air and not the sender.
func (r *Roster) Addressee(frame *emu.Frame) (Node, bool) {
	if v := r.sim.Vehicle(frame.To); v != nil && v != frame.From && v.OnAir() {
		return r.Of(v), true
	}
	return 0, false
}

// Missed returns the fate of a frame that would have reached a node, had that not gone off the air meanwhile.
func (r *Roster) Missed(node Node) emu.Fate {
	if r.Vehicles[node].Present() {
		return emu.LostChannel
	}
	return emu.LostRange
}

// Refresh brings Positions up to date.
func (r *Roster) Refresh() {
	if r.fresh && r.layout == r.sim.Layout() {
		return
	}
	moved := !r.fresh
	r.fresh, r.layout = true, r.sim.Layout()
	r.points, r.listed = r.points[:0], r.listed[:0]
	for node, v := range r.Vehicles {
		if r.OnAir[node] {
			moved = moved || v.Position != r.Positions[node]
			r.Positions[node] = v.Position
			r.points, r.listed = append(r.points, v.Position), append(r.listed, Node(node))
		}
	}
	if !moved {
		return
	}
	r.grid.Reset(r.points)
	r.sorted = r.sorted[:0]
	for rank, i := range r.grid.Order() {
		r.sorted, r.rank[r.listed[i]] = append(r.sorted, r.listed[i]), int32(rank)
	}
}

// Near overwrites found with the other nodes within a radius of one, and perhaps some farther away.
// Nodes that lie close together come together, in an order that does not depend on the radius.
func (r *Roster) Near(from Node, radius float64, found []Node) []Node {
	r.Refresh()
	return r.Listed(from, radius, found)
}

// Listed is Near as of the last Refresh. It writes nothing to the roster, so several goroutines may call it at once.
func (r *Roster) Listed(from Node, radius float64, found []Node) []Node {
	found = found[:0]
	own := r.rank[from]
	for first, next := range r.grid.Spans(geom.Rect{Min: r.Positions[from], Max: r.Positions[from]}.Grow(radius)) {
		if first <= own && own < next {
			found, first = append(found, r.sorted[first:own]...), own+1
		}
		found = append(found, r.sorted[first:next]...)
	}
	return found
}

// Deliver calls Sim.Deliver for each of some nodes.
func (r *Roster) Deliver(frame *emu.Frame, to []Node) {
	for _, node := range to {
		r.sim.Deliver(frame, r.Vehicles[node])
	}
}
