package kernel

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

// Means are the links from one sender to some nodes, with their powers in dBm as each kind of loss is taken off in turn.
type Means struct {
	Nodes                                       []int32
	Open, PastBuildings, PastVehicles, Shadowed []float32
	Distances                                   []float32
	Sights                                      []obstacles.Sight
}

// A Fates finds the fate that a frame would have at each node if it were alone on the air.
// A node's draw depends on the key and its own number, and not on which other nodes are listed.
type Fates struct {
	Means
	Powers
	// NoiseDBm and LockDBm have each receiver's noise, and the least power that it locks on to.
	NoiseDBm, LockDBm []float32
	// FloorDBm is the power under which a frame is not heard at all.
	FloorDBm float32
	Key      uint32
	// Exponential has the quantiles, in dB, of the hazard that a frame survives. Hazards has the same as plain numbers.
	Exponential, Hazards *phy.Gamma
	Needs                *phy.Needs
	// ExposureDB is the frame's phy.Decoder.Exposure in dB.
	ExposureDB    float32
	IntendedRange float32

	Arrivals
}

// Arrivals are the results of a Fates.
type Arrivals struct {
	// Codes are in the order of Nodes. A frame that would arrive is marked as a collision, until it does.
	Codes []tally.Code
	// Bearable, in the same order, is the greatest hazard that the frame survives at each node: -ln(u), for a uniform draw u.
	// The hazard is the sum over its chunks of -bits·ln(1 - BER).
	Bearable []float32
	// Heard lists the nodes at which the power is over the floor, and HeardMilliwatts that power.
	Heard           []int32
	HeardMilliwatts []float32
	// Candidates lists the places in Nodes at which the power is enough to lock on.
	Candidates []int32
}

// Run fills in the results, reusing their arrays.
func (f *Fates) Run() {
	f.prepare()
	f.runFrom(f.runVector())
}

func (f *Fates) prepare() {
	count := len(f.Nodes)
	f.Codes, f.Bearable, f.Candidates = Resized(f.Codes, count), Resized(f.Bearable, count), Resized(f.Candidates, count)
	f.Heard, f.HeardMilliwatts = Resized(f.Heard, count), Resized(f.HeardMilliwatts, count)
}

// runFrom goes on from a place, given how many have been heard and are candidates so far.
func (f *Fates) runFrom(first, heard, candidates int) {
	for i := first; i < len(f.Nodes); i++ {
		node, power := f.Nodes[i], f.DBm[i]
		random := Random(f.Key, node)
		f.Bearable[i] = f.Hazards.Draw(random)
		need := f.NoiseDBm[i] + f.Needs.For(f.Exponential.Draw(random)-f.ExposureDB)
		if need < f.LockDBm[i] {
			need = f.LockDBm[i]
		}
		f.Codes[i] = tally.NewCode(f.Distances[i], f.IntendedRange, f.Sights[i], f.blame(i, power, need))
		f.Heard[heard], f.HeardMilliwatts[heard], f.Candidates[candidates] = node, f.Milliwatts[i], int32(i)
		if power >= f.FloorDBm {
			heard++
		}
		if power >= f.LockDBm[i] {
			candidates++
		}
	}
	f.Heard, f.HeardMilliwatts, f.Candidates = f.Heard[:heard], f.HeardMilliwatts[:heard], f.Candidates[:candidates]
}

// blame takes the effects away one by one, last first, and names the one without which the frame would have arrived.
func (m *Means) blame(i int, power, need float32) emu.Fate {
	fate := emu.LostRange
	if m.Open[i] >= need {
		fate = emu.LostBuilding
	}
	if m.PastBuildings[i] >= need {
		fate = emu.LostVehicle
	}
	if m.PastVehicles[i] >= need {
		fate = emu.LostFading
	}
	if power >= need {
		fate = emu.LostCollision
	}
	return fate
}
