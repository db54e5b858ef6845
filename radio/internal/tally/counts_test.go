package tally

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

func TestDrainMatchesCountingOneByOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var got, want linkCounts
	buffer, lostBefore := linkBuffer{fates: noFates}, false
	for range 2000 {
		frames, before := random.IntN(bufferedFrames+1), want.delivered()
		for range frames {
			fate := lostIf(random.IntN(2) == 0, emu.Fate(random.IntN(fateCount)))
			buffer.fates = buffer.fates<<fateBits | uint64(fate)
			want.fates[fate]++
			if lost := fate != emu.Delivered; lost != lostBefore {
				want.transitions, lostBefore = want.transitions+1, lost
			}
		}
		if offered, delivered := got.drain(&buffer); got != want || offered != frames || delivered != int(want.delivered()-before) {
			t.Fatalf("%+v after %d of %d frames, want %+v", got, delivered, offered, want)
		}
	}
}

func TestBatchesDoubleAndKeepTheirRatio(t *testing.T) {
	var b batches
	var doublings uint8
	for tick := range int64(64) {
		b.add(tick, &doublings, 10, int(tick/32*5))
	}
	if doublings != 2 || b[7] != (batch{40, 0}) || b[8] != (batch{40, 20}) {
		t.Errorf("%d doublings: %v", doublings, b)
	}
	for tick := range int64(1 << 18) {
		b.add(64+tick, &doublings, 20, 5)
	}
	near(t, "ratio of a full batch", float64(b[3].delivered)/float64(b[3].offered), 0.25, 1e-4)
}

// Fisher's tea taster gets all eight cups right by a chance of 1/70, and so does her mirror image.
func TestFisherMatchesTheTeaTasting(t *testing.T) {
	near(t, "p", fisher(pairedBatch{frames: 4, there: 4, back: 0}, 1), 2.0/70, 1e-12)
	near(t, "p of thrice the counts at thrice the variance", fisher(pairedBatch{frames: 12, there: 12, back: 0}, 3), 2.0/70, 1e-12)
}

func TestHistogramQuantiles(t *testing.T) {
	var low, high histogram
	for i := range emu.Time(500) {
		low.add((i+1)*ms, 1)
		high.add((i+501)*ms, 1)
	}
	low.merge(&high)
	near(t, "mean", *low.mean(), 0.5005, 1e-12)
	for _, share := range []float64{0.01, 0.5, 0.95} {
		near(t, "quantile", *low.quantile(share), math.Round(1000*share)/1000, 0.004*share)
	}
}
