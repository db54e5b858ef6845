package diffraction

import (
	"math/bits"
	"sync/atomic"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// Buildings gives the loss that a map's buildings add to links. Several goroutines may call Obstruct at once.
//
// It remembers the last cut between each two nodes. That serves the way back, and both ways for as long as the nodes
// stand still. What it remembers saves time but never changes a result.
type Buildings struct {
	walls   *walls
	corners *corners
	// records has an entry for each pair of nodes.
	records []atomic.Uint64
	// witnesses has a row for each sender. A witness is only a hint, so it may be that of another link.
	witnesses []atomic.Uint64
	rowLength uint
	// skylineFrom is the least number of links for which a skyline is drawn.
	skylineFrom int
	// posts is indexed by node.
	posts []kernel.Post
	// step counts the calls of Step, and movedAt has, for each node, the step of its last move.
	step    uint32
	movedAt []uint32
	// moved lists the nodes of this round of moves, and places where they are, as rays of no length.
	moved  []roster.Node
	places []ray
	sieve  kernel.Sieve
}

// These bound the memory at 48 MB. Past them, and past a node's usual number of links that need a record, entries are shared.
const mostRecords, mostWitnesses, recordsPerNode = 1 << 21, 1 << 22, 100

// NewBuildings returns the model of a scene's buildings.
func NewBuildings(s *obstacles.CornerSettings, scene *emu.Sim, wavelength float64) *Buildings {
	b := &Buildings{skylineFrom: leastSkylineLinks, walls: newWalls(scene.Map.Buildings, s.PerWall, s.PerMetre, wavelength)}
	b.corners = newCorners(scene, b.walls, wavelength, s.Suburban)
	return b
}

// Step must come before each round of moves.
func (b *Buildings) Step() {
	if b.step++; b.step > maxStep {
		b.step = 1
		clear(b.records)
		for node := range b.movedAt {
			b.movedAt[node] = b.step
		}
	}
}

// Move puts a node in a place.
func (b *Buildings) Move(node roster.Node, at geom.Point) {
	roster.Put(&b.movedAt, node, b.step)
	roster.Put(&b.posts, node, kernel.Post{})
	b.moved, b.places = append(b.moved, node), append(b.places, newRay(at, at))
}

// Settle must come after each round of moves, in which no node may have moved twice.
func (b *Buildings) Settle() {
	if count := uint(len(b.posts)); count > b.rowLength {
		b.rowLength = count + count/4
		b.records = make([]atomic.Uint64, 1<<bits.Len(min(b.rowLength*min(b.rowLength/2, recordsPerNode), mostRecords-1)))
		b.witnesses = make([]atomic.Uint64, 1<<bits.Len(min(b.rowLength*b.rowLength, mostWitnesses-1)))
	}
	b.walls.placePosts(b.moved, b.places, b.posts, &b.sieve)
	b.corners.locate(b.moved, b.places)
	b.moved, b.places = b.moved[:0], b.places[:0]
}

// Obstruct sets the links' Direct and Corner losses, and marks those behind a building. Most links of a town are dead,
// so it first tries cheap proofs of that. Each stage leaves pending the links that it could not settle.
func (b *Buildings) Obstruct(l *Links) {
	count := len(l.Nodes)
	l.Direct, l.Sights = kernel.Filled(l.Direct, count, Opaque), kernel.Filled(l.Sights, count, obstacles.BehindBuilding)
	if count < b.skylineFrom || b.posts[l.From].Beside == kernel.BesideMany {
		b.checkWitnesses(l, l.Nodes, l.Distances, l.Budgets)
	} else {
		b.checkSkyline(l)
		u := &l.unproven
		b.checkWitnesses(l, u.nodes, u.distances, u.budgets)
		for j, i := range l.pending {
			l.pending[j] = u.places[i]
		}
	}
	b.checkRecords(l)
	b.trace(l)
	b.corners.obstruct(l)
}

// trace works out the pending links. A ray runs from the lower node, so that both ways give the same bits.
func (b *Buildings) trace(l *Links) {
	t := &l.tracer
	t.rays = kernel.Resized(t.rays, len(l.pending))
	for j, i := range l.pending {
		t.rays[j] = newRay(l.Ends[min(l.From, l.Nodes[i])].At, l.Ends[max(l.From, l.Nodes[i])].At)
	}
	b.walls.trace(t, b.passGates(l, b.walls.meet(t)))
	for j, i := range l.pending {
		c, proof, node := &t.cuts[j], &l.proofs[j], l.Nodes[i]
		record := uint64(clamp(c.loss(), 0, Opaque)*stepsPerDB) | wholeBit | uint64(c.blocked)*blockedBit
		if proof.dead {
			record = uint64(clamp(float64(proof.loss), 0, Opaque)*stepsPerDB) | uint64(kernel.One(proof.loss >= Opaque))*wholeBit | blockedBit
			b.witnesses[b.witnessesOf(l.From, node)].Store(uint64(proof.witnesses))
		}
		entry, owner := b.recordOf(l.From, node)
		entry.Store(owner<<ownerShift | uint64(b.step)<<stepShift | record)
		l.apply(i, record)
	}
}

// CornerPath describes the best way round a junction for the first of some links, or returns nil if there is none.
func (b *Buildings) CornerPath(l *Links) *obstacles.Corner {
	if l.Corner[0] >= Opaque {
		return nil
	}
	return b.corners.describe(l.From, l.Nodes[0], float64(l.Corner[0]))
}
