package diffraction

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
)

// Traffic gives the loss that vehicles add to links. Several goroutines may call Obstruct at once.
//
// A vehicle counts only near an end of a link, so a long link costs no more than a short one. Most roofs are lower than
// both antennas and count over a shorter reach, so the low vehicles have an index of their own.
type Traffic struct {
	wavelength float64
	// zone is Fan.Zone for a live link.
	zone float32
	// screens has the low tier first. Its roofs reach ceiling at most.
	screens   kernel.Screens
	low, tall tier
	ceiling   float32
	// The boxes of the screens are relative to origin. The margins cover the Fresnel zone at each reach, and rounding.
	origin                geom.Point
	lowMargin, tallMargin float32

	bodies  []*emu.Vehicle
	heights []float64
}

// NewTraffic returns the model. Reset must come before any other use.
func NewTraffic(wavelength float64) *Traffic {
	return &Traffic{wavelength: wavelength, zone: float32(kernel.ClearV * kernel.ClearV * wavelength / 2)}
}

// Reset takes note of where the vehicles are.
func (t *Traffic) Reset(vehicles []*emu.Vehicle) {
	t.heights, t.bodies = t.heights[:0], t.bodies[:0]
	bounds, longest := geom.Bounds(), 0.0
	for _, v := range vehicles {
		if obstacles.IsObstacle(v) {
			t.heights, t.bodies = append(t.heights, v.Height), append(t.bodies, v)
			bounds, longest = bounds.Include(v.Position), max(longest, v.Length)
		}
	}
	s, count := &t.screens, len(t.bodies)
	if s.List = kernel.Resized(s.List, count); count == 0 {
		return
	}
	for _, side := range [...]*[]float32{&s.Left, &s.Bottom, &s.Right, &s.Top} {
		*side = kernel.Resized(*side, count+kernel.Lanes)
	}
	slices.Sort(t.heights)
	t.ceiling, t.origin = float32(t.heights[(count-1)/2]), bounds.Min
	margin := func(reach float64) float32 {
		return float32(math.Sqrt(float64(t.zone)*(reach+longest+kernel.LeastFresnelDistance)) + 1e-6*bounds.Size().Len() + 0.01)
	}
	t.lowMargin, t.tallMargin = margin(kernel.LowReach), margin(kernel.TallReach)
	lows, _ := slices.BinarySearchFunc(t.heights, t.ceiling, func(height float64, ceiling float32) int { return 2*kernel.One(float32(height) > ceiling) - 1 })
	t.low.layOut(lows, bounds.Size().X, bounds.Size().Y)
	t.tall.layOut(count-lows, bounds.Size().X, bounds.Size().Y)
	t.sortIntoCells(int32(lows))
}

// sortIntoCells is a counting sort.
func (t *Traffic) sortIntoCells(lows int32) {
	for _, v := range t.bodies {
		tier, x, y := t.locate(v)
		tier.starts[tier.cell(x, y)+2]++
	}
	t.tall.starts[0], t.tall.starts[1] = lows, lows
	for _, starts := range [...][]int32{t.low.starts, t.tall.starts} {
		for c := 2; c < len(starts); c++ {
			starts[c] += starts[c-1]
		}
	}
	s := &t.screens
	for _, v := range t.bodies {
		tier, x, y := t.locate(v)
		next, forward := &tier.starts[tier.cell(x, y)+1], geom.Unit(v.Heading)
		i := *next
		*next++
		s.List[i] = kernel.Screen{
			Centre: v.Position, ForwardX: float32(forward.X), ForwardY: float32(forward.Y), Owner: int32(v.Slot),
			HalfLength: float32(v.Length / 2), HalfWidth: float32(v.Width / 2), Height: float32(v.Height),
		}
		wide, high := float32(math.Abs(forward.X)*v.Length/2+v.Width/2), float32(math.Abs(forward.Y)*v.Length/2+v.Width/2)
		s.Left[i], s.Bottom[i], s.Right[i], s.Top[i] = x-wide, y-high, x+wide, y+high
		tier.overhang = max(tier.overhang, float32(v.Length+v.Width)/2)
	}
}

