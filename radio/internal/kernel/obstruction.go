package kernel

import "github.com/vanemu/vanemu/radio/internal/obstacles"

// NoCorner is the loss of a path that does not exist.
const NoCorner = 1e9

// An Obstruction is what obstacles cost some links, in dB.
type Obstruction struct {
	// Direct and Corner are what buildings cost on the straight line and round a junction.
	Direct, Corner, Vehicles []float32
	Sights                   []obstacles.Sight
}

// Loss returns what a link would lose if there were no vehicles, and what they add on the better path. The way
// round a corner avoids the vehicles on the straight line, but never does better than they alone would allow.
func (o *Obstruction) Loss(i int) (buildings, vehicles float32) {
	direct, corner, vehicles := o.Direct[i], o.Corner[i], o.Vehicles[i]
	buildings = Lesser(direct, corner)
	return buildings, Lesser(vehicles, greater(corner, vehicles)-buildings)
}

// Sigmas are shadowing's standard deviations in dB with a line of sight, behind a vehicle, and behind a building.
type Sigmas struct{ LOS, Vehicle, Building float32 }

// BlendDB is the loss to an obstacle over which the deviation moves to that obstacle's, so that it never jumps.
const BlendDB = 5

// Behind returns the deviation of a link that loses so many dB to buildings and to vehicles.
func (s *Sigmas) Behind(buildings, vehicles float32) float32 {
	sigma := s.LOS + float32((s.Vehicle-s.LOS)*Lesser(float32(Abs(vehicles)*constants.perBlendDB), 1))
	return sigma + float32((s.Building-sigma)*Lesser(float32(Abs(buildings)*constants.perBlendDB), 1))
}

// Obstruct fills in the levels after Open, reusing their arrays. Deviations is shadowing as a loss in standard deviations.
func (m *Means) Obstruct(o *Obstruction, s *Sigmas, deviations []float32) {
	count := len(m.Open)
	m.PastBuildings, m.PastVehicles, m.Shadowed = Resized(m.PastBuildings, count), Resized(m.PastVehicles, count), Resized(m.Shadowed, count)
	m.obstructFrom(m.obstructVector(o, s, deviations[:count]), o, s, deviations)
}

func (m *Means) obstructFrom(first int, o *Obstruction, s *Sigmas, deviations []float32) {
	for i := first; i < len(m.Open); i++ {
		buildings, vehicles := o.Loss(i)
		m.PastBuildings[i] = m.Open[i] - buildings
		m.PastVehicles[i] = m.PastBuildings[i] - vehicles
		m.Shadowed[i] = m.PastVehicles[i] - float32(s.Behind(buildings, vehicles)*deviations[i])
	}
}

// A Sorting lists the links that are left to take past the vehicles, once the buildings are known.
type Sorting struct {
	// A link can lose its budget before it is dead.
	Budgets, Distances []float32
	// A link of Shortest metres or less has no direction, and a dead one past the Horizon needs no sight.
	Shortest, Horizon float32

	// These are the results: the places of the live links, and of the dead ones that may yet be behind a vehicle.
	Live, SightOnly []int32
}

// Run fills in the results, reusing their arrays.
func (s *Sorting) Run(o *Obstruction) {
	s.Live, s.SightOnly = Resized(s.Live, len(s.Budgets)), Resized(s.SightOnly, len(s.Budgets))
	first, live, dead := s.runVector(o)
	s.runFrom(first, live, dead, o)
}

func (s *Sorting) runFrom(first, live, dead int, o *Obstruction) {
	for i := first; i < len(s.Budgets); i++ {
		alive, apart := One(Lesser(o.Direct[i], o.Corner[i]) <= s.Budgets[i]), One(s.Distances[i] > s.Shortest)
		s.Live[live], s.SightOnly[dead] = int32(i), int32(i)
		live += apart & alive
		dead += apart &^ alive & One(s.Distances[i] <= s.Horizon) & One(o.Sights[i] == obstacles.Clear)
	}
	s.Live, s.SightOnly = s.Live[:live], s.SightOnly[:dead]
}

// AtMost returns, in the array of places, each i for which values[i] <= limits[i].
func AtMost(values, limits []float32, places []int32) []int32 {
	places = Resized(places, len(values))
	first, count := atMostVector(values, limits[:len(values)], places)
	for i := first; i < len(values); i++ {
		places[count] = int32(i)
		count += One(values[i] <= limits[i])
	}
	return places[:count]
}
