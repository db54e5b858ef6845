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
	// These have an entry for each pair of nodes. A witness is only a hint, so it may be that of another pair.
	records, witnesses []atomic.Uint64
	// skylineFrom is the least number of links for which a skyline is drawn.
	skylineFrom int
	// posts is indexed by node.
	posts []kernel.Post
	// step counts the calls of Step, and movedAt has, for each node, the step of its last move.
	step    uint32
	movedAt []uint32
}

// A pair's record holds, from its lowest bits up: the loss, whole, blocked, the step, and which pair it is.
const (
	// pairBits bounds the memory of the pairs, at 32 MB. A larger fleet shares the entries.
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
	count := uint(len(b.movedAt))
	if size := 1 << min(bits.Len(count*(count+1)/2), pairBits); size > len(b.records) {
		b.records, b.witnesses = make([]atomic.Uint64, size), make([]atomic.Uint64, size)
	}
	roster.Put(&b.posts, node, b.walls.post(at))
	b.corners.locate(node, at, b.posts[node])
}

// Settle must come after each round of moves.
func (b *Buildings) Settle() { b.corners.listTraffic() }

// Obstruct sets the links' Direct and Corner losses, and marks those behind a building. Most links of a town are dead,
// so it first tries two cheap proofs of that, and works out only the links that are left.
func (b *Buildings) Obstruct(l *Links) {
	b.checkSkyline(l)
	b.checkWitnesses(l)
	for _, i := range l.pending {
		record := b.between(min(l.From, l.Nodes[i]), max(l.From, l.Nodes[i]), l.Budgets[i], l)
		direct := lossOf(record)
		l.Direct[i] = [...]float32{direct, Opaque}[kernel.One(direct > l.Budgets[i])]
		l.Sights[i] = max(l.Sights[i], obstacles.Sight(record/blockedBit&1)*obstacles.BehindBuilding)
	}
	b.corners.obstruct(l)
}

// dismiss marks a link as dead, and returns 0, if it passes enough gates for that. Else it returns 1.
func (l *Links) dismiss(i, passed int, gateLoss float32) int {
	dead := kernel.One(passed > 0) & kernel.One(float32(passed)*gateLoss > l.Budgets[i])
	l.Direct[i], l.Sights[i] = float32(dead*Opaque), max(l.Sights[i], obstacles.Sight(dead)*obstacles.BehindBuilding)
	return 1 - dead
}

func (b *Buildings) checkSkyline(l *Links) {
	pending, left, from := kernel.Resized(l.pending, len(l.Nodes)), 0, b.posts[l.From]
	drawn := len(l.Nodes) >= b.skylineFrom && from.Beside != kernel.BesideMany
	if drawn {
		l.skyline.draw(b.walls, l.Ends[l.From].At, from, len(l.Nodes))
	}
	for i, node := range l.Nodes {
		open := kernel.One(l.Budgets[i] >= 0) | kernel.One(l.Distances[i] <= l.Horizon)
		if to := &b.posts[node]; drawn {
			open &= l.dismiss(i, l.skyline.passed(to.X-from.X, to.Y-from.Y, l.Distances[i]), b.walls.gates.Loss)
		}
		pending[left] = int32(i)
		left += open
	}
	l.pending = pending[:left]
}

func (b *Buildings) checkWitnesses(l *Links) {
	h, count, mask, left := &l.hearing, len(l.pending), uint64(len(b.witnesses)-1), 0
	h.Gates, h.Sender, h.Posts = b.walls.gates, b.posts[l.From], b.posts
	h.Nodes, h.Distances, h.Witnesses = kernel.Resized(h.Nodes, count), kernel.Resized(h.Distances, count), kernel.Resized(h.Witnesses, count)
	for j, i := range l.pending {
		node := l.Nodes[i]
		h.Nodes[j], h.Distances[j], h.Witnesses[j] = node, l.Distances[i], kernel.Witnesses(b.witnesses[pairOf(l.From, node)&mask].Load())
	}
	h.Run()
	for j, i := range l.pending {
		l.pending[left] = i
		left += l.dismiss(int(i), int(h.Passed[j]), h.Loss)
	}
	l.pending = l.pending[:left]
}

func pairOf(a, b roster.Node) uint64 {
	high := uint64(max(a, b))
	return high*(high+1)/2 + uint64(min(a, b))
}

func lossOf(record uint64) float32 { return float32(record&(wholeBit-1)) * (1.0 / stepsPerDB) }

// between returns the record of two nodes, whose loss is whole or else over the budget.
func (b *Buildings) between(low, high roster.Node, budget float32, l *Links) uint64 {
	entry, owner := pairOf(low, high)&uint64(len(b.records)-1), pairOf(low, high)>>bits.TrailingZeros(uint(len(b.records)))
	record := b.records[entry].Load()
	if record>>ownerShift == owner && uint32(record>>stepShift&maxStep) >= max(b.movedAt[low], b.movedAt[high]) &&
		(record&wholeBit != 0 || lossOf(record) > budget) {
		return record
	}
	// The margin keeps the loss over the budget once it is rounded down.
	r, limit := newRay(l.Ends[low].At, l.Ends[high].At), clamp(float64(budget), 0, Opaque)+2.0/stepsPerDB
	known := kernel.Witnesses(b.witnesses[entry].Load())
	c, dead := b.walls.recall(&r, known, limit)
	if !dead {
		var found kernel.Witnesses
		if c, found = b.walls.search(&r, b.posts[low], b.posts[high], limit, &l.search); found != known {
			b.witnesses[entry].Store(uint64(found))
		}
	}
	record = owner<<ownerShift | uint64(b.step)<<stepShift | uint64(clamp(c.loss(), 0, Opaque)*stepsPerDB)
	if c.whole || c.loss() >= Opaque {
		record |= wholeBit
	}
	if c.blocked {
		record |= blockedBit
	}
	b.records[entry].Store(record)
	return record
}

// CornerPath describes the best way round a junction for the first of some links, or returns nil if there is none.
func (b *Buildings) CornerPath(l *Links) *obstacles.Corner {
	if l.Corner[0] >= Opaque {
		return nil
	}
	return b.corners.describe(l.From, l.Nodes[0], float64(l.Corner[0]))
}