func (t *Traffic) locate(v *emu.Vehicle) (in *tier, x, y float32) {
	if in = &t.tall; float32(v.Height) <= t.ceiling {
		in = &t.low
	}
	return in, float32(v.Position.X - t.origin.X), float32(v.Position.Y - t.origin.Y)
}

// Obstruct sets the links' Vehicles losses, and marks those behind a vehicle. It must follow the buildings.
func (t *Traffic) Obstruct(l *Links) {
	if len(t.bodies) == 0 {
		return
	}
	s := &l.sorting
	s.Budgets, s.Distances, s.Shortest, s.Horizon = l.Budgets, l.Distances, shortest, l.Horizon
	s.Run(&l.Obstruction)
	t.pass(l, s.Live, t.zone)
	t.pass(l, s.SightOnly, 0)
}

// shortest is the length in metres under which a link has no direction.
const shortest = 0.01

// pass takes some links past the vehicles. With a zone of 0 only their sights come out right.
func (t *Traffic) pass(l *Links, places []int32, zone float32) {
	f, from := &l.fan, &l.Ends[l.From]
	f.Origin, f.Height, f.Owner, f.TwoOverWavelength = from.At, float32(from.Height), from.Slot, float32(2/t.wavelength)
	for lane := range f.Zone {
		f.Zone[lane] = zone
	}
	for ; len(places) > 0; places = places[min(kernel.Lanes, len(places)):] {
		group := places[:min(kernel.Lanes, len(places))]
		t.aim(l, group)
		f.Pass(&t.screens, l.runs)
		for lane, i := range group {
			l.Vehicles[i] = f.Near[lane] + f.Far[lane]
			l.Sights[i] = max(l.Sights[i], obstacles.Sight(f.Blocked[lane])&obstacles.BehindVehicle)
		}
	}
}

// aim points the fan at up to eight links, and lists the runs of screens that could matter to them.
func (t *Traffic) aim(l *Links, group []int32) {
	f, ends, nodes := &l.fan, l.Ends, l.Nodes
	origin, distances := f.Origin, l.Distances[:len(nodes)]
	for lane := range kernel.Lanes {
		i := group[min(lane, len(group)-1)]
		to := &ends[nodes[i]]
		f.AlongX[lane], f.AlongY[lane], f.LowerHeight[lane] = float32(to.At.X-origin.X), float32(to.At.Y-origin.Y), float32(to.Height)
		f.Length[lane], f.Receiver[lane] = distances[i], to.Slot
	}
	extent, x, y := f.Aim(), float32(origin.X-t.origin.X), float32(origin.Y-t.origin.Y)
	l.runs = t.tall.nearEnds(x, y, &extent, kernel.TallReach, t.tallMargin, l.runs[:0])
	switch {
	case extent.Lowest <= t.ceiling:
		l.runs = t.low.nearEnds(x, y, &extent, kernel.TallReach, t.tallMargin, l.runs)
	case f.Zone[0] > 0:
		l.runs = t.low.nearEnds(x, y, &extent, kernel.LowReach, t.lowMargin, l.runs)
	}
}

// Blockers lists, from the sender on, the vehicles that stand in the first of some links or alone would cost it 1 dB.
func (t *Traffic) Blockers(l *Links) (blockers []obstacles.Blocker) {
	if l.Distances[0] <= shortest {
		return nil
	}
	t.pass(l, nil, t.zone)
	for i, s := range t.screens.List {
		t.aim(l, []int32{0})
		f := &l.fan
		f.Pass(&t.screens, []kernel.Run{{First: int32(i), End: int32(i + 1), Box: kernel.Box{-1e30, -1e30, 1e30, 1e30}}})
		if f.Blocked[0] != 0 || f.Near[0]+f.Far[0] >= 1 {
			along := geom.Point{X: float64(f.AlongX[0]), Y: float64(f.AlongY[0])}
			blockers = append(blockers, obstacles.Blocker{Slot: int(s.Owner), At: along.Dot(s.Centre.Sub(f.Origin)), Major: f.Blocked[0] != 0})
		}
	}
	slices.SortStableFunc(blockers, func(a, b obstacles.Blocker) int { return cmp.Compare(a.At, b.At) })
	return blockers
}
