package jam

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/roads"
	"github.com/vanemu/vanemu/protocols/lgms"
)

// A trueJam is a chain of slow vehicles on one road and in one direction, equipped or not.
type trueJam struct {
	group    lgms.Group
	vehicles []*emu.Vehicle
	ends     [2]*emu.Vehicle
}

func (j *trueJam) length() float64 { return j.ends[front].Position.Dist(j.ends[back].Position) }

// truth follows which vehicles are in a jam.
type truth struct {
	*settings
	sim   *emu.Sim
	roads *roads.Index
	// groups is by slot.
	groups []lgms.Group
	grid   geom.Grid
}

func newTruth(sim *emu.Sim, s *settings) *truth {
	t := &truth{settings: s, sim: sim, roads: roads.New(&sim.Map)}
	sim.OnEnter(func(v *emu.Vehicle) {
		for len(t.groups) <= v.Slot {
			t.groups = append(t.groups, lgms.NoGroup)
		}
		t.groups[v.Slot] = lgms.NoGroup
	})
	sim.Every(sim.Step, emu.PhaseObserve, func() {
		for _, v := range sim.Vehicles() {
			t.groups[v.Slot] = s.groupFor(t.roads, t.groups[v.Slot], v.Pose)
		}
	})
	return t
}

// jams returns the true jams now.
func (t *truth) jams() []trueJam {
	var slow []*emu.Vehicle
	var positions []geom.Point
	for _, v := range t.sim.Vehicles() {
		if t.groups[v.Slot] != lgms.NoGroup {
			slow, positions = append(slow, v), append(positions, v.Position)
		}
	}
	t.grid.Reset(positions)
	var jams []trueJam
	for i, v := range slow {
		if v != nil {
			jams = append(jams, t.chain(i, slow))
		}
	}
	return jams
}

// chain gathers the jam of one slow vehicle, and takes its vehicles out of slow.
func (t *truth) chain(first int, slow []*emu.Vehicle) trueJam {
	seed := slow[first]
	slow[first] = nil
	j := trueJam{t.groups[seed.Slot], []*emu.Vehicle{seed}, [2]*emu.Vehicle{seed, seed}}
	var near []int32
	for next := 0; next < len(j.vehicles); next++ {
		v := j.vehicles[next]
		for e, held := range j.ends {
			if v.Position.Sub(held.Position).Dot(end(e).way(j.group)) < 0 {
				j.ends[e] = v
			}
		}
		near = t.grid.Within(geom.Bounds(v.Position).Grow(t.TrueGap), near[:0])
		for _, i := range near {
			if other := slow[i]; other != nil && t.groups[other.Slot] == j.group && other.Position.Dist(v.Position) <= t.TrueGap {
				j.vehicles, slow[i] = append(j.vehicles, other), nil
			}
		}
	}
	return j
}
