package diffraction

import (
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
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

	// Direct and Corner are what buildings cost on the straight line and round a junction.
	Direct, Corner, Vehicles []float32
	Sights                   []obstacles.Sight

	search  wallSearch
	skyline skyline
	hearing kernel.Hearing
	// round is indexed by node, and is noCorner but for those touched.
	round   []float32
	touched []int32
	fan     kernel.Fan
	runs    []kernel.Run
	// pending has the places of the links still to be worked out, and sightOnly of the dead ones.
	pending, sightOnly []int32
}

// Clear sizes the losses for the Nodes, and leaves every link with a line of sight.
func (l *Links) Clear() {
	count := len(l.Nodes)
	l.Direct, l.Corner, l.Vehicles = kernel.Resized(l.Direct, count), kernel.Resized(l.Corner, count), kernel.Resized(l.Vehicles, count)
	l.Sights = kernel.Resized(l.Sights, count)
	clear(l.Direct)
	clear(l.Vehicles)
	clear(l.Sights)
	for filled := copy(l.Corner, []float32{noCorner}); filled < count; {
		filled += copy(l.Corner[filled:], l.Corner[:filled])
	}
}

// noCorner is the loss of a path that does not exist.
const noCorner = 1e9

// Loss returns what a link would lose if there were no vehicles, and what they add on the better path. The way
// round a corner avoids the vehicles on the straight line, but never does better than they alone would allow.
func (l *Links) Loss(i int) (buildings, vehicles float32) {
	direct, corner, vehicles := l.Direct[i], l.Corner[i], l.Vehicles[i]
	if corner == noCorner {
		return direct, vehicles
	}
	buildings = min(direct, corner)
	return buildings, min(vehicles, max(corner, vehicles)-buildings)
}
