package obstacles

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Sight says what stands on the straight line between two antennas, of the obstacles that are modelled.
type Sight uint8

// The sights. All but Clear are NLOS.
const (
	Clear Sight = iota
	BehindVehicle
	BehindBuilding
)

// A Loss is what a link loses beyond its path loss, in dB.
type Loss struct {
	Buildings, Vehicles float64
	// Corner is the loss round a junction, or infinite if that path was not found.
	Corner float64
	Sight  Sight
}

// A Field is the obstacles of one scene. Each of its parts is nil unless one of this package's models has work there.
type Field struct {
	wavelength float64
	sim        *emu.Sim
	buildings  *buildings
	corners    *corners
	traffic    *traffic
	// opaque is set if any building in the way gives TR 37.885's loss.
	opaque bool

	layout uint64
	// ends is by slot.
	ends  []end
	probe end
	path  path
}

// NewField returns the obstacles of a scene whose map is complete, or nil if every Loss would be zero.
func NewField(s Settings, sim *emu.Sim, wavelength float64) *Field {
	f := &Field{wavelength: wavelength, sim: sim, probe: newEnd(emu.MaxVehicles)}
	if len(sim.Map.Buildings) > 0 {
		switch s.Buildings.Model {
		case tr37885:
			f.buildings, f.opaque = &buildings{wallSettings: wallSettings{PerWall: math.MaxFloat32}, walls: sim.Walls()}, true
		case wallsModel:
			f.buildings = &buildings{wallSettings: *s.Buildings.Chosen().(*wallSettings), walls: sim.Walls()}
		case cornerModel:
			chosen := s.Buildings.Chosen().(*CornerSettings)
			f.buildings = &buildings{wallSettings: chosen.wallSettings, walls: sim.Walls()}
			f.corners = newCorners(sim.Map.Junctions, sim.Walls(), wavelength, chosen.Suburban)
		}
	}
	if model := s.Vehicles.Model; model == knifeEdge || model == tr37885 {
		f.traffic = &traffic{sim: sim, byHeight: model == tr37885, profile: profile{wavelength: wavelength}}
	}
	if f.buildings == nil && f.traffic == nil {
		return nil
	}
	return f
}

// From chooses the sender by its slot, and the height of its antenna, for the calls that follow before any vehicle moves.
func (f *Field) From(slot int, height float64) {
	f.refresh()
	f.path.tx, f.path.txHeight = &f.ends[slot], height
	if f.corners != nil {
		f.corners.from(f.path.tx)
	}
}

func (f *Field) refresh() {
	if f.layout == f.sim.Layout() {
		return
	}
	f.layout = f.sim.Layout()
	for _, v := range f.sim.Vehicles() {
		for len(f.ends) <= v.Slot {
			f.ends = append(f.ends, newEnd(len(f.ends)))
		}
		f.ends[v.Slot].moveTo(v.Position)
	}
	if f.buildings != nil {
		f.buildings.makeRoom(len(f.ends))
	}
	if f.traffic != nil {
		f.traffic.refresh()
	}
}

// A Target is the far end of a link: the present vehicle in a slot or, with a Slot of -1, an antenna alone At a place.
type Target struct {
	Slot             int
	At               geom.Point
	Height, PathLoss float64
}

// To returns the loss of a link that is dead once it has lost more than budget dB beyond its path loss.
// Of a dead link only the Sight is exact: the work stops at the part, Buildings and then Vehicles, that kills it.
func (f *Field) To(target Target, budget float64) Loss {
	l := &f.path
	l.rx, l.rxHeight, l.pathLoss, l.budget = &f.probe, target.Height, target.PathLoss, budget
	if target.Slot >= 0 {
		l.rx = &f.ends[target.Slot]
	} else {
		f.probe.moveTo(target.At)
	}
	return f.obstructed(l)
}

func (f *Field) direct(l *path) (loss float64, blocked bool) {
	if loss, blocked = f.buildings.through(l); blocked && f.opaque {
		loss = nlosExcess(l, f.wavelength)
	}
	return loss, blocked
}

// obstructed returns the loss on the better path. Buildings is what the link would lose if there were no vehicles.
func (f *Field) obstructed(l *path) Loss {
	loss := Loss{Corner: math.Inf(1)}
	if f.buildings != nil {
		var blocked bool
		if loss.Buildings, blocked = f.direct(l); blocked {
			loss.Sight = BehindBuilding
			if f.corners != nil {
				loss.Corner, _ = f.corners.round(l)
			}
			if f.opaque || loss.Corner <= loss.Buildings || loss.Buildings > l.budget {
				loss.Buildings = min(loss.Buildings, loss.Corner)
				return loss
			}
		}
	}
	if f.traffic != nil {
		over, blocked := f.traffic.over(l, l.budget-loss.Buildings)
		loss.Vehicles = min(over, loss.Corner-loss.Buildings)
		if blocked {
			loss.Sight = max(loss.Sight, BehindVehicle)
		}
	}
	return loss
}

// RoofAntenna returns the height of the antenna on a body, where the scenario gives none.
// It stands clear of the roof, or else each car of a queue would be an edge that the ray just grazes.
func RoofAntenna(body emu.Body) float64 {
	const mast, withoutBody = 0.1, 1.5
	if body.Height <= 0 {
		return withoutBody
	}
	return body.Height + mast
}
