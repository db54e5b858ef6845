package obstacles

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Corner is a path round one corner of a junction, in the terms of the VirtualSource11p model. Lengths are metres.
type Corner struct {
	Junction string
	Centre   geom.Point
	// TxDistance and RxDistance are to the junction's centre.
	TxDistance, RxDistance float64
	// TxToWall is from the sender to the wall of its street on the receiver's side.
	TxToWall float64
	// RxStreet is the width of the receiver's street, from wall to wall.
	RxStreet float64
	// Excess is the loss in dB beyond the path loss.
	Excess float64
	// BeyondFit lists the ways in which the path lies outside the model's measurements.
	BeyondFit []string
}

// loss returns the whole loss in dB at an urban junction, without the model's random term.
func (c *Corner) loss(txHeight, rxHeight, wavelength float64) float64 {
	breakpoint := 4 * txHeight * rxHeight / wavelength
	spread := 4 * math.Pi * c.RxDistance / wavelength * max(1, c.RxDistance/breakpoint)
	return 3.75 + 26.9/math.Ln10*(0.957*math.Log(c.TxDistance)-0.81*math.Log(c.TxToWall*c.RxStreet)+math.Log(spread))
}

// corners gives the loss on the best path round a junction.
type corners struct {
	junctions  []emu.Junction
	walls      *geom.Walls
	wavelength float64
	// surcharge is the suburban term in dB.
	surcharge float64
	legs      []leg
	index     geom.Bands
	// sender has, for each leg, the stand of the last sender that stood round a corner from it.
	sender []stand
	// best is the last path that round returned.
	best Corner
}

// newCorners returns nil if there is no junction.
func newCorners(junctions []emu.Junction, walls *geom.Walls, wavelength float64, suburban bool) *corners {
	c := &corners{junctions: junctions, walls: walls, wavelength: wavelength}
	if suburban {
		c.surcharge = 2.94
	}
	var boxes []geom.Rect
	for i, junction := range junctions {
		first := len(c.legs)
		for _, road := range junction.Legs {
			l := leg{Street: NewStreet(junction.Centre, road), junction: int32(i)}
			for j, other := range junction.Legs {
				if l.RoughlySquareTo(new(NewStreet(junction.Centre, other))) {
					l.across = append(l.across, int32(first+j))
				}
			}
			c.legs, boxes = append(c.legs, l), append(boxes, l.Bounds())
		}
	}
	if len(boxes) == 0 {
		return nil
	}
	c.index.Reset(boxes)
	c.sender = make([]stand, len(c.legs))
	return c
}

// from marks the legs that lie round a corner from a sender, for the calls of round that follow.
func (c *corners) from(tx *end) {
	for _, p := range c.streetsOf(tx).places {
		for _, leg := range c.legs[p.leg].across {
			c.sender[leg] = tx.stand
		}
	}
}

// round returns the loss beyond the path loss, and the path. It is infinite if no junction joins the two ends.
func (c *corners) round(l *path) (excess float64, best *Corner) {
	from, to := c.streetsOf(l.tx), c.streetsOf(l.rx)
	if !from.mayMeet(to) {
		return math.Inf(1), nil
	}
	least := math.Inf(1)
	for j := range to.places {
		if c.sender[to.places[j].leg] != l.tx.stand {
			continue
		}
		for i := range from.places {
			if from.places[i].junction != to.places[j].junction {
				continue
			}
			if path, ok := c.join(&from.places[i], &to.places[j], l); ok {
				if loss := path.loss(l.txHeight, l.rxHeight, c.wavelength); loss < least {
					least, c.best, best = loss, path, &c.best
				}
			}
		}
	}
	// Near the junction the formula falls under the loss with a line of sight.
	return max(0, least+c.surcharge-l.pathLoss), best
}

// join returns the path between two places at one junction, if they are round a built-up, roughly square corner
// from each other and both see its centre.
func (c *corners) join(from, to *place, l *path) (Corner, bool) {
	in, out := &c.legs[from.leg], &c.legs[to.leg]
	if !slices.Contains(in.across, to.leg) || !c.seesCentre(from, l.tx.at) || !c.seesCentre(to, l.rx.at) {
		return Corner{}, false
	}
	inLeft, inRight := in.Frontages(c.walls)
	outLeft, outRight := out.Frontages(c.walls)
	toWall, street := inLeft-from.left, outLeft+outRight
	if in.Along.Cross(out.Along) < 0 {
		toWall = inRight + from.left
	}
	path := Corner{
		Junction: c.junctions[in.junction].Name, Centre: in.Centre,
		TxDistance: max(from.distance, 1), RxDistance: max(to.distance, 1), TxToWall: max(toWall, 1), RxStreet: max(street, 1),
	}
	return path, !math.IsInf(toWall+street, 1)
}
