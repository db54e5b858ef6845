package link

import (
	"math"
	"math/rand/v2"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/diffraction"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/internal/shadowing"
)

// A scene is what lies between some antennas. Each part is nil if it is switched off or has nothing to do.
type scene struct {
	sim       *emu.Sim
	buildings *diffraction.Buildings
	traffic   *diffraction.Traffic
	// others has the models of other simulators. It is for one goroutine only.
	others *obstacles.Field
	shadow *shadowing.Field
	// ends is indexed by node.
	ends []diffraction.End
}

func newScene(s *Settings, sim *emu.Sim, random *rand.Rand, wavelength float64) *scene {
	sc := &scene{sim: sim, others: obstacles.NewField(s.Settings, sim, wavelength), shadow: shadowing.New(s.Shadowing, random)}
	if s.Buildings.Model == obstacles.Diffraction && len(sim.Map.Buildings) > 0 {
		sc.buildings = diffraction.NewBuildings(s.Buildings.Chosen().(*obstacles.CornerSettings), sim, wavelength)
	}
	if s.Vehicles.Model == obstacles.Diffraction {
		sc.traffic = diffraction.NewTraffic(wavelength)
	}
	return sc
}

func (sc *scene) empty() bool {
	return sc.buildings == nil && sc.traffic == nil && sc.others == nil && sc.shadow == nil
}

// step takes note of the vehicles as obstacles, and must come before each round of moves.
func (sc *scene) step() {
	if sc.buildings != nil {
		sc.buildings.Step()
	}
	if sc.traffic != nil {
		sc.traffic.Reset(sc.sim.Vehicles())
	}
}

// settle must come after each round of moves.
func (sc *scene) settle() {
	if sc.buildings != nil {
		sc.buildings.Settle()
	}
}

// move puts a node's antenna on a vehicle.
func (sc *scene) move(node roster.Node, v *emu.Vehicle, height float64) {
	roster.Put(&sc.ends, node, diffraction.End{At: v.Position, Height: height, Slot: int32(v.Slot)})
	if sc.buildings != nil {
		sc.buildings.Move(node, v.Position)
	}
	if sc.shadow != nil {
		sc.shadow.Move(node, v.Position)
	}
}

// obstruct sets the losses and sights of some links.
func (sc *scene) obstruct(l *diffraction.Links) {
	l.Ends = sc.ends
	l.Clear()
	if sc.buildings != nil {
		sc.buildings.Obstruct(l)
	}
	if sc.others != nil {
		sc.obstructByOthers(l)
	}
	if sc.traffic != nil {
		sc.traffic.Obstruct(l)
	}
}

func (sc *scene) obstructByOthers(l *diffraction.Links) {
	sc.others.From(int(sc.ends[l.From].Slot), sc.ends[l.From].Height)
	for i, node := range l.Nodes {
		if l.Budgets[i] < 0 && l.Distances[i] > l.Horizon {
			continue
		}
		loss := sc.others.To(sc.target(node, float64(l.PathLosses[i])), float64(l.Budgets[i]))
		l.Direct[i], l.Vehicles[i], l.Sights[i] = l.Direct[i]+float32(loss.Buildings), float32(loss.Vehicles), max(l.Sights[i], loss.Sight)
		if sc.traffic != nil && !math.IsInf(loss.Corner, 1) {
			l.Corner[i] = float32(loss.Corner)
		}
	}
}

func (sc *scene) target(node roster.Node, pathLoss float64) obstacles.Target {
	end := &sc.ends[node]
	return obstacles.Target{Slot: int(end.Slot), At: end.At, Height: end.Height, PathLoss: pathLoss}
}

func (sc *scene) sigmas() shadowing.Sigmas {
	if sc.shadow == nil {
		return shadowing.Sigmas{}
	}
	return sc.shadow.Sigmas
}
