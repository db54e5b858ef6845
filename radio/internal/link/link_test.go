package link

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A bench is a budget without a radio. Its nodes are numbered as they entered, and drive straight on.
type bench struct {
	*emu.Sim
	*Budget
	signal Signal
}

type nearby struct{}

func (nearby) Horizon(reach float64) float64  { return reach }
func (nearby) Radius(horizon float64) float64 { return horizon }

func newBench(world emu.Map, change func(*Settings), vehicles ...*emu.Vehicle) *bench {
	sim, settings := emu.NewSim(1, time.Hour), Defaults()
	sim.Map = world
	change(&settings)
	nodes := roster.New(sim, time.Millisecond)
	b := &bench{Sim: sim, Budget: New(&settings, sim, nodes, Thresholds{Floor: -104, Lock: -92}, nearby{})}
	for i, v := range vehicles {
		v.Name = fmt.Sprint(i)
		sim.Enter(v)
		b.Interrupt()
		b.Join(nodes.Join(v))
	}
	sim.OnMove(func() {
		for _, v := range vehicles {
			v.Position = v.Position.Add(geom.Unit(v.Heading).Scale(v.Speed * sim.Step.Seconds()))
		}
	})
	return b
}

func (b *bench) wait(t *testing.T, span emu.Time) {
	if err := b.RunUntil(context.Background(), b.Now()+span); err != nil {
		t.Fatal(err)
	}
}

// gain returns the fading in dB of a frame between two nodes.
func (b *bench) gain(from, to roster.Node) float64 {
	b.Propagate(from, 20, 0, &b.signal)
	i := slices.Index(b.signal.Nodes, to)
	return float64(b.signal.DBm[i] - b.signal.Shadowed[i])
}

func car(x, y, speed float64) *emu.Vehicle {
	return &emu.Vehicle{Pose: emu.Pose{Position: geom.Point{X: x, Y: y}, Speed: speed}, Body: emu.Body{Length: 4.5, Width: 1.8, Height: 1.5}}
}

func house(x, y, size float64) geom.Polygon {
	return geom.Polygon{{{X: x, Y: y}, {X: x + size, Y: y}, {X: x + size, Y: y + size}, {X: x, Y: y + size}}}
}

// The times for motion are those at which J0(2πτ·v1/λ)·J0(2πτ·v2/λ) halves.
func TestFadingIsReciprocalAndHalvesItsCorrelationInTime(t *testing.T) {
	for _, c := range []struct {
		v1, v2 float64
		half   emu.Time
	}{{0, 0, 500 * time.Millisecond}, {0.1, 0, 123 * time.Millisecond}, {14, 14, 650 * time.Microsecond}, {30, 30, 300 * time.Microsecond}} {
		b := newBench(emu.Map{}, func(*Settings) {}, car(0, 0, c.v1), car(100, 0, c.v2))
		var gains []float64
		for range 4000 {
			b.wait(t, c.half)
			if gains = append(gains, b.gain(0, 1)); math.Abs(b.gain(1, 0)-gains[len(gains)-1]) > 1e-4 {
				t.Fatalf("%v: the two directions fade differently", c)
			}
		}
		if half, later := stat.Correlation(gains[1:], gains[:3999], nil), stat.Correlation(gains[3:], gains[:3997], nil); math.Abs(half-0.5) > 0.14 || math.Abs(later) > 0.07 {
			t.Errorf("%v: correlation %.2f, and %.2f after three times as long", c, half, later)
		}
	}
}

// A Nakagami power gain has a variance of 1/m.
func TestFadingIsDeeperBehindObstacles(t *testing.T) {
	truck := car(-30, 0, 0)
	truck.Body = emu.Body{Length: 12, Width: 2.5, Height: 4}
	b := newBench(emu.Map{Buildings: []geom.Polygon{house(-5, 20, 10)}}, func(s *Settings) { s.Fading.Chosen().(*coherent).Still = time.Millisecond },
		car(0, 0, 0), car(60, 0, 0), car(-60, 0, 0), car(0, 60, 0), truck)
	var gains [3][]float64
	for range 20_000 {
		b.wait(t, time.Millisecond)
		for sight := range gains {
			gains[sight] = append(gains[sight], math.Pow(10, b.gain(0, roster.Node(sight+1))/10))
		}
	}
	for sight, m := range []float64{3, 1.3, 1.4} {
		if mean, variance := stat.MeanVariance(gains[sight], nil); math.Abs(mean-1) > 0.02 || math.Abs(variance*m-1) > 0.05 {
			t.Errorf("sight %d: mean %.3f and m %.2f, want 1 and %g", sight, mean, 1/variance, m)
		}
	}
	if together := stat.Correlation(gains[0], gains[1], nil); math.Abs(together) > 0.03 {
		t.Errorf("two links of one node have the correlation %.3f", together)
	}
}

// A row, with its tables, early stops, memory and helpers, must agree with a probe that works one link out in full.
func TestRowsAgreeWithThePlainCalculationOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	var onOneCore []float32
	for _, cores := range []int{1, 3} {
		random := rand.New(rand.NewPCG(1, 1))
		var world emu.Map
		var vehicles []*emu.Vehicle
		for i := range 150 {
			x, y := float64(i%15*100), float64(i/15*100)
			v := car(x+100*random.Float64(), y-8*random.Float64()-2, 10*float64(i%3))
			if i%6 == 0 {
				v.Body = emu.Body{Kind: "truck", Length: 12, Width: 2.5, Height: 3.5}
			}
			world.Buildings, vehicles = append(world.Buildings, house(x+10, y, 10+60*random.Float64())), append(vehicles, v)
			world.Junctions = append(world.Junctions, emu.Junction{Centre: geom.Point{X: x, Y: y - 6}, Legs: []emu.Leg{{Length: 100}, {Direction: math.Pi / 2, Length: 100}}})
		}
		b := newBench(world, func(s *Settings) {
			s.ByKind = map[string]override{"truck": {patternSettings: patternSettings{Antenna: new("glass-roof")}}}
		}, vehicles...)
		b.Cores = cores
		probe, powers, live := b.NewProbe(b.Sim), []float32{}, 0
		for step := range 4 {
			b.wait(t, b.Step)
			for _, from := range random.Perm(len(vehicles)) {
				power := float64(20 - 10*(step/3*from%2))
				b.Propagate(roster.Node(from), power, 0, &b.signal)
				powers = append(powers, b.signal.DBm...)
				for to := from % 11; to < len(vehicles) && cores > 1; to += 11 {
					plain, shadowing := probe.Explain(vehicles[from], vehicles[to])
					want, i := plain.RxPower-20+power-shadowing, slices.Index(b.signal.Nodes, roster.Node(to))
					switch {
					case to == from:
					case want < b.weakest-0.02 && (i < 0 || b.signal.Milliwatts[i] == 0):
					case i < 0 || math.Abs(float64(b.signal.Shadowed[i])-want) > 0.02:
						t.Fatalf("step %d, %d to %d: place %d of the row, want %.2f dBm", step, from, to, i, want)
					default:
						live++
					}
				}
			}
		}
		if err := b.Close(); err != nil || cores > 1 && (live < 300 || len(b.workspaces) != 2 || !slices.Equal(powers, onOneCore)) {
			t.Errorf("%d live links and %d helpers, the same powers as on one core: %t, error: %v", live, len(b.workspaces), slices.Equal(powers, onOneCore), err)
		}
		onOneCore = powers
	}
}
