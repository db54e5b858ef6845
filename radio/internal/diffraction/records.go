package diffraction

import (
	"math/bits"
	"sync/atomic"

	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A record is what the buildings last cost a pair of nodes, in one word, so that goroutines can share it without a lock.
// From its lowest bits up it holds: the loss; whether that is the whole loss, or only a lower bound; whether the
// straight line is blocked; the step; and which of the pairs that share the entry it is.
const (
	stepsPerDB            = 512
	wholeBit, blockedBit  = 1 << 16, 1 << 17
	stepShift, ownerShift = 18, 42
	maxStep               = 1<<(ownerShift-stepShift) - 1
)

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

// checkRecords settles the pending links whose record is newer than the last move of either end.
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
