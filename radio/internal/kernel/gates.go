package kernel

import "math/bits"

// A Gate is x and y of two vertices of one building, far apart. A link that passes well between them cuts the building.
type Gate [4]float32

// Gates are those of a map. Building b, counted from 1, has the gates 2b and 2b + 1. The first two are empty.
type Gates struct {
	List []Gate
	// A link passes a gate if each vertex lies beside it, at an h with h² > Depth·d1·d2/(d1 + d2) + LeastSquare.
	// The building then costs it at least Loss.
	Depth, LeastSquare, Loss float32
}

// LossOf returns at least what a link loses that passes so many gates. For none it is under any budget.
func (g *Gates) LossOf(passed int) float32 {
	return [...]float32{float32(passed) * g.Loss, constants.lowest}[One(passed == 0)]
}

// A Post is an antenna among the gates.
type Post struct {
	X, Y float32
	// Beside is the building that it stands too close to for that one's gates to count, or 0, or BesideMany.
	Beside int32
	_      int32
}

// BesideMany says that no gate counts for a post.
const BesideMany = -1

// passes reports whether the link between two posts, which has some length, passes a gate.
func (g *Gates) passes(gate int32, from, to Post, length float32) bool {
	if building := gate / 2; from.Beside == building || to.Beside == building || from.Beside|to.Beside < 0 {
		return false
	}
	wayX, wayY, ends := to.X-from.X, to.Y-from.Y, &g.List[gate]
	square := float32(length * length)
	least := float32(float32(g.LeastSquare*square) * length)
	var sides [2]float32
	for i := range sides {
		// All lengths here are multiplied by that of the link.
		x, y := ends[2*i]-from.X, ends[2*i+1]-from.Y
		along, left := float32(wayX*x)+float32(wayY*y), float32(wayX*y)-float32(wayY*x)
		room := float32(along * (square - along))
		if sides[i] = left; !(room > 0 && float32(float32(left*left)*length) > float32(g.Depth*room)+least) {
			return false
		}
	}
	return (sides[0] < 0) != (sides[1] < 0)
}

// Witnesses are up to three gates of buildings that killed a link, and most likely still do.
type Witnesses uint64

const witnessBits = 21

// With makes a gate the first witness. One past the numbers that fit is left out.
func (w Witnesses) With(gate int32) Witnesses {
	if gate >= 1<<witnessBits {
		return w
	}
	return (w<<witnessBits | Witnesses(gate)) & (1<<(3*witnessBits) - 1)
}

// First returns the first gate, or 0.
func (w Witnesses) First() int32 { return int32(w & (1<<witnessBits - 1)) }

// Rest returns the others.
func (w Witnesses) Rest() Witnesses { return w >> witnessBits }

// A GateCheck finds which of its witnesses each link from one sender still passes.
type GateCheck struct {
	Gates
	Sender Post
	// Posts is indexed by node, and the other arrays are in the order of Nodes.
	Posts     []Post
	Nodes     []int32
	Distances []float32
	Witnesses []Witnesses

	// Passed has bit k set if witness k is passed. Losses is at least what those cost, or else under any budget.
	Passed []int32
	Losses []float32
}

// Run fills in the results, reusing their arrays.
func (h *GateCheck) Run() {
	h.Passed, h.Losses = Resized(h.Passed, len(h.Nodes)), Resized(h.Losses, len(h.Nodes))
	h.runFrom(h.runVector())
}

func (h *GateCheck) runFrom(first int) {
	for i := first; i < len(h.Nodes); i++ {
		passed := 0
		for w, k := h.Witnesses[i], 0; w != 0; w, k = w.Rest(), k+1 {
			passed |= One(h.passes(w.First(), h.Sender, h.Posts[h.Nodes[i]], h.Distances[i])) << k
		}
		h.Passed[i], h.Losses[i] = int32(passed), h.LossOf(bits.OnesCount(uint(passed)))
	}
}
