package diffraction

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// The fit's inputs, in metres, are held within these bounds. Its senders stood up to 100 m from the centre.
	nearestFit, farthestFit = 10, 100
	narrowestFit, widestFit = 10, 30
	// Past farthestFit the loss grows as over plane earth.
	dBPerDecadeBeyond = 40
	// Outside its street an end loses so much for each metre, which fades the path out over fadeOut metres.
	strayDBPerMetre, fadeOut = 5, Opaque / 5
)

// corners gives the loss on the best path round a junction.
type corners struct {
	junctions []emu.Junction
	walls     *walls
	streets   []street
	index     geom.Bands
	// constant is the part of the loss that depends on neither end.
	constant float64
	// reach is the furthest from its junction that any street goes.
	reach float32
	// approaches has, for each node, all the streets that it stands in or near.
	approaches []approaches
}

// A street leaves a junction, and has a wall beside it.
type street struct {
	obstacles.Street
	junction int32
	width    float64
	// across lists the streets that meet this one at a roughly square corner.
	across []int32
}

type approaches struct {
	// mask has the bit of each junction's number, modulo its size, to tell most pairs apart at a glance.
	mask [2]uint64
	list []approach
}

// An approach is one end's way along a street to the junction's centre.
type approach struct {
	street   int32
	distance float32
	// fit is this end's term of the formula, and stray what it loses for standing outside the street.
	fit, stray float32
	// hidden has the bits of 1 + what buildings cost on the way, once a goroutine has needed that.
	hidden uint32
}

func newCorners(scene *emu.Sim, w *walls, suburban bool) *corners {
	c := &corners{junctions: scene.Map.Junctions, walls: w}
	c.constant = 3.75 + 26.9*(math.Log10(4*math.Pi/w.wavelength)+0.81*math.Log10(2))
	if suburban {
		c.constant += 2.94
	}
	var boxes []geom.Rect
	for i, junction := range c.junctions {
		first := len(c.streets)
		for _, leg := range junction.Legs {
			s := street{Street: obstacles.NewStreet(junction.Centre, leg), junction: int32(i)}
			if left, right := s.Frontages(scene.Walls()); !math.IsInf(left+right, 1) {
				s.width, c.reach = left+right, max(c.reach, float32(s.Reach+s.HalfWidth(s.Reach)+2*fadeOut))
				c.streets, boxes = append(c.streets, s), append(boxes, s.Bounds().Grow(2*fadeOut))
			}
		}
		for a := first; a < len(c.streets); a++ {
			for b := first; b < len(c.streets); b++ {
				if c.streets[a].RoughlySquareTo(&c.streets[b].Street) {
					c.streets[a].across = append(c.streets[a].across, int32(b))
				}
			}
		}
	}
	c.index.Reset(boxes)
	return c
}

func (c *corners) locate(node roster.Node, at geom.Point) {
	if int(node) >= len(c.approaches) {
		roster.Put(&c.approaches, node, approaches{})
	}
	a := approaches{list: c.approaches[node].list[:0]}
	c.index.Along(at, at, func(i int32) float64 {
		s := &c.streets[i]
		offset := at.Sub(s.Centre)
		out, aside := s.Along.Dot(offset), math.Abs(s.Along.Cross(offset))
		if outside := max(0, -out, out-s.Reach, aside-s.HalfWidth(out)); outside < fadeOut && len(s.across) > 0 {
			distance := offset.Len()
			a.list = append(a.list, approach{street: i, distance: float32(distance), fit: float32(endTerm(distance, s.width)), stray: float32(strayDBPerMetre * outside)})
			a.mask[s.junction>>6&1] |= 1 << (s.junction & 63)
		}
		return 1
	})
	c.approaches[node] = a
}

// endTerm returns 26.9·lg(d^0.9785/w^0.81), continued past the end of the fit.
func endTerm(distance, width float64) float64 {
	term := 26.9 * (0.9785*math.Log10(clamp(distance, nearestFit, farthestFit)) - 0.81*math.Log10(clamp(width, narrowestFit, widestFit)))
	if distance > farthestFit {
		term += dBPerDecadeBeyond * math.Log10(distance/farthestFit)
	}
	return term
}

