package diffraction

import (
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A gate is a diagonal of a building, and a link that passes one loses at least two walls (see kernel.Gates).
// A link's witnesses are the gates that last proved it dead. Vehicles move little in a step, so they usually do so again.

// witnessesOf returns the place of a link's witnesses.
func (b *Buildings) witnessesOf(from, to roster.Node) int {
	return int((uint(from)*b.rowLength + uint(to)) & uint(len(b.witnesses)-1))
}

// Expect starts fetching what the links from a node will need.
func (b *Buildings) Expect(from roster.Node) {
	first := b.witnessesOf(from, 0)
	prefetch.Row(b.witnesses[first:min(first+len(b.posts), len(b.witnesses))])
}

// checkWitnesses leaves pending the places, among some links, of those that their witnesses do not kill.
func (b *Buildings) checkWitnesses(l *Links, nodes []roster.Node, distances, budgets []float32) {
	h := &l.witnessCheck
	witnesses, table, first := kernel.Resized(h.Witnesses, len(nodes)), b.witnesses, uint(l.From)*b.rowLength
	for j, node := range nodes {
		witnesses[j] = kernel.Witnesses(table[(first+uint(node))&uint(len(table)-1)].Load())
	}
	h.Gates, h.Sender, h.Posts, h.Nodes, h.Distances, h.Witnesses = b.walls.gates, b.posts[l.From], b.posts, nodes, distances, witnesses
	h.Run()
	l.pending = kernel.AtMost(h.Losses, budgets, l.pending)
}

// A proof is the gates that a link passes: at least what they cost it, and the last few.
type proof struct {
	loss      float32
	dead      bool
	witnesses kernel.Witnesses
}

// passGates sets the proofs of the pending links, and returns the meetings of those that are not yet known to be dead.
func (b *Buildings) passGates(l *Links, met kernel.Meetings) kernel.Meetings {
	count := len(met.Boxes)
	h, segments := &l.gateCheck, met.Segments[:count]
	h.Gates, h.Sender, h.Posts = b.walls.gates, b.posts[l.From], b.posts
	h.Nodes, h.Distances, h.Witnesses = kernel.Resized(h.Nodes, count), kernel.Resized(h.Distances, count), kernel.Resized(h.Witnesses, count)
	for k, building := range met.Boxes {
		i := l.pending[segments[k]]
		h.Nodes[k], h.Distances[k], h.Witnesses[k] = l.Nodes[i], l.Distances[i], kernel.Witnesses(0).With(2*building+3).With(2*building+2)
	}
	h.Run()
	l.proofs = kernel.Resized(l.proofs, len(l.pending))
	clear(l.proofs)
	for k, building := range met.Boxes {
		p, passed := &l.proofs[segments[k]], kernel.One(h.Passed[k] != 0)
		p.loss += float32(passed) * h.Loss
		p.witnesses = [...]kernel.Witnesses{p.witnesses, p.witnesses.With(2*building + 3 - h.Passed[k]&1)}[passed]
	}
	for j, i := range l.pending {
		// The margin keeps the loss over the budget once it is rounded down.
		l.proofs[j].dead = float64(l.proofs[j].loss) > clamp(float64(l.Budgets[i]), 0, Opaque)+2.0/stepsPerDB
	}
	left := 0
	for k, building := range met.Boxes {
		j := segments[k]
		segments[left], met.Boxes[left] = j, building
		left += kernel.One(!l.proofs[j].dead)
	}
	return kernel.Meetings{Segments: segments[:left], Boxes: met.Boxes[:left]}
}
