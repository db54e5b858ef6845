package obstacles

import (
	"math/bits"

	"github.com/vanemu/vanemu/emu/geom"
)

// maxPairs bounds the memory of the pairs, at 24 MB. A larger fleet shares the entries.
const maxPairs = 1 << 19

// buildings gives the loss on the direct path.
//
// It remembers the last search between each two ends. That serves the way back, and both ways for as long as the ends
// stand still. Once they move, the few buildings that killed a link most likely still do, which is quick to check.
type buildings struct {
	wallSettings
	walls *geom.Walls
	pairs []pair
}

// A pair is what the last search between two ends found: all that the path cuts, or enough to kill the link.
type pair struct {
	// low and high are the ends' stands, the lower first.
	low, high stand
	// inside is the share of the path that lies in the buildings.
	inside    float64
	walls     int32
	whole     bool
	witnesses uint8
	witness   [4]int32
}

// makeRoom sizes the memory for a number of slots.
func (b *buildings) makeRoom(slots int) {
	if size := min(1<<bits.Len(uint(slots*(slots+1)/2)), maxPairs); size > len(b.pairs) {
		b.pairs = make([]pair, size)
	}
}

// through returns the loss, or some part of it that exceeds the link's budget, and whether there is any building.
func (b *buildings) through(l *path) (loss float64, blocked bool) {
	low, high := min(l.tx.stand, l.rx.stand), max(l.tx.stand, l.rx.stand)
	row := high.slot()
	p := &b.pairs[(row*(row+1)/2+low.slot())&uint64(len(b.pairs)-1)]
	perShare := b.PerMetre * l.length()
	switch {
	case p.low == low && p.high == high:
		if loss = b.price(p, perShare); p.whole || loss > l.budget && p.inside > 0 {
			return loss, p.inside > 0
		}
	case !p.whole && p.low.slot() == low.slot() && p.high.slot() == row:
		p.low, p.high, p.walls, p.inside = low, high, 0, 0
		for _, building := range p.witness[:p.witnesses] {
			p.add(b.walls.Cut(building, l.tx.at, l.rx.at))
			if loss = b.price(p, perShare); loss > l.budget && p.inside > 0 {
				return loss, true
			}
		}
	}
	*p = pair{low: low, high: high, whole: true}
	b.walls.Cuts(l.tx.at, l.rx.at, func(building int32, cut geom.Cut) bool {
		p.add(cut)
		if int(p.witnesses) < len(p.witness) {
			p.witness[p.witnesses] = building
			p.witnesses++
		}
		p.whole = b.price(p, perShare) <= l.budget
		return p.whole
	})
	return b.price(p, perShare), p.inside > 0
}

func (p *pair) add(cut geom.Cut) { p.walls, p.inside = p.walls+int32(cut.Walls), p.inside+cut.Inside }

func (b *buildings) price(p *pair, perShare float64) float64 {
	return b.PerWall*float64(p.walls) + perShare*p.inside
}