// lookFrom marks the streets that lie round a corner from the links' sender.
func (c *corners) lookFrom(l *Links) {
	if len(l.across) != len(c.streets) {
		l.across = kernel.Resized(l.across[:0:0], len(c.streets))
	}
	l.visit++
	for i := range c.approaches[l.From].list {
		for _, other := range c.streets[c.approaches[l.From].list[i].street].across {
			l.across[other] = l.visit
		}
	}
}

func (c *corners) mayJoin(l *Links, to roster.Node) bool {
	a, b := &c.approaches[l.From].mask, &c.approaches[to].mask
	return a[0]&b[0]|a[1]&b[1] != 0
}

// A cornerPath joins two approaches to one junction. Its excess is its loss beyond the path loss.
type cornerPath struct {
	from, to *approach
	excess   float64
}

// best returns the path with the least excess, if that is under a limit.
func (c *corners) best(l *Links, to roster.Node, pathLoss, limit float64) (best cornerPath, found bool) {
	best.excess = min(limit, Opaque)
	senders, receivers := c.approaches[l.From].list, c.approaches[to].list
	for j := range receivers {
		out := &receivers[j]
		if l.across[out.street] != l.visit {
			continue
		}
		junction := c.streets[out.street].junction
		for i := range senders {
			in := &senders[i]
			if s := &c.streets[in.street]; s.junction != junction || !slices.Contains(s.across, out.street) {
				continue
			}
			// Near the junction the formula falls under the loss with a line of sight.
			excess := atLeast(c.constant+float64(in.fit+out.fit)-pathLoss, 0) + float64(in.stray+out.stray)
			if excess < best.excess {
				excess += float64(c.hidden(in, l.Ends[l.From].At, l) + c.hidden(out, l.Ends[to].At, l))
			}
			if excess < best.excess {
				best, found = cornerPath{in, out, excess}, true
			}
		}
	}
	return best, found
}

// hidden returns what buildings cost between an end and the centre of a junction.
func (c *corners) hidden(a *approach, at geom.Point, l *Links) float32 {
	known := atomic.LoadUint32(&a.hidden)
	if known == 0 {
		r := newRay(at, c.streets[a.street].Centre)
		way, _ := c.walls.search(&r, Opaque, &l.search)
		known = math.Float32bits(1 + float32(min(way.loss, Opaque)))
		atomic.StoreUint32(&a.hidden, known)
	}
	return math.Float32frombits(known) - 1
}

func (c *corners) describe(path cornerPath) *obstacles.Corner {
	in, out := &c.streets[path.from.street], &c.streets[path.to.street]
	corner := &obstacles.Corner{
		Junction: c.junctions[in.junction].Name, Centre: in.Centre, Excess: path.excess,
		TxDistance: float64(path.from.distance), RxDistance: float64(path.to.distance), TxToWall: in.width / 2, RxStreet: out.width,
	}
	note := func(format string, args ...any) {
		corner.BeyondFit = append(corner.BeyondFit, fmt.Sprintf(format, args...))
	}
	for i, a := range []*approach{path.from, path.to} {
		end, width := [...]string{"sender", "receiver"}[i], c.streets[a.street].width
		if a.distance > farthestFit {
			note("the %s is %.0f m from the centre; past the %d m that were measured, the loss grows by %d dB a decade", end, a.distance, farthestFit, dBPerDecadeBeyond)
		}
		if taken := clamp(width, narrowestFit, widestFit); math.Abs(taken-width) > 0.5 {
			note("the %s's street is %.0f m wide, and is taken as %.0f m", end, width, taken)
		}
		if extra := a.stray + math.Float32frombits(a.hidden) - 1; extra > 0.5 {
			note("the %s stands outside the street or does not see the centre, which costs %.1f dB", end, extra)
		}
	}
	return corner
}
