package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/phy"
)

func friis(distance float64) float64 { return 47.865 + 20*math.Log10(distance) }

// randomPathLoss has nodes from the origin itself to past the end of the tables.
func randomPathLoss(random *rand.Rand, count int) *PathLoss {
	m := &PathLoss{Origin: geom.Point{X: 644848.6, Y: 5493442.1}, PowerDBm: 20}
	for extra := range 3 {
		for knot := range Knots {
			m.Tables = append(m.Tables, float32(friis(KnotDistance(knot)))+float32(extra))
		}
	}
	for _, node := range random.Perm(count) {
		distance := math.Pow(10, 11*random.Float64()-2) * float64(min(node, 1))
		m.Positions = append(m.Positions, m.Origin.Add(geom.Unit(7*random.Float64()).Scale(distance)))
		m.Starts, m.Nodes = append(m.Starts, random.Int32N(3)*Knots), append(m.Nodes, int32(node))
	}
	return m
}

func TestPathLossFollowsItsModel(t *testing.T) {
	m := randomPathLoss(rand.New(rand.NewPCG(1, 1)), 5003)
	m.Run()
	for i, node := range m.Nodes {
		distance := m.Origin.Dist(m.Positions[node])
		want := 20 - friis(min(max(distance, KnotDistance(0)), KnotDistance(Knots-1))) - float64(m.Starts[node]/Knots)
		if math.Abs(float64(m.Levels[i])-want) > 0.001 || math.Abs(float64(m.Distances[i])-distance) > 1e-6*distance {
			t.Fatalf("at %g m: %g dBm and %g m, want %g dBm", distance, m.Levels[i], m.Distances[i], want)
		}
	}
}

func randomFates(random *rand.Rand, count int, gains []phy.Gamma) (*Fading, *Fates) {
	fading := &Fading{Key: random.Uint32(), WeakestDBm: -109, Gains: gains}
	s := &Fates{Key: random.Uint32(), ExposureDB: 14 + 30*random.Float32(), IntendedRange: 300, FloorDBm: -104}
	for i := range count {
		open := -130 + 100*random.Float32()/float32(1+i/16%3)
		buildings, vehicles := 30*random.Float32()*float32(random.IntN(2)), 20*random.Float32()*float32(random.IntN(2))
		s.Nodes, fading.Shapes = append(s.Nodes, random.Int32N(1e6)), append(fading.Shapes, uint8(random.IntN(3)))
		s.Open, s.PastBuildings = append(s.Open, open), append(s.PastBuildings, open-buildings)
		s.PastVehicles = append(s.PastVehicles, open-buildings-vehicles)
		s.Shadowed = append(s.Shadowed, open-buildings-vehicles+3*float32(random.NormFloat64()))
		s.Distances = append(s.Distances, []float32{50 * float32(random.IntN(500)), 2000 * random.Float32(), 3e12}[random.IntN(3)])
		s.Sights = append(s.Sights, obstacles.Sight(random.IntN(3)))
		s.NoiseDBm, s.LockDBm = append(s.NoiseDBm, -97+5*random.Float32()), append(s.LockDBm, -92+5*random.Float32())
	}
	fading.MeansDBm, fading.Fades = s.Shadowed, s.Nodes
	return fading, s
}

func randomShadowing(random *rand.Rand, count int) *Shadowing {
	s := &Shadowing{Textures: make([]Texture, count+1), Table: &NormalTable{}}
	for i := range s.Table {
		s.Table[i] = random.Float32()
	}
	for node := range s.Textures {
		for layer := range s.Textures[node] {
			s.Textures[node][layer] = 0.5*random.Float32() - 0.25
		}
		s.Nodes = append(s.Nodes, random.Int32N(int32(count+1)))
	}
	s.Sender = &s.Textures[0]
	return s
}

