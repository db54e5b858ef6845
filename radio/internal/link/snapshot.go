package link

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A snapshot is the run as the rows see it. Helpers read it, and never the vehicles, which move under them.
type snapshot struct {
	layout uint64
	// epoch rises whenever a row may have changed.
	epoch uint64
	// interrupted says that nodes have come or gone since it was taken, and joined lists those that came.
	joined      []roster.Node
	interrupted bool
	// headings is indexed by node, and bodies is in the order of the run's vehicles.
	headings []float64
	bodies   []placed
}

type placed struct {
	vehicle *emu.Vehicle
	at      geom.Point
	heading float64
}

// refresh brings the snapshot up to date.
func (b *Budget) refresh() {
	changed := b.interrupted
	if b.layout == b.sim.Layout() && !changed {
		return
	}
	b.stopHelpers()
	b.roster.Refresh()
	joined := b.joined
	b.layout, b.joined, b.interrupted = b.sim.Layout(), b.joined[:0], false
	if b.scene.empty() && !b.directional && !b.fading.coherent() {
		return
	}
	if changed = b.bodiesMoved() || changed; changed {
		b.epoch++
		b.scene.step()
	}
	for _, node := range joined {
		b.scene.move(node, b.roster.Vehicles[node], b.radios[node].Height)
	}
	for node, v := range b.roster.Vehicles {
		if b.roster.OnAir[node] {
			b.follow(roster.Node(node), v)
		}
	}
	if changed {
		b.scene.settle()
	}
}

func (b *Budget) follow(node roster.Node, v *emu.Vehicle) {
	metres := 0.0
	if int(node) >= len(b.scene.ends) {
		b.scene.move(node, v, b.radios[node].Height)
	} else if was := b.scene.ends[node].At; was != v.Position {
		metres = was.Dist(v.Position)
		b.scene.move(node, v, b.radios[node].Height)
	}
	roster.Put(&b.headings, node, v.Heading)
	if b.fading.coherent() {
		b.fading.move(node, b.sim.Now(), v.Speed, metres)
	}
}

func (b *Budget) bodiesMoved() bool {
	vehicles := b.sim.Vehicles()
	moved := len(vehicles) != len(b.bodies)
	if moved {
		b.bodies = append(b.bodies[:0], make([]placed, len(vehicles))...)
	}
	for i, v := range vehicles {
		if now := (placed{v, v.Position, v.Heading}); now != b.bodies[i] {
			b.bodies[i], moved = now, true
		}
	}
	return moved
}
