// Package census counts those who enter a run, whatever the mobility model, and warns of any of an impossible size.
package census

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/bodies"
	"github.com/vanemu/vanemu/internal/words"
)

type census struct {
	sim   *emu.Sim
	model string
	// newest is the highest ID so far: one who enters again has no higher one.
	newest              emu.NodeID
	pedestrians, absurd int
	firstAbsurd         string
}

// Take publishes the counts under "mobility", with the name of the model.
func Take(sim *emu.Sim, model string) {
	c := &census{sim: sim, model: model}
	sim.OnEnter(c.count)
	sim.Publish("mobility", c.findings)
}

func (c *census) count(v *emu.Vehicle) {
	if v.ID <= c.newest {
		return
	}
	c.newest = v.ID
	if v.Kind == bodies.Pedestrian {
		c.pedestrians++
	}
	if bodies.Absurd(v.Body) {
		if c.absurd++; c.absurd == 1 {
			c.firstAbsurd = fmt.Sprintf("%q is %s", v.Name, bodies.Describe(v.Body))
		}
	}
}

func (c *census) findings() emu.Findings {
	if c.sim.Entered() == 0 {
		c.sim.Warnf("no vehicle took part; a scenario needs [mobility] or [[nodes]] that bring some in")
	}
	if c.absurd > 0 {
		c.sim.Warnf("%s of absurd size took part, and size decides what a vehicle shadows: %s", words.Count(c.absurd, "vehicle"), c.firstAbsurd)
	}
	vehicles := c.sim.Entered() - c.pedestrians
	line := c.model + ", " + bodies.Count(vehicles, c.pedestrians)
	return emu.Findings{Values: map[string]int{"vehicles": vehicles, "pedestrians": c.pedestrians}, Lines: []string{line}}
}
