package link

import (
	"cmp"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

type nakagami struct {
	M         []float64 `key:"m" min:"0.1" max:"1000" doc:"The shape: 1 is Rayleigh fading, and more is milder. A list gives one shape for each band of distance."`
	Distances []float64 `key:"distances_m" above:"0" max:"1e6" doc:"Where each band ends and the next begins, in rising order: one fewer than there are shapes."`
}

type coherent struct {
	M         []float64 `key:"m" min:"0.1" max:"1000" default:"3" doc:"Nakagami's shape with a line of sight: 1 is Rayleigh fading, and more is milder. A list gives one shape for each band of distance."`
	VehicleM  []float64 `key:"nlos_vehicle_m" min:"0.1" max:"1000" default:"m if that is given, else 1.3" doc:"The shape behind a vehicle: one, or one for each band."`
	BuildingM []float64 `key:"nlos_building_m" min:"0.1" max:"1000" default:"m if that is given, else 1.4" doc:"The shape behind a building: one, or one for each band."`
	Distances []float64 `key:"distances_m" above:"0" max:"1e6" doc:"Where each band ends and the next begins, in rising order: one fewer than there are shapes."`
	Still     emu.Time  `key:"still_coherence" min:"100us" max:"1m" doc:"How long a fade lasts between two nodes that stand still. Motion shortens it."`
}

type noFading struct{}

func fadingModels() keys.Choice {
	return keys.Choice{Model: "coherent", Options: []keys.Option{
		{Name: "coherent", Doc: "A Nakagami gain that is the same both ways, holds for a coherence time, and is deeper behind obstacles.", Settings: &coherent{Still: time.Second}},
		{Name: "nakagami", Doc: "A Nakagami gain drawn anew for each frame at each receiver, as in ns-3 and Veins.", Settings: &nakagami{M: []float64{3}}},
		{Name: "none", Doc: "Every frame arrives at the mean power.", Settings: &noFading{}},
	}}
}

func (n *nakagami) Check() error {
	const mostBands = 64
	switch {
	case len(n.M) == 0 || len(n.M) > mostBands:
		return keys.Errorf("m", "needs from 1 to %d shapes, not %d", mostBands, len(n.M))
	case len(n.Distances) != len(n.M)-1:
		return keys.Errorf("distances_m", "needs one entry fewer than m, which has %d; for example m = [3, 1.5, 1] and distances_m = [50, 150]", len(n.M))
	}
	for i := 1; i < len(n.Distances); i++ {
		if n.Distances[i] <= n.Distances[i-1] {
			return keys.Errorf("distances_m", "must rise, but %g comes after %g", n.Distances[i], n.Distances[i-1])
		}
	}
	return nil
}

// shapes returns the shapes by sight. The defaults follow from the Rician K of the tap models in IEEE 802.11-14/0259r0,
// by m = (K + 1)²/(2K + 1): 2.5 and 4.3 with a line of sight, 1.3 behind a truck, and 1.4 round a corner.
func (c *coherent) shapes() [3][]float64 {
	shapes := [...][]float64{{3}, {1.3}, {1.4}}
	for sight, given := range [...][]float64{c.M, c.VehicleM, c.BuildingM} {
		if given != nil {
			shapes[sight] = given
		} else if c.M != nil {
			shapes[sight] = c.M
		}
	}
	return shapes
}

func (c *coherent) Check() error {
	shapes := c.shapes()
	for sight, key := range []string{"nlos_vehicle_m", "nlos_building_m"} {
		if count := len(shapes[sight+1]); count != 1 && count != len(shapes[0]) {
			return keys.Errorf(key, "needs one shape, or as many as m has, not %d", count)
		}
	}
	return (&nakagami{shapes[0], c.Distances}).Check()
}

const (
	// fadeWavelengths is how far the two ends travel, together, during one fade. A link's correlation then halves
	// within a quarter of the time that the two-ring model J0(2πτ·v1/λ)·J0(2πτ·v2/λ) gives.
	fadeWavelengths = 0.6
	// A fadeClock counts in 2^-fadeBits of a fade.
	fadeBits = 40
)

// A fadeClock is one node's part of the count of fades, which is base + rate·now modulo 2^64. The sum of two nodes'
// clocks numbers the present fade of their link, and that number selects its gain. So a link keeps nothing, fades the
// same both ways, and has 1/T = 1/still_coherence + (v1 + v2)/(0.6·λ).
type fadeClock struct{ base, rate uint64 }

// fading draws the gains of the chosen model.
type fading struct {
	pass kernel.Fading
	// The gains are by sight, if that matters, and then by band of distance. The bands end at ends.
	ends []float32

	// These serve the coherent model. The arrays are indexed by node.
	stillPerSecond, perMetre float64
	clocks                   []fadeClock
	timed                    []motion
}

// A motion is a node's speed since a time.
type motion struct {
	speed float64
	since emu.Time
}

func newFading(choice keys.Choice, wavelength float64) *fading {
	f := &fading{}
	var shapes [][]float64
	var distances []float64
	switch s := choice.Chosen().(type) {
	case *nakagami:
		shapes, distances = [][]float64{s.M}, s.Distances
	case *coherent:
		all := s.shapes()
		// A stored scenario then spells out the defaults.
		s.M, s.VehicleM, s.BuildingM = all[0], all[1], all[2]
		shapes, distances = all[:], s.Distances
		f.stillPerSecond, f.perMetre = 1/s.Still.Seconds(), 1/(fadeWavelengths*wavelength)
	}
	for _, end := range distances {
		f.ends = append(f.ends, float32(end))
	}
	bands := len(distances) + 1
	f.pass.Gains = make([]phy.Gamma, cmp.Or(len(shapes), 1)*bands)
	for sight, m := range shapes {
		for band := range bands {
			f.pass.Gains[sight*bands+band] = *phy.GammaOf(m[band%len(m)])
		}
	}
	return f
}

// exceeded returns the gain in dB that none of the first few distributions passes with more than a probability.
func (f *fading) exceeded(probability float64, first int) float64 {
	gain := math.Inf(-1)
	for i := range first {
		gain = max(gain, f.pass.Gains[i].Exceeded(probability))
	}
	return gain
}

func (f *fading) coherent() bool { return f.perMetre > 0 }

func (f *fading) join(node roster.Node, sim *emu.Sim, v *emu.Vehicle) {
	if f.coherent() {
		roster.Put(&f.clocks, node, fadeClock{base: sim.Stream("radio.fading", v.Name).Uint64()})
		roster.Put(&f.timed, node, motion{since: sim.Now()})
	}
}

// move sets a node's speed. If it has come further than its last speed allows for, its clock makes up the rest.
func (f *fading) move(node roster.Node, now emu.Time, speed, metres float64) {
	const fastest, farthest = 1000, 1000
	clock, last := &f.clocks[node], f.timed[node]
	speed = min(math.Abs(speed), fastest)
	unexplained := min(max(0, metres-last.speed*(now-last.since).Seconds()), farthest)
	rate := uint64(math.Round((f.stillPerSecond/2 + speed*f.perMetre) * (1 << fadeBits / 1e9)))
	clock.base += (clock.rate-rate)*uint64(now) + uint64(unexplained*f.perMetre*(1<<fadeBits))
	clock.rate, f.timed[node] = rate, motion{speed, now}
}

// draw sets a frame's powers. The key selects the gains, unless they are coherent.
func (f *fading) draw(from roster.Node, now emu.Time, key uint32, s *Signal) {
	p, count := &f.pass, len(s.Nodes)
	p.MeansDBm, p.Milliwatts, p.Shapes = s.Shadowed, s.Milliwatts, kernel.Resized(p.Shapes, count)
	if f.coherent() {
		p.Fades = kernel.Resized(p.Fades, count)
		fades, shapes, sights, clocks, t := p.Fades, p.Shapes[:count], s.Sights[:count], f.clocks, uint64(now)
		own, bands := clocks[from].base+clocks[from].rate*t, uint8(len(f.ends)+1)
		for i, node := range s.Nodes[:len(fades)] {
			fades[i], shapes[i] = int32((own+clocks[node].base+clocks[node].rate*t)>>fadeBits), uint8(sights[i])*bands
		}
	} else {
		p.Fades, p.Key = s.Nodes, key
		clear(p.Shapes)
	}
	for _, end := range f.ends {
		for i, distance := range s.Distances {
			if distance >= end {
				p.Shapes[i]++
			}
		}
	}
	p.Run()
	s.Powers = p.Powers
}
