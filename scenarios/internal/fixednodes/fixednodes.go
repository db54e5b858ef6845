// Package fixednodes places the nodes of the table [[nodes]], which never move.
package fixednodes

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
)

// A Node is one entry of the table.
type Node struct {
	ID            string   `key:"id" default:"node1, node2, ..." doc:"The node's name."`
	Kind          string   `key:"kind" default:"car, or truck if over 2.2 m high" doc:"A word, such as rsu, by which radio.by_kind and a protocol's only and except can pick it."`
	X             float64  `key:"x" min:"-1e8" max:"1e8" doc:"East, in the map's metres, of the body's centre, where the antenna sits."`
	Y             float64  `key:"y" min:"-1e8" max:"1e8" doc:"North, likewise."`
	Heading       float64  `key:"heading_deg" min:"-360" max:"360" doc:"Compass bearing: 0 is north, 90 is east."`
	Length        float64  `key:"length_m" min:"0" max:"200" doc:"Length of the body; 0 makes it no obstacle."`
	Width         float64  `key:"width_m" min:"0" max:"50" doc:"Width of the body."`
	Height        float64  `key:"height_m" min:"0" max:"50" doc:"Height of the body."`
	AntennaHeight *float64 `key:"antenna_height_m" min:"0.1" max:"500" default:"the radio's" doc:"Height of the antenna above the road."`
	TxPower       *float64 `key:"tx_power_dbm" min:"-50" max:"60" default:"the radio's" doc:"Transmit power."`
	Equipped      bool     `key:"equipped" doc:"Whether it has a radio and runs the protocols."`
}

// SetDefaults is called before a table is decoded.
func (n *Node) SetDefaults() {
	*n = Node{Heading: 90, Length: 4.5, Width: 1.8, Height: 1.5, Equipped: true}
}

func (n *Node) vehicle() *emu.Vehicle {
	const tallestCar = 2.2
	v := &emu.Vehicle{
		Name:       n.ID,
		Pose:       emu.Pose{Position: geom.Point{X: n.X, Y: n.Y}, Heading: (90 - n.Heading) * math.Pi / 180},
		Body:       emu.Body{Kind: "car", Length: n.Length, Width: n.Width, Height: n.Height},
		Unequipped: !n.Equipped,
		TxPowerDBm: n.TxPower,
	}
	if n.Height > tallestCar {
		v.Kind = "truck"
	}
	v.Kind = cmp.Or(n.Kind, v.Kind)
	if n.AntennaHeight != nil {
		v.AntennaHeight = *n.AntennaHeight
	}
	return v
}

// A Model is the whole table. Its nodes enter after the mobility model's first vehicles.
type Model []Node

// Start implements emu.Model.
func (nodes Model) Start(sim *emu.Sim) error {
	taken := map[string]bool{}
	for i := range nodes {
		if nodes[i].ID == "" {
			nodes[i].ID = "node" + strconv.Itoa(i+1)
		}
		if taken[nodes[i].ID] {
			return keys.Errorf(strconv.Itoa(i)+".id", "an earlier node is also named %q", nodes[i].ID)
		}
		taken[nodes[i].ID] = true
	}
	sim.At(0, emu.PhaseMove, func() {
		for i := range nodes {
			if sim.Named(nodes[i].ID) != nil {
				sim.Fail(keys.Errorf("nodes."+strconv.Itoa(i)+".id", "the mobility model also has a vehicle named %q", nodes[i].ID))
			}
			sim.Enter(nodes[i].vehicle())
		}
	})
	if len(nodes) > 0 {
		nodes.watchDistances(sim, taken)
	}
	return nil
}

// watchDistances warns of a fixed node that is far from the rest, which mostly means coordinates in another frame.
// The rest is the area that the mobility model's vehicles cover or, if there are none, the other fixed nodes.
func (nodes Model) watchDistances(sim *emu.Sim, isFixed map[string]bool) {
	const (
		farM         = 10_000
		mostWarnings = 5
	)
	traffic := geom.Bounds()
	note := func(v *emu.Vehicle) {
		if !traffic.Contains(v.Position) && !isFixed[v.Name] {
			traffic = traffic.Include(v.Position)
		}
	}
	sim.OnEnter(note)
	sim.Every(time.Second, emu.PhaseObserve, func() {
		for _, v := range sim.Vehicles() {
			note(v)
		}
	})
	sim.OnEnd(func() {
		for i, warned := 0, 0; i < len(nodes) && warned < mostWarnings && sim.Now() >= sim.Duration; i++ {
			at := geom.Point{X: nodes[i].X, Y: nodes[i].Y}
			nearest := geom.Point{X: min(max(at.X, traffic.Min.X), traffic.Max.X), Y: min(max(at.Y, traffic.Min.Y), traffic.Max.Y)}
			if traffic.Empty() {
				nearest = nodes.neighbourOf(i, farM)
			}
			if distance := at.Dist(nearest); distance > farM {
				warned++
				sim.Warnf("the fixed node %q at x = %.0f, y = %.0f is %.0f km from the rest, who are near x = %.0f, y = %.0f; "+
					"its x and y must be in the same metres as theirs", nodes[i].ID, at.X, at.Y, distance/1000, nearest.X, nearest.Y)
			}
		}
	})
}

// neighbourOf returns the place of another node within a distance, or else of the nearest. A lone node is its own.
func (nodes Model) neighbourOf(i int, within float64) geom.Point {
	at := geom.Point{X: nodes[i].X, Y: nodes[i].Y}
	nearest, least := at, math.Inf(1)
	for step := 1; step < len(nodes) && least > within; step++ {
		other := &nodes[(i+step)%len(nodes)]
		if place := (geom.Point{X: other.X, Y: other.Y}); at.Dist(place) < least {
			nearest, least = place, at.Dist(place)
		}
	}
	return nearest
}
