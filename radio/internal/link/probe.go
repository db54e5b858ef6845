package link

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkbudget"
	"github.com/vanemu/vanemu/radio/internal/diffraction"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/shadowing"
	"github.com/vanemu/vanemu/radio/propagation"
)

// A Probe works out single links among the vehicles of any scene, by a budget's settings. It leaves the budget as it is.
type Probe struct {
	budget    *Budget
	scene     *scene
	layout    uint64
	links     diffraction.Links
	shadowing shadowing.Pass
}

// NewProbe returns the probe of a scene.
func (b *Budget) NewProbe(sim *emu.Sim) *Probe {
	p := &Probe{budget: b, scene: newScene(b.settings, sim, sim.Stream("radio.shadowing", ""), b.wavelength)}
	p.links.From, p.links.Nodes, p.links.Horizon = 0, []int32{1}, math.MaxFloat32
	return p
}

// aim works out the losses between two antennas, as far as a link that can lose so many dB in all needs them.
// It returns the path loss.
func (p *Probe) aim(from, to *emu.Vehicle, txHeight, rxHeight, bearable float64) float64 {
	sc, l, ground := p.scene, &p.links, from.Position.Dist(to.Position)
	if p.layout != sc.sim.Layout() {
		p.layout = sc.sim.Layout()
		sc.step()
	} else if sc.buildings != nil {
		sc.buildings.Step()
	}
	if len(sc.ends) == 0 || sc.ends[0] != (diffraction.End{At: from.Position, Height: txHeight, Slot: int32(from.Slot)}) {
		sc.move(0, from, txHeight)
	}
	sc.move(1, to, rxHeight)
	sc.settle()
	pathLoss := p.budget.model.Loss(propagation.Link{
		Ground: ground, TxHeight: txHeight, RxHeight: rxHeight, Wavelength: p.budget.wavelength, From: from.Position, To: to.Position,
	})
	l.Distances, l.Budgets = append(l.Distances[:0], float32(ground)), append(l.Budgets[:0], float32(bearable-pathLoss))
	l.PathLosses = append(l.PathLosses[:0], float32(pathLoss))
	sc.obstruct(l)
	return pathLoss
}

// Power returns the mean power in dBm from a vehicle at an isotropic antenna that stands alone.
// Under least it returns only some value that is under least too.
func (p *Probe) Power(from *emu.Vehicle, tx *Radio, at geom.Point, height, least float64) float64 {
	radiated := tx.PowerDBm + tx.Pattern.Gain(from.Heading, at.Sub(from.Position))
	pathLoss := p.aim(from, &emu.Vehicle{Slot: -1, Pose: emu.Pose{Position: at}}, tx.Height, height, radiated-least)
	buildings, vehicles := p.links.Loss(0)
	return radiated - pathLoss - float64(buildings+vehicles)
}

// Explain returns the mean budget from one vehicle to another, but for the receiver's thresholds, and the shadowing in dB.
func (p *Probe) Explain(from, to *emu.Vehicle) (d linkbudget.Direction, shadowingDB float64) {
	sc, l, way := p.scene, &p.links, to.Position.Sub(from.Position)
	tx, rx := p.budget.settings.Radio(from), p.budget.settings.Radio(to)
	pathLoss := p.aim(from, to, tx.Height, rx.Height, math.Inf(1))
	buildings, vehicles := l.Loss(0)
	d = linkbudget.Direction{
		From: from.Name, To: to.Name, Distance: math.Hypot(way.Len(), tx.Height-rx.Height), TxHeight: tx.Height, RxHeight: rx.Height,
		TxPower: tx.PowerDBm, TxGain: tx.Pattern.Gain(from.Heading, way), RxGain: rx.Pattern.Gain(to.Heading, way.Scale(-1)),
		Sight: [...]string{obstacles.Clear: "los", obstacles.BehindVehicle: "nlos_vehicle", obstacles.BehindBuilding: "nlos_building"}[l.Sights[0]],
	}
	d.Loss.PathLoss, d.Loss.Buildings, d.Loss.Vehicles = pathLoss, float64(buildings), float64(vehicles)
	d.RxPower = d.TxPower + d.TxGain + d.RxGain - pathLoss - d.Loss.Buildings - d.Loss.Vehicles
	p.describePaths(&d, p.account(pathLoss))
	if sc.shadow != nil {
		shadowingDB = float64(new(sc.shadow.Rounded()).Behind(buildings, vehicles) * sc.shadow.Deviations(0, l.Nodes, l.Distances, &p.shadowing)[0])
	}
	return d, shadowingDB
}

func (p *Probe) account(pathLoss float64) (a obstacles.Account) {
	sc, l := p.scene, &p.links
	if sc.others != nil {
		a = sc.others.Explain(sc.target(1, pathLoss))
	}
	if sc.buildings != nil {
		if a.DirectBuildings = float64(l.Direct[0]); a.DirectBuildings+float64(l.Vehicles[0]) > 0 {
			a.Corner = sc.buildings.CornerPath(l)
		}
	}
	if sc.traffic != nil {
		a.DirectVehicles, a.Blockers = float64(l.Vehicles[0]), sc.traffic.Blockers(l)
	}
	return a
}

func (p *Probe) describePaths(d *linkbudget.Direction, a obstacles.Account) {
	sim, pathLoss := p.scene.sim, d.Loss.PathLoss
	d.Path, d.Direct = "direct", linkbudget.DirectPath{Loss: pathLoss + a.DirectBuildings + a.DirectVehicles, Vehicles: []linkbudget.Blocker{}}
	if p.budget.settings.Buildings.Model != obstacles.None {
		sim.Walls().Cuts(p.scene.ends[0].At, p.scene.ends[1].At, func(_ int32, cut geom.Cut) bool {
			d.Direct.Walls, d.Direct.Inside = d.Direct.Walls+cut.Walls, d.Direct.Inside+cut.Inside*d.Distance
			return true
		})
	}
	for _, blocker := range a.Blockers {
		v := sim.Vehicles()[slices.IndexFunc(sim.Vehicles(), func(v *emu.Vehicle) bool { return v.Slot == blocker.Slot })]
		d.Direct.Vehicles = append(d.Direct.Vehicles, linkbudget.Blocker{ID: v.Name, At: blocker.At, Height: v.Height, Major: blocker.Major})
	}
	if c := a.Corner; c != nil {
		d.Corner = &linkbudget.CornerPath{
			Loss: pathLoss + c.Excess, Junction: c.Junction, Via: c.Centre, BeyondFit: append([]string{}, c.BeyondFit...),
			TxDistance: c.TxDistance, RxDistance: c.RxDistance, TxToWall: c.TxToWall, RxStreet: c.RxStreet,
		}
		if d.Corner.Loss < d.Direct.Loss {
			d.Path = "corner"
		}
	}
}
