package agreement

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/internal/election"
)

// gathering holds the keys that say who takes part in an instance.
type gathering struct {
	Nodes    []string  `key:"nodes" default:"all" doc:"The ids of the only nodes that may take part."`
	Centre   []float64 `key:"centre_m" min:"-1e8" max:"1e8" default:"the map's first junction, or the mean position of the nodes" doc:"The point [x, y] from which zone_m, max_nodes and rank measure."`
	Zone     *float64  `key:"zone_m" above:"0" max:"1e8" default:"no limit" doc:"Only nodes this near to centre_m, as an instance starts, take part in it."`
	MinNodes int       `key:"min_nodes" min:"1" max:"64" doc:"No instance is held among fewer nodes."`
	MaxNodes *int      `key:"max_nodes" min:"1" max:"64" default:"all, up to 64" doc:"Only this many take part: those nearest to centre_m."`
}

// A zone is a disc, which is also all that a node knows of who else may take part.
type zone struct {
	centre geom.Point
	radius float64
	// capacity is the most nodes that can take part, as far as the scenario says.
	capacity int
}

func (z zone) holds(p geom.Point) bool { return p.Dist(z.centre) <= z.radius }

// A seat is one node's place in an instance.
type seat struct {
	vehicle *emu.Vehicle
	invitation
}

// inZone returns the carriers of the protocol that qualify, crashed or not, by rising ID, and the zone.
func (g *gathering) inZone(sim *emu.Sim, carriers map[emu.NodeID]bool) ([]*emu.Vehicle, zone) {
	z := zone{radius: math.Inf(1), capacity: math.MaxInt}
	var found []*emu.Vehicle
	var sum geom.Point
	for _, v := range sim.Vehicles() {
		if carriers[v.ID] && (len(g.Nodes) == 0 || slices.Contains(g.Nodes, v.Name)) {
			found, sum = append(found, v), sum.Add(v.Position)
		}
	}
	switch {
	case g.Centre != nil:
		z.centre = geom.Point{X: g.Centre[0], Y: g.Centre[1]}
	case len(sim.Map.Junctions) > 0:
		z.centre = sim.Map.Junctions[0].Centre
	case len(found) > 0:
		z.centre = sum.Scale(1 / float64(len(found)))
	}
	if g.Zone != nil {
		z.radius = *g.Zone
	}
	if len(g.Nodes) > 0 {
		z.capacity = len(g.Nodes)
	}
	if g.MaxNodes != nil {
		z.capacity = min(z.capacity, *g.MaxNodes)
	}
	return slices.DeleteFunc(found, func(v *emu.Vehicle) bool { return !z.holds(v.Position) }), z
}

// gather returns the seats of an instance that would start now, by rising rank, or none if too few qualify.
// It seats no more than limit, and also returns how many the scenario would have had.
func (e *experiment) gather(limit int) (seats []seat, wanted int, err error) {
	found, z := e.inZone(e.sim, e.carriers)
	wanted = min(len(found), z.capacity)
	if room := min(wanted, limit); len(found) > room {
		slices.SortStableFunc(found, func(a, b *emu.Vehicle) int {
			return cmp.Compare(a.Position.Dist(z.centre), b.Position.Dist(z.centre))
		})
		found = found[:room]
	}
	running := 0
	for _, v := range found {
		seats = append(seats, seat{v, invitation{self: election.Candidate{ID: v.ID, Rank: e.rankAt(v.Position, z)}, zone: z}})
		if v.Running() {
			running++
		}
	}
	if running < e.MinNodes {
		return nil, wanted, nil
	}
	slices.SortFunc(seats, func(a, b seat) int {
		return cmp.Or(cmp.Compare(a.self.Rank, b.self.Rank), cmp.Compare(a.self.ID, b.self.ID))
	})

	// A crashed node keeps its place in a list of oracle values, so that the others keep theirs.
	if err := e.oracle().checkFits(len(seats)); err != nil {
		return nil, wanted, err
	}
	for place := range seats {
		seats[place].rule, seats[place].oracle = e.rule(running), e.oracle().given(place, running)
	}
	return slices.DeleteFunc(seats, func(s seat) bool { return !s.vehicle.Running() }), wanted, nil
}

func (s *settings) rankAt(p geom.Point, z zone) float64 {
	// To the millimetre, so that rounding does not decide between nodes that stand equally far.
	distance := math.Round(1000*p.Dist(z.centre)) / 1000
	switch s.Rank {
	case "nearest":
		return -distance
	case "farthest":
		return distance
	}
	return 0
}

// unknownNode returns an error for the first of the key nodes that is not among those known.
func (g *gathering) unknownNode(known func(name string) bool) error {
	for _, node := range g.Nodes {
		if !known(node) {
			return keys.Errorf("nodes", "no equipped node is named %q", node)
		}
	}
	return nil
}
