package kernel

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// A table has 32 knots in each octave of the squared distance, from 2^-8 to 2^48 square metres.
	knotShift = 23 - 5
	firstKnot = (127 - 8) << (23 - knotShift)
	spans     = 56 << (23 - knotShift)
	// Knots is the length of a table of path loss.
	Knots = spans + 1

	firstBits, lastBits = firstKnot << knotShift, (firstKnot+spans)<<knotShift - 1
)

// KnotDistance returns the distance in metres at which a table holds a knot's loss.
func KnotDistance(knot int) float64 {
	return math.Sqrt(float64(math.Float32frombits(uint32(firstKnot+knot) << knotShift)))
}

// A PathLoss finds the distance from a sender to some nodes, and its mean power there over open ground.
type PathLoss struct {
	Origin   geom.Point
	PowerDBm float32
	Nodes    []int32
	// Positions and Starts are indexed by node. A node's table of losses in dB is at its start in Tables.
	Positions []geom.Point
	Starts    []int32
	Tables    []float32

	// The results are in the order of Nodes.
	Distances, Levels []float32
}

// Run fills in the results.
func (m *PathLoss) Run() {
	m.Distances, m.Levels = Resized(m.Distances, len(m.Nodes)), Resized(m.Levels, len(m.Nodes))
	m.runFrom(m.runVector())
}

func (m *PathLoss) runFrom(first int) {
	for i := first; i < len(m.Nodes); i++ {
		node := m.Nodes[i]
		way := m.Positions[node].Sub(m.Origin)
		squared := float32(float64(way.X*way.X) + float64(way.Y*way.Y))
		bits := min(max(math.Float32bits(squared), firstBits), lastBits) - firstBits
		knot := m.Starts[node] + int32(bits>>knotShift)
		share := float32(float32(bits&constants.knotMask) * constants.perKnot)
		low, high := m.Tables[knot], m.Tables[knot+1]
		m.Levels[i] = m.PowerDBm - (low + float32((high-low)*share))
		m.Distances[i] = float32(math.Sqrt(float64(squared)))
	}
}
