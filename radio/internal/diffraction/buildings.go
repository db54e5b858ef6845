package diffraction

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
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
	pairs   []pair
	// step counts the calls of Step, and movedAt has, for each node, the step of its last move.
	step    uint32
	movedAt []uint32
}

// A pair's record holds, from its lowest bits up: the loss, whole, blocked, the step, and which pair it is.
type pair struct{ record, witnesses atomic.Uint64 }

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
	b := &Buildings{walls: newWalls(scene.Map.Buildings, s.PerWall, s.PerMetre, wavelength)}
	b.corners = newCorners(scene, b.walls, s.Suburban)
	return b
}

// Step must come before each round of moves.
func (b *Buildings) Step() {
	if b.step++; b.step > maxStep {
		b.step, b.pairs = 1, make([]pair, len(b.pairs))
		for node := range b.movedAt {
			b.movedAt[node] = b.step
		}
	}
}

// Move puts a node in a place.
func (b *Buildings) Move(node roster.Node, at geom.Point) {
	roster.Put(&b.movedAt, node, b.step)
	count := uint(len(b.movedAt))
	if size := 1 << min(bits.Len(count*(count+1)/2), pairBits); size > len(b.pairs) {
		b.pairs = make([]pair, size)
	}
	b.corners.locate(node, at)
}

// Obstruct sets the links' Direct and Corner losses, given the path loss of each, and marks those behind a building.
func (b *Buildings) Obstruct(l *Links, pathLoss func(i int) float64) {
	b.corners.lookFrom(l)
	for i, node := range l.Nodes {
		budget := l.Budgets[i]
		if budget < 0 && l.Distances[i] > l.Horizon {
			continue
		}
		record := b.between(min(l.From, node), max(l.From, node), min(budget, Opaque), l)
		if l.Direct[i] = lossOf(record); l.Direct[i] > budget {
			l.Direct[i] = Opaque
		}
		if record&blockedBit != 0 {
			l.Sights[i] = obstacles.BehindBuilding
		}
		if budget >= 0 && l.Distances[i] < 2*b.corners.reach && b.corners.mayJoin(l, node) {
			if path, found := b.corners.best(l, node, pathLoss(i), float64(min(budget, Opaque))); found {
				l.Corner[i] = float32(path.excess)
			}
		}
	}
}

func lossOf(record uint64) float32 { return float32(record&(wholeBit-1)) * (1.0 / stepsPerDB) }

// between returns the record of two nodes, whose loss is whole or else over the budget.
func (b *Buildings) between(low, high roster.Node, budget float32, l *Links) uint64 {
	index := uint64(high)*uint64(high+1)/2 + uint64(low)
	p, owner := &b.pairs[index&uint64(len(b.pairs)-1)], index>>bits.TrailingZeros(uint(len(b.pairs)))
	record := p.record.Load()
	if record>>ownerShift == owner && uint32(record>>stepShift&maxStep) >= max(b.movedAt[low], b.movedAt[high]) &&
		(record&wholeBit != 0 || lossOf(record) > budget) {
		return record
	}
	// The margin keeps the loss over the budget once it is rounded down.
	r, limit := newRay(l.Ends[low].At, l.Ends[high].At), float64(budget)+2.0/stepsPerDB
	known := witnesses(p.witnesses.Load())
	c, dead := b.walls.recall(&r, known, limit)
	if !dead {
		var found witnesses
		if c, found = b.walls.search(&r, limit, &l.search); found != known {
			p.witnesses.Store(uint64(found))
		}
	}
	record = owner<<ownerShift | uint64(b.step)<<stepShift | uint64(clamp(c.loss, 0, Opaque)*stepsPerDB)
	if c.whole || c.loss >= Opaque {
		record |= wholeBit
	}
	if c.blocked {
		record |= blockedBit
	}
	p.record.Store(record)
	return record
}

// CornerPath describes the best way round a junction for the first of some links, or returns nil if there is none.
func (b *Buildings) CornerPath(l *Links, pathLoss float64) *obstacles.Corner {
	b.corners.lookFrom(l)
	if path, found := b.corners.best(l, l.Nodes[0], pathLoss, math.Inf(1)); found {
		return b.corners.describe(path)
	}
	return nil
}
