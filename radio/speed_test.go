package radio_test

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/beacon"
	"github.com/vanemu/vanemu/radio"
	"github.com/vanemu/vanemu/scenarios"
)

// Once its arrays have grown, a run must allocate nothing for a frame, which also keeps its memory flat.
func TestFramesAllocateNothing(t *testing.T) {
	for _, setting := range []string{"radio.model=802.11p", `protocols.beacon.to="1"`, "radio.model=independent", "radio.model=bursty"} {
		var before, after runtime.MemStats
		r := &rig{untapped: true, script: func(r *rig) {
			// The tallies make their tables when counting begins.
			r.At(r.Warmup+2*time.Second, emu.PhaseMove, func() { runtime.ReadMemStats(&before) })
			r.At(r.Duration, emu.PhaseMove, func() { runtime.ReadMemStats(&after) })
		}}
		r.run(t, talkers(12, ""), "mobility.spacing_m=60", "warmup=2s", "duration=8s", setting)
		if count, frames := after.Mallocs-before.Mallocs, r.Sent*4/6; frames < 4000 || count > uint64(frames)/50 {
			t.Errorf("%s: %d allocations for %d frames", setting, count, frames)
		}
	}
}

func benchmark(b *testing.B, text string, settings ...string) {
	b.Helper()
	scenario, err := scenarios.Parse("benchmark", text, settings...)
	if err != nil {
		b.Fatal(err)
	}
	var frames float64
	for b.Loop() {
		result, err := scenario.Run(context.Background(), scenarios.Options{})
		if err != nil {
			b.Fatal(err)
		}
		frames, _ = result.Number("radio.sent")
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/frames, "ns/frame")
}

func road(km int, settings ...string) []string {
	return append([]string{
		"mobility.model=highway", "mobility.lanes=3", "mobility.density_per_km=100", fmt.Sprint("mobility.length_m=", 1000*km),
	}, settings...)
}

// This is the load on which vanemu is timed against ns-3.
func BenchmarkBusyHighway(b *testing.B) {
	benchmark(b, plainRadio(b), road(2, "duration=5s", `radio.fading={model="nakagami", m=1}`, "protocols.beacon.jitter=100ms")...)
}

// The time for a frame should follow the density, and not the fleet.
func BenchmarkFleet(b *testing.B) {
	for _, km := range []int{20, 200} {
		b.Run(fmt.Sprint(100*km), func(b *testing.B) {
			benchmark(b, plainRadio(b), road(km, "duration=1s", "radio.path_loss.exponent=2.5", "radio.fading.model=nakagami")...)
		})
	}
}

// The default radio among cars and trucks. Its time for a frame should follow the density too.
func BenchmarkDenseHighway(b *testing.B) {
	for _, km := range []int{20, 100} {
		b.Run(fmt.Sprint(100*km), func(b *testing.B) {
			benchmark(b, "[protocols.beacon]", road(km, "duration=1s", "mobility.truck_share=0.15")...)
		})
	}
}

// A town is blocks 200 m wide with four houses each, and one or two cars on the streets round each block.
// With 13 blocks a side it has about as many of both as Erlangen.
type town struct{ side int }

func (t town) Start(sim *emu.Sim) error {
	random := sim.Stream("town", "")
	var cars []*emu.Vehicle
	for i := range t.side * t.side {
		corner := geom.Point{X: float64(i % t.side * 200), Y: float64(i / t.side * 200)}
		junction := emu.Junction{Centre: corner}
		for k := range 4 {
			junction.Legs = append(junction.Legs, emu.Leg{Direction: float64(k) * math.Pi / 2, Length: 200, Width: 7})
			centre := corner.Add(geom.Point{X: float64(40 + k%2*120), Y: float64(40 + k/2*120)})
			house := geom.Box{Centre: centre, Forward: geom.Unit(0.2 * random.NormFloat64()), Length: 20 + 30*random.Float64(), Width: 20 + 30*random.Float64()}.Corners()
			sim.Map.Buildings = append(sim.Map.Buildings, geom.Polygon{house[:]})
		}
		sim.Map.Junctions = append(sim.Map.Junctions, junction)
		for range 1 + i%2 {
			heading := float64(random.IntN(4)) * math.Pi / 2
			at := corner.Add(geom.Unit(heading).Scale(200 * random.Float64())).Add(geom.Unit(heading - math.Pi/2).Scale(2))
			cars = append(cars, &emu.Vehicle{
				Name: fmt.Sprint(len(cars)), Pose: emu.Pose{Position: at, Heading: heading, Speed: 7 * float64(random.IntN(3))},
				Body: emu.Body{Length: 4.5, Width: 1.8, Height: 1.5},
			})
		}
	}
	sim.OnMove(func() {
		for _, v := range cars {
			if v.Position = v.Position.Add(geom.Unit(v.Heading).Scale(v.Speed * sim.Step.Seconds())); !v.Present() {
				sim.Enter(v)
			}
		}
	})
	return nil
}

// The smallest town lies within one car's reach, so the time for a frame grows at first, and should then level off.
func BenchmarkTown(b *testing.B) {
	for _, side := range []int{13, 41, 82} {
		b.Run(fmt.Sprint(side*side*3/2), func(b *testing.B) {
			for b.Loop() {
				sim := emu.NewSim(1, 3*time.Second)
				for _, model := range []emu.Model{town{side}, radio.Models().Chosen().(emu.Model), beacon.New()} {
					sim.Fail(model.Start(sim))
				}
				if err := sim.Run(context.Background()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*30*side*side*3/2), "ns/frame")
		})
	}
}

func BenchmarkIndependent(b *testing.B) {
	benchmark(b, talkers(50, `model = "independent"`), "duration=10s")
}
