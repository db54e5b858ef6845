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
// Most roofs are lower than both antennas, and such a vehicle counts only near an end. So the low vehicles have an
// index of their own, and a long link costs little however many of them it passes over.
type Traffic struct {
	wavelength float64
	// screens has the low tier first. Its roofs reach ceiling at most.
	screens   []kernel.Screen
	low, tall tier
	ceiling   float32
	// overhang is the furthest that any vehicle extends from its centre.
	overhang float64

	members []*emu.Vehicle
	heights []float64
}

// A tier is the screens from first on, in the order of its grid.
type tier struct {
	grid    geom.Grid
	centres []geom.Point
	first   int32
}

// NewTraffic returns the model with no vehicles.
func NewTraffic(wavelength float64) *Traffic { return &Traffic{wavelength: wavelength} }

// Reset takes note of where the vehicles are.
func (t *Traffic) Reset(vehicles []*emu.Vehicle) {
	t.heights, t.screens, t.overhang = t.heights[:0], t.screens[:0], 0
	for _, v := range vehicles {
		if obstacles.IsObstacle(v) {
			t.heights, t.overhang = append(t.heights, v.Height), max(t.overhang, (v.Length+v.Width)/2)
		}
	}
	if len(t.heights) > 0 {
		slices.Sort(t.heights)
		t.ceiling = float32(t.heights[(len(t.heights)-1)/2])
	}
	t.fill(&t.low, vehicles, true)
	t.fill(&t.tall, vehicles, false)
}

func (t *Traffic) fill(tier *tier, vehicles []*emu.Vehicle, low bool) {
	tier.first, tier.centres, t.members = int32(len(t.screens)), tier.centres[:0], t.members[:0]
	for _, v := range vehicles {
		if obstacles.IsObstacle(v) && (float32(v.Height) <= t.ceiling) == low {
			tier.centres, t.members = append(tier.centres, v.Position), append(t.members, v)
		}
	}
	tier.grid.Reset(tier.centres)
	for _, i := range tier.grid.Order() {
		v := t.members[i]
		forward := geom.Unit(v.Heading)
		t.screens = append(t.screens, kernel.Screen{
			Centre: v.Position, ForwardX: float32(forward.X), ForwardY: float32(forward.Y), Owner: int32(v.Slot),
			HalfLength: float32(v.Length / 2), HalfWidth: float32(v.Width / 2), Height: float32(v.Height),
		})
	}
}

// Obstruct sets the links' Vehicles losses, and marks those behind a vehicle. It must follow the buildings.
func (t *Traffic) Obstruct(l *Links) {
	l.pending = kernel.Resized(l.pending, len(l.Nodes))
	count := 0
	for i, distance := range l.Distances {
		l.pending[count] = int32(i)
		count += kernel.One(distance > shortest) & (kernel.One(l.alive(i)) | kernel.One(distance <= l.Horizon)&kernel.One(l.Sights[i] == obstacles.Clear))
	}
	for group := range slices.Chunk(l.pending[:count], kernel.Lanes) {
		t.aim(l, group)
		l.fan.Pass(t.screens, l.runs)
		for lane, i := range group {
			l.Vehicles[i] = l.fan.Near[lane] + l.fan.Far[lane]
			l.Sights[i] = max(l.Sights[i], obstacles.Sight(l.fan.Blocked[lane])&obstacles.BehindVehicle)
		}
	}
}

// shortest is the length in metres under which a link has no direction.
const shortest = 0.01

func (l *Links) alive(i int) bool {
	return kernel.One(l.Direct[i] <= l.Budgets[i])|kernel.One(l.Corner[i] <= l.Budgets[i]) != 0
}

