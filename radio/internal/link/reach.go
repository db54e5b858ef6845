package link

import (
	"math"

	"github.com/vanemu/vanemu/radio/propagation"
)

// A reach is the distances past which a sender's frames no longer interfere, and past which the statistics
// need not go.
// They are infinite if the model cannot tell.
type reach struct{ interference, counted float64 }

// An emitter is all that a reach depends on at the sender's end.
type emitter struct{ peakDBm, height float64 }

// reaches remembers how far each emitter carries, to the receivers seen so far.
type reaches struct {
	lowest, tallest, peakGain float64
	known                     map[emitter]reach
	// last saves a look-up when most emitters are alike.
	last      emitter
	lastReach reach
}

func (r *reaches) admit(radio Radio) {
	height, gain := radio.Height, radio.Pattern.peak()
	switch {
	case r.known == nil:
		r.lowest, r.tallest, r.peakGain, r.known = height, height, gain, map[emitter]reach{}
	case height < r.lowest || height > r.tallest || gain > r.peakGain:
		r.lowest, r.tallest, r.peakGain = min(r.lowest, height), max(r.tallest, height), max(r.peakGain, gain)
		clear(r.known)
		r.last = emitter{}
	}
}

func (b *Budget) reachOf(radio *Radio, powerDBm float64) reach {
	const mostKnown = 4096
	e := emitter{powerDBm + radio.Pattern.peak(), radio.Height}
	if e == b.last {
		return b.lastReach
	}
	r, known := b.known[e]
	if !known {
		if len(b.known) > mostKnown {
			clear(b.known)
		}
		r = b.workOutReach(e)
		b.known[e] = r
	}
	b.last, b.lastReach = e, r
	return r
}

func (b *Budget) workOutReach(e emitter) reach {
	sigmas := b.scene.sigmas()
	interference := b.distanceTo(e, b.weakest-sigmas.MaxGain())
	// The first release's models were counted as far as they interfere, and its runs must repeat.
	if b.settings.Shadowing.Model != "by-sight" && !b.fading.coherent() {
		return reach{interference, interference}
	}
	// The bins end with those of the lowest antenna, where a frame needs luck with both shadowing and fading.
	luck := 2*sigmas.LOS + b.fading.exceeded(1e-3, len(b.fading.ends)+1)
	return reach{interference, min(interference, b.distanceTo(emitter{e.peakDBm, b.lowest}, b.lock-luck-1))}
}

// distanceTo returns the distance past which no link from an emitter has some dBm over open ground.
func (b *Budget) distanceTo(e emitter, level float64) (distance float64) {
	var least func(propagation.Link) float64
	switch model := b.model.(type) {
	case propagation.Smooth:
		least = model.Loss
	case propagation.Bounded:
		least = model.LeastLoss
	default:
		return math.Inf(1)
	}
	// The margin covers the error of the tables.
	const margin = 0.05
	limit := e.peakDBm + b.peakGain - level + margin
	for _, height := range [...]float64{b.lowest, e.height, b.tallest} {
		distance = max(distance, b.distanceAt(least, e.height, height, limit))
	}
	return distance
}

// Range returns the distance between two cars at which path loss alone brings the power down to a level in dBm.
func (b *Budget) Range(level float64) float64 {
	car := b.settings.Car()
	loss := func(l propagation.Link) float64 {
		l.To.X = l.Ground
		return b.model.Loss(l)
	}
	return b.distanceAt(loss, car.Height, car.Height, car.PowerDBm+2*car.Pattern.mean()-level)
}

// distanceAt returns where a loss that grows with distance passes a limit, which is at infinity if it never does.
func (b *Budget) distanceAt(loss func(propagation.Link) float64, txHeight, rxHeight, limit float64) float64 {
	const farthest, halvings = 1e7, 40
	passed := func(ground float64) bool {
		return loss(propagation.Link{Ground: ground, TxHeight: txHeight, RxHeight: rxHeight, Wavelength: b.wavelength}) > limit
	}
	near, far := 0.0, float64(farthest)
	if !passed(far) {
		return math.Inf(1)
	}
	for range halvings {
		if middle := (near + far) / 2; passed(middle) {
			far = middle
		} else {
			near = middle
		}
	}
	return far
}
