package kernel

import (
	"math"

	"github.com/vanemu/vanemu/radio/internal/phy"
)

// A Fading draws a frame's power on some links: its mean, times a Nakagami gain.
type Fading struct {
	// MeansDBm, Fades and Shapes have one entry a link. Under one Key, links with the same number in Fades draw the
	// same quantile. Shapes picks each link's distribution among Gains.
	MeansDBm []float32
	Fades    []int32
	Shapes   []uint8
	Key      uint32
	Gains    []phy.Gamma
	// WeakestDBm is the mean under which a link is dead, and has no power.
	WeakestDBm float32

	Powers
}

// Powers are a frame's power at some nodes, twice over.
type Powers struct{ DBm, Milliwatts []float32 }

// Run fills in the powers, reusing their arrays.
func (f *Fading) Run() {
	f.DBm, f.Milliwatts = Resized(f.DBm, len(f.MeansDBm)), Resized(f.Milliwatts, len(f.MeansDBm))
	f.runFrom(f.runVector())
}

func (f *Fading) runFrom(first int) {
	for i := first; i < len(f.MeansDBm); i++ {
		f.DBm[i], f.Milliwatts[i] = constants.dead, 0
		if mean := f.MeansDBm[i]; mean >= f.WeakestDBm {
			f.DBm[i] = mean + f.Gains[f.Shapes[i]].Draw(Random(f.Key, f.Fades[i]))
			f.Milliwatts[i] = Linear(f.DBm[i])
		}
	}
}

// Random returns a node's 32 random bits under a random key, by two rounds of multiplying and folding.
func Random(key uint32, node int32) uint32 {
	x := key + uint32(node)*constants.stride
	x = (x ^ x>>16) * constants.mix[0]
	x = (x ^ x>>15) * constants.mix[1]
	return x ^ x>>16
}

// Linear returns 10^(dB/10) to within 2 parts in 100,000, from -300 to 380 dB. It holds still under that.
func Linear(dB float32) float32 {
	c := &constants
	if dB < c.faintest {
		dB = c.faintest
	}
	octaves := float32(dB*c.octavesPerDB) + c.exponentBias
	whole := int32(octaves)
	rest := octaves - float32(whole)
	sum := c.exp2[3] + float32(rest*c.exp2[4])
	sum = c.exp2[2] + float32(rest*sum)
	sum = c.exp2[1] + float32(rest*sum)
	sum = c.exp2[0] + float32(rest*sum)
	return sum * math.Float32frombits(uint32(whole)<<23)
}
