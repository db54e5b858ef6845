package sumo

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// news is what SUMO has told of its last step, beside the state of each vehicle.
type news struct {
	departed, departedPersons, teleported []string
	// rerouted lists those whose route must be asked for.
	rerouted []*vehicle
	// collisions are those that go on. SUMO only says when one between two vehicles begins, so it is asked for as
	// long as any goes on, and always if there are persons.
	collisions []traci.Collision
	collided   bool
	hasPersons bool
}

func (c *coupling) namesOfKind(persons bool) map[string]*vehicle {
	if persons {
		return c.persons
	}
	return c.vehicles
}

// chooseVariables asks for as little as the run needs: answering costs SUMO more than moving the vehicles does.
func (c *coupling) chooseVariables() {
	c.everyStep = []traci.Variable{traci.Position, traci.Angle, traci.Speed, traci.LaneID}
	switch {
	case c.NeedsLights():
		c.everyStep, c.everySecond = append(c.everyStep, traci.LanePosition, traci.RouteID), []traci.Variable{traci.TimeLoss}
	case len(c.crossings) > 0:
		c.everyStep, c.everySecond = append(c.everyStep, traci.LanePosition), []traci.Variable{traci.TimeLoss, traci.RouteID}
	}
}

// take reads one result of an answer.
func (c *coupling) take(r *traci.Result) {
	if len(r.ID) == 0 {
		c.takeNews(r)
	} else if v := c.namesOfKind(r.Domain == traci.Person)[string(r.ID)]; v != nil {
		c.takeVehicle(v, r)
	}
}

func (c *coupling) takeNews(r *traci.Result) {
	n := &c.news
	for r.Next() {
		switch variable := r.Variable; {
		case variable == traci.Departed, variable == traci.IDList && r.Domain == traci.Vehicle:
			n.departed = append(n.departed, r.Strings()...)
		case variable == traci.DepartedPersons, variable == traci.IDList:
			n.departedPersons = append(n.departedPersons, r.Strings()...)
		case variable == traci.TeleportsBegun:
			n.teleported = r.Strings()
		case variable == traci.CollidingCount:
			n.collided = r.Int() > 0
		case variable == traci.Collisions:
			n.collisions = r.Collisions()
		case variable == traci.StepLength:
			c.dt = r.Double()
			c.step = seconds(c.dt)
		case variable == traci.Time:
			c.begin = seconds(r.Double())
		}
	}
}

func (c *coupling) takeVehicle(v *vehicle, r *traci.Result) {
	next := &v.next
	for r.Next() {
		switch r.Variable {
		case traci.Position:
			next.front = r.Point()
			v.reported, next.visible = true, next.front.X != traci.Invalid
		case traci.Angle:
			next.heading = math.Remainder(90-r.Double(), 360) * math.Pi / 180
		case traci.Speed:
			next.speed = max(r.Double(), 0)
		case traci.LaneID:
			if id := r.Text(); next.lane == nil || next.lane.ID != string(id) {
				wasOff := next.lane == nil
				// A vehicle that comes on the road may be anywhere along its route.
				if next.lane = c.network.Lanes[string(id)]; wasOff && next.lane != nil {
					c.news.rerouted = append(c.news.rerouted, v)
				}
			}
		case traci.LanePosition:
			next.position = r.Double()
		case traci.TimeLoss:
			next.timeLoss = r.Double()
		case traci.RiddenVehicle:
			next.visible = len(r.Text()) == 0 && next.visible
		case traci.RouteID:
			if id := r.Text(); v.routeID != string(id) {
				v.routeID, c.news.rerouted = string(id), append(c.news.rerouted, v)
			}
		default:
			c.takeDescription(v, r)
		}
	}
}

// takeDescription reads what is asked for only once, or after a change of route.
func (c *coupling) takeDescription(v *vehicle, r *traci.Result) {
	switch r.Variable {
	case traci.RouteEdges:
		v.nextRoute = newRoute(c.network, r.Strings())
	case traci.RouteIndex:
		if index := r.Int(); v.nextRoute != nil {
			v.nextRoute.edge = max(index, 0)
		}
	case traci.VehicleClass:
		if v.Kind = kindOf(string(r.Text())); v.Kind == bicycle {
			c.measures.bicycles[v.id] = true
		}
	case traci.Length:
		v.Length = r.Double()
	case traci.Width:
		v.Width = r.Double()
	case traci.Height:
		v.Height = r.Double()
	case traci.Accel:
		v.acceleration = r.Double()
	case traci.Decel:
		v.Braking = r.Double()
	}
}

// followUp asks what the news make necessary. Most steps need nothing.
func (c *coupling) followUp() error {
	client, n, now := c.server.Client, &c.news, (c.begin + c.requested).Seconds()
	for _, id := range n.departed {
		c.add(id, "car")
		client.Get(traci.Vehicle, id, traci.VehicleClass, traci.Length, traci.Width, traci.Height, traci.Accel, traci.Decel)
		client.Subscribe(now, traci.Vehicle, id, c.everyStep...)
		client.Get(traci.Vehicle, id, c.everySecond...)
	}
	for _, id := range n.departedPersons {
		if n.hasPersons = true; !c.NoPersons {
			c.add(id, person)
			client.Subscribe(now, traci.Person, id, traci.Position, traci.Angle, traci.Speed, traci.RiddenVehicle)
		}
	}
	n.departed, n.departedPersons = n.departed[:0], n.departedPersons[:0]
	for _, id := range n.teleported {
		if v := c.vehicles[id]; v != nil {
			v.teleported, n.rerouted = true, append(n.rerouted, v)
		}
	}
	if n.collided || len(n.collisions) > 0 || n.hasPersons {
		client.Get(traci.Simulation, "", traci.Collisions)
	}
	if err := c.server.Explain(client.Exchange(c.handle)); err != nil {
		return err
	}
	for _, v := range slices.Compact(n.rerouted) {
		if len(c.crossings) > 0 {
			client.Get(traci.Vehicle, v.id, traci.RouteEdges, traci.RouteIndex)
		}
	}
	n.rerouted = n.rerouted[:0]
	return c.server.Explain(client.Exchange(c.handle))
}

func (c *coupling) add(id, kind string) {
	v := &vehicle{Vehicle: emu.Vehicle{Name: id, Body: emu.Body{Kind: kind}}, id: id, orders: orders{stopWithin: math.Inf(1), orderedSpeed: noOrder}}
	if names := c.namesOfKind(kind == person); names[id] == nil {
		names[id], c.road = v, append(c.road, v)
	}
}