func randomFan(random *rand.Rand, count int) (*Fan, *Screens) {
	f := &Fan{Origin: geom.Point{X: 644848.6, Y: 5493442.1}, Height: 1.6, TwoOverWavelength: 39.36, Owner: 3}
	for lane := range Lanes {
		f.Length[lane] = 0.1 + 900*random.Float32()
		way := geom.Unit(0.1 * random.NormFloat64()).Scale(float64(f.Length[lane]))
		f.AlongX[lane], f.AlongY[lane], f.LowerHeight[lane], f.Receiver[lane] = float32(way.X), float32(way.Y), 4*random.Float32(), int32(lane)
		f.Zone[lane] = 0.0158 * float32(min(lane, 1))
	}
	screens := make([]Screen, count)
	for i := range screens {
		forward := geom.Unit([]float64{0, math.Pi / 2, 7 * random.Float64()}[random.IntN(3)])
		screens[i] = Screen{
			Centre: f.Origin.Add(geom.Unit(0.1 * random.NormFloat64()).Scale(600*random.Float64() - 20)), Owner: int32(i),
			ForwardX: float32(forward.X), ForwardY: float32(forward.Y), HalfLength: 1 + 7*random.Float32(), HalfWidth: 1, Height: 4 * random.Float32(),
		}
	}
	sides := func(from float32) (values []float32) {
		for range count + Lanes {
			values = append(values, from+random.Float32())
		}
		return values
	}
	return f, &Screens{screens, sides(0), sides(0), sides(1), sides(1)}
}

func randomGateCheck(random *rand.Rand, count int) *GateCheck {
	place := func() float32 { return 300 * random.Float32() }
	h := &GateCheck{Gates: Gates{List: make([]Gate, 2), Depth: 0.08, LeastSquare: 2.25, Loss: 17.1}, Sender: Post{X: place(), Y: place(), Beside: random.Int32N(9) - 1}}
	for range 20 {
		h.List = append(h.List, Gate{place(), place(), place(), place()})
	}
	for node := range count {
		post, witnesses := Post{X: place(), Y: place(), Beside: random.Int32N(9) - 1}, Witnesses(0)
		for range random.IntN(4) {
			witnesses = witnesses.With(2 + random.Int32N(20))
		}
		h.Posts, h.Nodes, h.Witnesses = append(h.Posts, post), append(h.Nodes, int32(node)), append(h.Witnesses, witnesses)
		h.Distances = append(h.Distances, float32(math.Hypot(float64(post.X-h.Sender.X), float64(post.Y-h.Sender.Y))))
	}
	return h
}

// Half of the vertices are whole numbers, so that some walls lie exactly along or across the link.
func randomPassage(random *rand.Rand) Passage {
	along, outline := geom.Unit(float64(random.IntN(3))), make([]Walls, 1+random.IntN(3))
	for w := range outline {
		for _, values := range []*[Lanes]float32{&outline[w].X0, &outline[w].Y0, &outline[w].X1, &outline[w].Y1} {
			for lane := range values {
				values[lane] = float32(random.IntN(7)-3) * (1 + 5*random.Float32()*float32(lane%2))
			}
		}
	}
	return Passage{AlongX: float32(along.X), AlongY: float32(along.Y), Length: 1 + 20*random.Float32(), X: 20 * random.Float32(), Outline: outline}
}

func randomSieve(random *rand.Rand, count int) *Sieve {
	s := &Sieve{Level: make([]Boxes, 5)}
	for i := range Lanes * len(s.Level) {
		b, lane, forward := &s.Level[i/Lanes], i%Lanes, geom.Unit(7*random.Float64())
		b.X[lane], b.Y[lane], b.ForwardX[lane], b.ForwardY[lane] = 100*random.Float32(), 100*random.Float32(), float32(forward.X), float32(forward.Y)
		b.HalfLength[lane], b.HalfWidth[lane] = 20*random.Float32(), 10*random.Float32()
	}
	for range count {
		along := geom.Unit(7 * random.Float64())
		s.Segments = append(s.Segments, Segment{100 * random.Float32(), 100 * random.Float32(), float32(along.X), float32(along.Y), 50 * random.Float32(), random.Float32()})
		s.Parents = Meetings{append(s.Parents.Segments, random.Int32N(int32(count))), append(s.Parents.Boxes, random.Int32N(5))}
	}
	return s
}

