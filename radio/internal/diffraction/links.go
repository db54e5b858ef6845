package diffraction

import (
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

// Opaque is the loss in dB at which buildings stop counting. A link that cannot bear its loss is given this one.
const Opaque = 100

// An End is an antenna.
type End struct {
	At     geom.Point
	Height float64
	// Slot is that of the vehicle that carries it, or -1.
	Slot int32
}

// Links are the links from one node to some others, and what the obstacles cost them. A goroutine needs its own.
type Links struct {
	From int32
	// Ends is indexed by node, and every other array is in the order of Nodes.
	Ends                  []End
	Nodes                 []int32
	Distances, PathLosses []float32
	// Budgets has the dB that each link can lose before it is dead. Of a dead link only the sight is worked out,
	// and past the Horizon not even that.
	Budgets []float32
	Horizon float32

	kernel.Obstruction

	tracer tracer
	// These are in the order of pending.
	records []uint64
	proofs  []proof
	skyline skyline
	// witnessCheck borrows its links, and gateCheck has arrays of its own.
	witnessCheck, gateCheck kernel.GateCheck
	// places is indexed by node. It has the place in Nodes of those that are there, and anything for the rest.
	places  []int32
	fan     kernel.Fan
	runs    []kernel.Run
	sorting kernel.Sorting
	// pending has the places of the links whose buildings are still to be worked out.
	pending []int32
	// unproven has the links that the skyline leaves.
	unproven struct {
		places, nodes      []int32
		distances, budgets []float32
	}
}

// Clear sizes the losses for the Nodes, and leaves every link with a line of sight.
func (l *Links) Clear() {
	count := len(l.Nodes)
	l.Direct, l.Corner, l.Vehicles = kernel.Resized(l.Direct, count), kernel.Filled(l.Corner, count, kernel.NoCorner), kernel.Resized(l.Vehicles, count)
	l.Sights = kernel.Resized(l.Sights, count)
	clear(l.Direct)
	clear(l.Vehicles)
	clear(l.Sights)
}
