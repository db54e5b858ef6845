package tally

import (
	"math/bits"

	"github.com/vanemu/vanemu/emu"
)

// linkCounts holds the fates of the frames from one node to another.
type linkCounts struct {
	fates [fateCount]uint32
	// milliwatts is the sum over all its frames.
	milliwatts float64
	// transitions counts the changes between delivery and loss, as if a delivery came first. It is odd during a burst.
	transitions uint32
	// doublings is how often the link's batches have doubled in length.
	doublings uint8
}

func (k *linkCounts) offered() (sum uint32) {
	for _, count := range k.fates {
		sum += count
	}
	return sum
}

func (k *linkCounts) delivered() uint32           { return k.fates[emu.Delivered] }
func (k *linkCounts) lost() uint32                { return k.offered() - k.delivered() }
func (k *linkCounts) bursts() uint32              { return (k.transitions + 1) / 2 }
func (k *linkCounts) share(of emu.Fate) float64   { return float64(k.fates[of]) / float64(k.offered()) }
func (k *linkCounts) deliveryRatio() float64      { return k.share(emu.Delivered) }
func (k *linkCounts) deliversSomeButNotAll() bool { return k.delivered() > 0 && k.lost() > 0 }

// A linkBuffer is the part of a link that each frame touches. It is small, so that a whole network's stays in the cache.
type linkBuffer struct {
	// fates has a 1 and then, oldest first, the fates that are not yet in the link's counts.
	fates uint64
	// milliwatts is the sum over those frames, and latest the power of the last one.
	milliwatts, latest float32
}

const (
	noFates        = 1
	bufferedFrames = 63 / fateBits
)

// drain empties a buffer into the counts, and returns how many frames it held and how many of those were delivered.
func (k *linkCounts) drain(buffer *linkBuffer) (offered, delivered int) {
	fates, width := buffer.fates, uint(bits.Len64(buffer.fates)-1)%64
	k.milliwatts += float64(buffer.milliwatts)
	buffer.fates, buffer.milliwatts = noFates, 0
	before := k.delivered()
	for rest := fates; rest > noFates; rest >>= fateBits {
		k.fates[rest&uint64(fateMask)]++
	}
	// For all the frames at once, with a bit in the lowest place of each fate: if lost != lostBefore { k.transitions++ }
	lost := (fates | fates>>1 | fates>>2) & 0o111111111111111111111 & (1<<width - 1)
	lostBefore := (uint64(k.transitions&1)<<width | lost) >> fateBits
	k.transitions += uint32(bits.OnesCount64(lost ^ lostBefore))
	return int(width / fateBits), int(k.delivered() - before)
}