func randomObstruction(random *rand.Rand, count int) *Obstruction {
	o, loss := &Obstruction{}, func() float32 { return float32(random.IntN(3)) * 8 * random.Float32() }
	for range count {
		o.Direct, o.Corner = append(o.Direct, loss()), append(o.Corner, []float32{loss(), NoCorner}[random.IntN(2)])
		o.Vehicles, o.Sights = append(o.Vehicles, loss()), append(o.Sights, obstacles.Sight(random.IntN(3)))
	}
	return o
}

func TestAssemblyGivesTheSameBits(t *testing.T) {
	if !vectorised {
		t.Skip("this build or processor has only the Go code")
	}
	random, gains := rand.New(rand.NewPCG(2, 2)), make([]phy.Gamma, 3)
	gains[0].Fill(0.1)
	gains[1].Fill(1)
	for round := range 100 {
		count := round + round%10/9*3000
		same := func(what string, vector, plain any) {
			if !reflect.DeepEqual(vector, plain) {
				t.Fatalf("%s differs on %d nodes:\n%v\n%v", what, count, vector, plain)
			}
		}
		m := randomPathLoss(random, count)
		m.Run()
		plain := *m
		plain.Distances, plain.Levels = slices.Clone(m.Distances), slices.Clone(m.Levels)
		plain.runFrom(0)
		same("PathLoss", *m, plain)

		shadowing := randomShadowing(random, count)
		shadowing.Run()
		deviations := slices.Clone(shadowing.Deviations)
		shadowing.runFrom(0)
		same("Shadowing", deviations, shadowing.Deviations)

		fading, fates := randomFates(random, count, gains)
		fading.Run()
		fates.Powers = Powers{slices.Clone(fading.DBm), slices.Clone(fading.Milliwatts)}
		fading.runFrom(0)
		same("Fading", fates.Powers, fading.Powers)

		triage := func() *Triage {
			t := &Triage{PowerDBm: 20, WeakestDBm: -107, LockDBm: -92, Radius: 900, OpenSigma: 3, MiddleSigma: 4, SigmaSpread: 1, BlendDB: 5}
			t.Nodes, t.Distances, t.Open = slices.Clone(fates.Nodes), slices.Clone(fates.Distances), slices.Clone(fates.Open)
			t.PathLevels, t.Budgets, t.PathLosses = t.Open, make([]float32, count), make([]float32, count)
			for _, deviation := range deviations[:count] {
				t.Deviations = append(t.Deviations, 9*deviation-3)
			}
			return t
		}
		byVector, byLink := triage(), triage()
		byVector.Run()
		byLink.runFrom(0, 0)
		byVector.PathLevels, byLink.PathLevels = nil, nil
		same("Triage", byVector, byLink)

		fates.Exponential, fates.Hazards, fates.Needs = &gains[1], &gains[0], &phy.NewDecoder(phy.Rates[round%8]).Needs
		twin := *fates
		fates.Run()
		twin.prepare()
		twin.runFrom(0, 0, 0)
		same("Fates", fates.Arrivals, twin.Arrivals)

		passages := []Passage{randomPassage(random), randomPassage(random)}
		byLane := slices.Clone(passages)
		RunPassages(passages)
		byLane[0].run()
		byLane[1].run()
		same("Passage", passages, byLane)

		gateCheck := randomGateCheck(random, count)
		gateCheck.Run()
		vector := []any{slices.Clone(gateCheck.Passed), slices.Clone(gateCheck.Losses)}
		gateCheck.runFrom(0)
		same("GateCheck", vector, []any{gateCheck.Passed, gateCheck.Losses})

		sieve := randomSieve(random, count)
		sieve.Run()
		met := Meetings{slices.Clone(sieve.Met.Segments), slices.Clone(sieve.Met.Boxes)}
		sieve.Met = Meetings{Resized(sieve.Met.Segments, Lanes*count), Resized(sieve.Met.Boxes, Lanes*count)}
		meetings := sieve.runEach()
		same("Sieve", met, Meetings{sieve.Met.Segments[:meetings], sieve.Met.Boxes[:meetings]})

		obstruction, sigmas, means := randomObstruction(random, count), &Sigmas{3, 5, 4.1}, Means{Open: fates.Open}
		fates.Obstruct(obstruction, sigmas, deviations)
		means.PastBuildings, means.PastVehicles, means.Shadowed = slices.Clone(fates.Open), slices.Clone(fates.Open), slices.Clone(fates.Open)
		means.obstructFrom(0, obstruction, sigmas, deviations)
		same("Obstruct", []any{fates.PastBuildings, fates.PastVehicles, fates.Shadowed}, []any{means.PastBuildings, means.PastVehicles, means.Shadowed})

		sorting := Sorting{Budgets: obstruction.Vehicles, Distances: fates.Distances, Shortest: 50, Horizon: 5000}
		sorting.Run(obstruction)
		sorted := []any{slices.Clone(sorting.Live), slices.Clone(sorting.SightOnly)}
		sorting.Live, sorting.SightOnly = sorting.Live[:count], sorting.SightOnly[:count]
		sorting.runFrom(0, 0, 0, obstruction)
		same("Sorting", sorted, []any{sorting.Live, sorting.SightOnly})

		atMost := []int32{}
		for i, direct := range obstruction.Direct {
			if direct <= obstruction.Vehicles[i] {
				atMost = append(atMost, int32(i))
			}
		}
		same("AtMost", AtMost(obstruction.Direct, obstruction.Vehicles, []int32{}), atMost)

		fan, screens := randomFan(random, count)
		each, runs := *fan, []Run{{0, int32(count / 3), Box{1.1, 1.1, 0.9, 0.9}}, {0, 0, Box{0, 0, 2, 2}}, {int32(count / 2), int32(count), Box{0, 0, 2, 2}}}
		var extent Extent
		each.aimEach(&extent)
		same("Aim", fan.Aim(), extent)
		fan.Pass(screens, runs)
		each.passEach(screens, runs)
		same("Fan", []any{fan.Near, fan.Far, fan.Blocked}, []any{each.Near, each.Far, each.Blocked})
	}
}

