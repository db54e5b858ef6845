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
	// screens has the low tier first. Its roofs reach ceiling at most.
	screens   []kernel.Screen
	low, tall tier
	ceiling   float32
	members   []*emu.Vehicle
	heights   []float64
}

// A tier is the screens from first on, in the order of its grid.
type tier struct {
	grid    geom.Grid
	centres []geom.Point
	first   int32
	// overhang is the furthest that any of them extends from its centre.
	overhang float64
}

// NewTraffic returns the model with no vehicles.
func NewTraffic(wavelength float64) *Traffic { return &Traffic{wavelength: wavelength} }

// Reset takes note of where the vehicles are.
func (t *Traffic) Reset(vehicles []*emu.Vehicle) {
	t.heights, t.screens = t.heights[:0], t.screens[:0]
	for _, v := range vehicles {
		if obstacles.IsObstacle(v) {
			t.heights = append(t.heights, v.Height)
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
	tier.overhang = 0
	for _, i := range tier.grid.Order() {
		v := t.members[i]
		tier.overhang = max(tier.overhang, (v.Length+v.Width)/2)
		forward := geom.Unit(v.Heading)
		t.screens = append(t.screens, kernel.Screen{
			Centre: v.Position, ForwardX: float32(forward.X), ForwardY: float32(forward.Y), Owner: int32(v.Slot),
			HalfLength: float32(v.Length / 2), HalfWidth: float32(v.Width / 2), Height: float32(v.Height),
		})
	}
}

// Obstruct sets the links' Vehicles losses, and marks those behind a vehicle. It must follow the buildings.
func (t *Traffic) Obstruct(l *Links) {
	count, links := 0, len(l.Nodes)
	l.pending = kernel.Resized(l.pending, links)
	pending, direct, corner, budgets, sights := l.pending, l.Direct[:links], l.Corner[:links], l.Budgets[:links], l.Sights[:links]
	for i, distance := range l.Distances[:links] {
		alive := kernel.One(direct[i] <= budgets[i]) | kernel.One(corner[i] <= budgets[i])
		pending[count] = pendingLink{int32(i), float32(alive)}
		count += kernel.One(distance > shortest) & (alive | kernel.One(distance <= l.Horizon)&kernel.One(sights[i] == obstacles.Clear))
	}
	for first := 0; first < count; first += kernel.Lanes {
		group := pending[first:min(first+kernel.Lanes, count)]
		t.aim(l, group)
		l.fan.Pass(t.screens, l.runs)
		for lane, link := range group {
			lane &= kernel.Lanes - 1
			l.Vehicles[link.place] = l.fan.Near[lane] + l.fan.Far[lane]
			sights[link.place] = max(sights[link.place], obstacles.Sight(l.fan.Blocked[lane])&obstacles.BehindVehicle)
		}
	}
}

// shortest is the length in metres under which a link has no direction.
const shortest = 0.01

// A pendingLink is alive (1), or else (0) only its sight is wanted.
type pendingLink struct {
	place int32
	alive float32
}

// aim sets up the fan for up to eight links, and lists the runs of screens that could matter to them.
func (t *Traffic) aim(l *Links, group []pendingLink) {
	f, from := &l.fan, &l.Ends[l.From]
	f.Origin, f.Height, f.Owner, f.TwoOverWavelength = from.At, float32(from.Height), from.Slot, float32(2/t.wavelength)
	zone, alive := float32(kernel.ClearV*kernel.ClearV*t.wavelength/2), float32(0)
	for lane := range kernel.Lanes {
		link := group[min(lane, len(group)-1)]
		to := &l.Ends[l.Nodes[link.place]]
		f.AlongX[lane], f.AlongY[lane], f.LowerHeight[lane] = float32(to.At.X-from.At.X), float32(to.At.Y-from.At.Y), float32(to.Height)
		f.Length[lane], f.Receiver[lane], f.Zone[lane], alive = l.Distances[link.place], to.Slot, zone*link.alive, alive+link.alive
	}
	extent := f.Aim()
	l.runs = t.tall.nearEnds(f, &extent, kernel.TallReach, zone, l.runs[:0])
	switch {
	case extent.Lowest <= t.ceiling:
		l.runs = t.low.nearEnds(f, &extent, kernel.TallReach, zone, l.runs)
	case alive > 0:
		l.runs = t.low.nearEnds(f, &extent, kernel.LowReach, zone, l.runs)
	}
}

// nearEnds appends the runs that hold every screen beside a fan's links and within a reach of either end.
func (t *tier) nearEnds(f *kernel.Fan, e *kernel.Extent, reach, zone float32, runs []kernel.Run) []kernel.Run {
	if len(t.centres) == 0 {
		return runs
	}
	reach += 2 * float32(t.overhang)
	margin := t.overhang + math.Sqrt(float64(zone*(reach+kernel.LeastFresnelDistance)))
	within := func(left, bottom, right, top float32) {
		box := geom.Rect{
			Min: geom.Point{X: f.Origin.X + float64(left) - margin, Y: f.Origin.Y + float64(bottom) - margin},
			Max: geom.Point{X: f.Origin.X + float64(right) + margin, Y: f.Origin.Y + float64(top) + margin},
		}
		for first, end := range t.grid.Spans(box) {
			runs = append(runs, kernel.Run{First: t.first + first, End: t.first + end})
		}
	}
	// These boxes, relative to the sender, hold the first stretch of every link and the last.
	left, bottom, right, top := reach*e.Along[0], reach*e.Along[1], reach*e.Along[2], reach*e.Along[3]
	if e.Ends[0]-right > right || e.Ends[2]-left < left || e.Ends[1]-top > top || e.Ends[3]-bottom < bottom {
		within(left, bottom, right, top)
		within(e.Ends[0]-right, e.Ends[1]-top, e.Ends[2]-left, e.Ends[3]-bottom)
	} else {
		within(min(e.Ends[0], 0), min(e.Ends[1], 0), max(e.Ends[2], 0), max(e.Ends[3], 0))
	}
	return runs
}

// Blockers lists, from the sender on, the vehicles that stand in the first of some links or alone would cost it 1 dB.
func (t *Traffic) Blockers(l *Links) (blockers []obstacles.Blocker) {
	if l.Distances[0] <= shortest {
		return nil
	}
	for i, s := range t.screens {
		t.aim(l, []pendingLink{{0, 1}})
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
