package sumo

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/server"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// A coupling keeps a run and its SUMO in step.
type coupling struct {
	*settings
	sim       *emu.Sim
	network   *network.Network
	crossings []*network.Crossing
	workspace *workspace
	server    *server.Server

	// step is SUMO's, and dt the same in seconds. begin is SUMO's time at the run's time 0.
	step, begin emu.Time
	dt          float64
	// The vehicles have SUMO's state of time at. If ahead is set, SUMO has been asked for the next one,
	// and if awaited is too, its answer is still to be read.
	at             emu.Time
	ahead, awaited bool
	// requested is the time that all the steps asked of SUMO add up to.
	requested emu.Time

	// road lists the vehicles and persons in order of departure.
	road              []*vehicle
	vehicles, persons map[string]*vehicle
	news              news
	// everyStep and everySecond are what SUMO is asked about each vehicle.
	everyStep, everySecond []traci.Variable
	// handle is c.take, which is bound once because it is passed on in every step.
	handle func(*traci.Result)

	drivers  *drivers
	measures *measures
}

func (c *coupling) move() error {
	if c.server == nil {
		if err := c.connect(); err != nil {
			return err
		}
	}
	now := c.sim.Now()
	for c.ahead && c.at+c.step <= now {
		if err := c.receive(); err != nil {
			return err
		}
		c.advance()
		// SUMO alone makes no step at its end time either.
		if c.ahead = c.at+c.step < c.sim.Duration; c.ahead {
			if err := c.requestStep(); err != nil {
				return err
			}
		}
	}
	if now == c.at {
		return nil
	}
	if err := c.receive(); err != nil {
		return err
	}
	for _, v := range c.road {
		v.interpolate((now - c.at).Seconds(), c.dt)
	}
	return nil
}

func (c *coupling) connect() error {
	if err := c.launch(); err != nil {
		return err
	}
	c.vehicles, c.persons, c.handle = map[string]*vehicle{}, map[string]*vehicle{}, c.take
	c.measures = newMeasures(c.sim, c.crossings)
	c.chooseVariables()
	c.server.Get(traci.Simulation, "", traci.StepLength, traci.Time)
	c.server.Subscribe(traci.Invalid, traci.Simulation, "", traci.Departed, traci.DepartedPersons, traci.TeleportsBegun, traci.CollidingCount)
	// A saved state brings traffic that does not depart.
	c.server.Get(traci.Vehicle, "", traci.IDList)
	c.server.Get(traci.Person, "", traci.IDList)
	if err := c.server.Explain(c.server.Exchange(c.handle)); err != nil {
		return err
	}
	if c.step < time.Millisecond {
		return fmt.Errorf("SUMO gives its step length as %v", c.step)
	}
	if err := c.followUp(); err != nil {
		return err
	}
	if c.NeedsLights() {
		c.drivers = newDrivers(c.crossings, c.dt, c.measures)
	}
	c.at, c.ahead = -c.step, true
	return c.requestStep()
}

// requestStep sends the drivers' orders. It does not wait for the answer, so SUMO works while the radio does.
func (c *coupling) requestStep() error {
	client := c.server.Client
	if c.drivers != nil {
		c.drivers.steer(client, c.road, c.at.Seconds(), c.news.hasPersons)
	}
	for _, v := range c.road {
		if v.driving() {
			v.orderSpeed(client, c.dt)
			v.orderLaneChange(client, c.dt, c.network.LeftHand)
			if c.at%time.Second < c.step {
				client.Get(traci.Vehicle, v.id, c.everySecond...)
			}
		}
	}
	client.Step()
	c.awaited, c.requested = true, c.requested+c.step
	return c.server.Explain(client.Send())
}

func (c *coupling) receive() error {
	if !c.awaited {
		return nil
	}
	c.awaited = false
	if err := c.server.Explain(c.server.Receive(c.handle)); err != nil {
		return err
	}
	return c.followUp()
}

// advance makes the state that SUMO last reported the present one.
func (c *coupling) advance() {
	c.at += c.step
	c.measures.beginStep(c.at, c.dt)
	for _, v := range c.road {
		if !v.next.visible || v.teleported {
			c.measures.forget(v)
			c.sim.Leave(&v.Vehicle)
		}
		if !v.reported {
			delete(c.namesOfKind(v.isPerson()), v.id)
		}
	}
	c.road = slices.DeleteFunc(c.road, func(v *vehicle) bool { return !v.reported })
	for _, v := range c.road {
		v.advance(c.dt)
		v.findWay(c.sim.Map.Crossings, c.dt)
		c.measures.watch(v)
	}
	// Agents start on entry, and must find everybody in place.
	for _, v := range c.road {
		if v.now.visible && !v.Present() {
			c.enter(v)
		}
	}
	c.measures.endStep(&c.news, c.vehicles, c.persons, c.network)
}

func (c *coupling) enter(v *vehicle) {
	// SUMO lets a person and a vehicle have the same id.
	if other := c.namesOfKind(!v.isPerson())[v.id]; v.ID == emu.NoNode && other != nil && other.ID != emu.NoNode && other.Name == v.id {
		v.Name = v.Kind + ":" + v.id
	}
	if !v.isPerson() {
		v.TakeAdvice(true, true)
		v.Reaction = max(c.step, c.sim.Step)
	}
	c.Enter(c.sim, &v.Vehicle)
}

// end always ends SUMO. After a whole run it first has SUMO write its results, and reads them.
func (c *coupling) end() error {
	if c.workspace == nil {
		return nil
	}
	defer c.workspace.remove()
	if c.server == nil {
		return nil
	}
	defer c.server.Kill()
	if c.sim.Err() != nil || c.sim.Now() < c.sim.Duration {
		return nil
	}
	if c.ahead {
		if err := c.receive(); err != nil {
			return err
		}
		c.measures.countIncidents(&c.news, c.vehicles, c.persons, c.network)
		c.at += c.step
	}
	if err := c.server.Finish(); err != nil {
		return err
	}
	return c.collectOutputs()
}

func seconds(s float64) emu.Time { return emu.Time(math.Round(s*1000)) * time.Millisecond }
