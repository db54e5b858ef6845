package kernel

// A Gate is x and y of two vertices of one building, far apart. A link that passes well between them cuts the building.
type Gate [4]float32

// Gates are those of a map. Building b, counted from 1, has the gates 2b and 2b + 1. The first two are empty.
type Gates struct {
	List []Gate
	// A link passes a gate if each vertex lies beside it, at an h with h² > Depth·d1·d2/(d1 + d2) + LeastSquare.
	// The building then costs it at least Loss.
	Depth, LeastSquare, Loss float32
}

// A Post is an antenna among the gates.
type Post struct {
	X, Y float32
	// Beside is the building that it stands too close to for that one's gates to count, or 0, or BesideMany.
	Beside int32
}

// BesideMany says that no gate counts for a post.
const BesideMany = -1

// Passes reports whether the link between two posts, which has some length, passes a gate.
func (g *Gates) Passes(gate int32, from, to Post, length float32) bool {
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

// A Hearing counts how many of its witnesses each link from one sender still passes.
type Hearing struct {
	Gates
	Sender Post
	// Posts is indexed by node, and the other arrays are in the order of Nodes.
	Posts     []Post
	Nodes     []int32
	Distances []float32
	Witnesses []Witnesses

	// Passed is the result.
	Passed []uint8
}

// Run fills in the result, reusing its array.
func (h *Hearing) Run() {
	if h.Passed = Resized(h.Passed, len(h.Nodes)); !h.runVector() {
		h.runEach()
	}
}

func (h *Hearing) runEach() {
	for i, node := range h.Nodes {
		h.Passed[i] = 0
		for w := h.Witnesses[i]; w != 0; w = w.Rest() {
			h.Passed[i] += uint8(One(h.Passes(w.First(), h.Sender, h.Posts[node], h.Distances[i])))
		}
	}
}
