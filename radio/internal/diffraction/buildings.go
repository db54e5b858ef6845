package diffraction

import (
	"math/bits"
	"sync/atomic"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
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

// A pair's record holds, from its lowest bits up: the loss, whole, blocked, the step, and which pair it is.
const (
	// pairBits bounds the memory of the records and the witnesses, at 48 MB. A larger fleet shares the entries.
	pairBits = 21

	stepsPerDB            = 512
	wholeBit, blockedBit  = 1 << 16, 1 << 17
	stepShift, ownerShift = 18, 42
	maxStep               = 1<<(ownerShift-stepShift) - 1
)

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
		size := 1 << min(bits.Len(b.rowLength*(b.rowLength+1)/2), pairBits)
		b.records, b.witnesses = make([]atomic.Uint64, size), make([]atomic.Uint64, 2*size)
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

// Expect starts fetching what the links from a node will need.
func (b *Buildings) Expect(from roster.Node) {
	first := int(uint(from) * b.rowLength & uint(len(b.witnesses)-1))
	prefetch.Row(b.witnesses[first:min(first+len(b.posts), len(b.witnesses))])
}

func (b *Buildings) checkSkyline(l *Links) {
	count, left, from, u := len(l.Nodes), 0, b.posts[l.From], &l.unproven
	l.skyline.draw(b.walls, l.Ends[l.From].At, from, count)
	places, budgets, distances := kernel.Resized(u.places, count), l.Budgets[:count], l.Distances[:count]
	for i, node := range l.Nodes {
		to := &b.posts[node]
		places[left] = int32(i)
		left += kernel.One(b.walls.gates.LossOf(l.skyline.passed(to.X-from.X, to.Y-from.Y, distances[i])) <= budgets[i])
	}
	u.places, u.nodes, u.distances, u.budgets = places[:left], kernel.Resized(u.nodes, left), kernel.Resized(u.distances, left), kernel.Resized(u.budgets, left)
	for j, i := range u.places {
		u.nodes[j], u.distances[j], u.budgets[j] = l.Nodes[i], distances[i], budgets[i]
	}
}

func (b *Buildings) witnessesOf(from, to roster.Node) *atomic.Uint64 {
	return &b.witnesses[(uint(from)*b.rowLength+uint(to))&uint(len(b.witnesses)-1)]
}

// checkWitnesses leaves pending the places, among some links, of those that their witnesses do not kill.
func (b *Buildings) checkWitnesses(l *Links, nodes []roster.Node, distances, budgets []float32) {
	h := &l.hearing
	witnesses, table, first := kernel.Resized(h.Witnesses, len(nodes)), b.witnesses, uint(l.From)*b.rowLength
	for j, node := range nodes {
		witnesses[j] = kernel.Witnesses(table[(first+uint(node))&uint(len(table)-1)].Load())
	}
	h.Gates, h.Sender, h.Posts, h.Nodes, h.Distances, h.Witnesses = b.walls.gates, b.posts[l.From], b.posts, nodes, distances, witnesses
	h.Run()
	l.pending = kernel.AtMost(h.Losses, budgets, l.pending)
}

// recordOf returns the entry of two nodes, and the mark that tells their record from others' there.
func (b *Buildings) recordOf(from, to roster.Node) (entry *atomic.Uint64, owner uint64) {
	high := uint64(max(from, to))
	pair := high*(high+1)/2 + uint64(min(from, to))
	return &b.records[pair&uint64(len(b.records)-1)], pair >> bits.TrailingZeros(uint(len(b.records)))
}

func lossOf(record uint64) float32 { return float32(record&(wholeBit-1)) * (1.0 / stepsPerDB) }

// apply gives a link the loss and the sight of a record.
func (l *Links) apply(i int32, record uint64) {
	loss := lossOf(record)
	l.Direct[i] = [...]float32{loss, Opaque}[kernel.One(loss > l.Budgets[i])]
	l.Sights[i] = obstacles.Sight(record/blockedBit&1) * obstacles.BehindBuilding
}

func (b *Buildings) checkRecords(l *Links) {
	left, movedAt := 0, b.movedAt[l.From]
	// A short loop fetches many records at once.
	l.records = kernel.Resized(l.records, len(l.pending))
	for j, i := range l.pending {
		entry, owner := b.recordOf(l.From, l.Nodes[i])
		l.records[j] = entry.Load() ^ owner<<ownerShift
	}
	for j, i := range l.pending {
		node, budget, record := l.Nodes[i], l.Budgets[i], l.records[j]
		current := kernel.One(record>>ownerShift == 0) & kernel.One(uint32(record>>stepShift&maxStep) >= max(movedAt, b.movedAt[node]))
		usable := current & (int(record/wholeBit&1) | kernel.One(lossOf(record) > budget))
		l.apply(i, record&-uint64(usable))
		l.pending[left] = i
		left += (kernel.One(budget >= 0) | kernel.One(l.Distances[i] <= l.Horizon)) &^ usable
	}
	l.pending = l.pending[:left]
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
		}
		entry, owner := b.recordOf(l.From, node)
		entry.Store(owner<<ownerShift | uint64(b.step)<<stepShift | record)
		l.apply(i, record)
		if known := b.witnessesOf(l.From, node); proof.dead && known.Load() != uint64(proof.witnesses) {
			known.Store(uint64(proof.witnesses))
			b.witnessesOf(node, l.From).Store(uint64(proof.witnesses))
		}
	}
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
	h, segments := &l.gateHearing, met.Segments[:count]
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

// CornerPath describes the best way round a junction for the first of some links, or returns nil if there is none.
func (b *Buildings) CornerPath(l *Links) *obstacles.Corner {
	if l.Corner[0] >= Opaque {
		return nil
	}
	return b.corners.describe(l.From, l.Nodes[0], float64(l.Corner[0]))
}