// aim sets up the fan for up to eight links, and lists the runs of screens that could matter to them.
func (t *Traffic) aim(l *Links, group []int32) {
	f, from := &l.fan, &l.Ends[l.From]
	f.Origin, f.Height, f.Owner, f.TwoOverWavelength = from.At, float32(from.Height), from.Slot, float32(2/t.wavelength)
	zone := float32(kernel.ClearV * kernel.ClearV * t.wavelength / 2)
	// The boxes are relative to the sender.
	var ends geom.Rect
	anyAlive, overLow := 0, 1
	for lane := range kernel.Lanes {
		i := group[min(lane, len(group)-1)]
		to, length, alive := &l.Ends[l.Nodes[i]], l.Distances[i], kernel.One(l.alive(int(i)))
		way, height, perLength := to.At.Sub(from.At), float32(to.Height), 1/length
		f.AlongX[lane], f.AlongY[lane], f.Slope[lane] = float32(way.X)*perLength, float32(way.Y)*perLength, (height-f.Height)*perLength
		f.Length[lane], f.LowerHeight[lane], f.Receiver[lane], f.Zone[lane] = length, min(height, f.Height), to.Slot, zone*float32(alive)
		anyAlive, overLow = anyAlive|alive, overLow&kernel.One(f.LowerHeight[lane] > t.ceiling)
		if lane == 0 {
			ends = geom.Rect{Min: way, Max: way}
		}
		ends = ends.Include(way)
	}
	f.Near, f.Far, f.Blocked = [kernel.Lanes]float32{}, [kernel.Lanes]float32{}, [kernel.Lanes]int32{}

	size := ends.Include(geom.Point{}).Size()
	margin := t.overhang + math.Sqrt(float64(zone)*((size.X+size.Y)/2+t.overhang+kernel.LeastFresnelDistance))
	ends = geom.Rect{Min: ends.Min.Add(from.At), Max: ends.Max.Add(from.At)}
	whole := ends.Include(from.At).Grow(margin)
	l.runs = t.tall.within(whole, l.runs[:0])
	switch reach := kernel.LowReach + margin; {
	case overLow == 0 || size.X+size.Y < 2*reach:
		l.runs = t.low.within(whole, l.runs)
	case anyAlive == 1:
		l.runs = t.low.within(overlap(whole, geom.Bounds(from.At).Grow(reach)), l.runs)
		l.runs = t.low.within(overlap(whole, ends.Grow(reach)), l.runs)
	}
}

func overlap(a, b geom.Rect) geom.Rect {
	return geom.Rect{
		Min: geom.Point{X: max(a.Min.X, b.Min.X), Y: max(a.Min.Y, b.Min.Y)},
		Max: geom.Point{X: min(a.Max.X, b.Max.X), Y: min(a.Max.Y, b.Max.Y)},
	}
}

func (t *tier) within(box geom.Rect, runs []kernel.Run) []kernel.Run {
	for first, end := range t.grid.Spans(box) {
		if first < end {
			runs = append(runs, kernel.Run{First: t.first + first, End: t.first + end})
		}
	}
	return runs
}

// Blockers lists, from the sender on, the vehicles that stand in the first of some links or alone would cost it 1 dB.
func (t *Traffic) Blockers(l *Links) (blockers []obstacles.Blocker) {
	if l.Distances[0] <= shortest {
		return nil
	}
	for i, s := range t.screens {
		t.aim(l, []int32{0})
		f := &l.fan
		f.Pass(t.screens, []kernel.Run{{First: int32(i), End: int32(i + 1)}})
		if f.Blocked[0] != 0 || f.Near[0]+f.Far[0] >= 1 {
			along := geom.Point{X: float64(f.AlongX[0]), Y: float64(f.AlongY[0])}
			blockers = append(blockers, obstacles.Blocker{Slot: int(s.Owner), At: along.Dot(s.Centre.Sub(f.Origin)), Major: f.Blocked[0] != 0})
		}
	}
	slices.SortStableFunc(blockers, func(a, b obstacles.Blocker) int { return cmp.Compare(a.At, b.At) })
	return blockers
}