func TestLog2(t *testing.T) {
	for x := float32(1e-10); x < 2; x *= 1.01 {
		if got, want := float64(log2(x)), math.Log2(float64(x)); math.Abs(got-want) > 2e-4 {
			t.Fatalf("log2(%g) = %g, want %g", x, got, want)
		}
	}
}

func TestLinear(t *testing.T) {
	for dB := float32(-300); dB < 380; dB += 0.037 {
		if got, want := float64(Linear(dB)), math.Pow(10, float64(dB)/10); math.Abs(got/want-1) > 2e-5 {
			t.Fatalf("Linear(%g) = %g, want %g", dB, got, want)
		}
	}
}

// Neighbouring nodes must fade independently, in the bits that pick the tail and the quantile alike.
func TestRandomIsIndependentBetweenNodes(t *testing.T) {
	const draws, cells = 100_000, 32
	random, cell := rand.New(rand.NewPCG(3, 3)), func(x uint32) uint32 { return x>>28<<1 | x&1 }
	for _, gap := range []int32{1, 2, 3, 8, 64, 1000} {
		var counts [cells * cells]float64
		for range draws {
			key := random.Uint32()
			counts[cell(Random(key, 5))*cells+cell(Random(key, 5+gap))]++
		}
		chiSquare, expected := 0.0, float64(draws)/float64(len(counts))
		for _, count := range counts {
			chiSquare += (count - expected) * (count - expected) / expected
		}
		// With 1023 degrees of freedom the standard deviation is 45.
		if math.Abs(chiSquare-1023) > 4*45 {
			t.Errorf("nodes %d apart: chi-square %.0f", gap, chiSquare)
		}
	}
}
