package obstacles

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

// Settings are the keys that the radio embeds in its own.
type Settings struct {
	Buildings keys.Choice `key:"buildings" doc:"Loss from the map's buildings."`
	Vehicles  keys.Choice `key:"vehicles" doc:"Loss from vehicles between the antennas."`
}

// The names of the models.
const (
	None        = "none"
	Diffraction = "diffraction"
	wallsModel  = "walls"
	cornerModel = "corner"
	knifeEdge   = "knife-edge"
	tr37885     = "tr-37.885"
)

type noKeys struct{}

type wallSettings struct {
	PerWall  float64 `key:"db_per_wall" min:"0" max:"1000" doc:"Loss for each outer wall that the direct path cuts."`
	PerMetre float64 `key:"db_per_m" min:"0" max:"1000" doc:"Loss for each metre of the direct path that lies inside a building."`
}

// CornerSettings are the keys of the models that have a path round a junction.
type CornerSettings struct {
	wallSettings
	Suburban bool `key:"suburban" doc:"Adds 2.94 dB to the path round a corner, for junctions with detached houses."`
}

// sommer is the fit of Sommer et al.
var sommer = wallSettings{PerWall: 9, PerMetre: 0.4}

// Defaults returns the default settings.
func Defaults() Settings {
	walls := sommer
	return Settings{
		Buildings: keys.Choice{Model: Diffraction, Options: []keys.Option{
			{Name: Diffraction, Doc: "Through or round each building, or round the corner of a known junction. Reciprocal and smooth.", Settings: &CornerSettings{wallSettings: walls}},
			{Name: cornerModel, Doc: "The better of the path through the walls and VirtualSource11p as it was fitted. Not reciprocal.", Settings: &CornerSettings{wallSettings: walls}},
			{Name: wallsModel, Doc: "The direct path alone, as in Veins: a loss for each wall, and for each metre indoors.", Settings: &walls},
			{Name: tr37885, Doc: "3GPP TR 37.885's NLOS loss for any link that meets a building.", Settings: &noKeys{}},
			{Name: None, Doc: "Buildings cost nothing.", Settings: &noKeys{}},
		}},
		Vehicles: keys.Choice{Model: Diffraction, Options: []keys.Option{
			{Name: Diffraction, Doc: "The signal bends over each vehicle's roof and round its sides. Reciprocal and smooth.", Settings: &noKeys{}},
			{Name: knifeEdge, Doc: "Each vehicle on the path is an endlessly wide edge of its own height, as in Veins. Not reciprocal.", Settings: &noKeys{}},
			{Name: tr37885, Doc: "3GPP TR 37.885's mean loss for the tallest vehicle on the path.", Settings: &noKeys{}},
			{Name: None, Doc: "Vehicles cost nothing.", Settings: &noKeys{}},
		}},
	}
}

// NonReciprocal names the chosen models that lose differently in the two directions on a map.
func (s *Settings) NonReciprocal(m *emu.Map) (models []string) {
	if s.Buildings.Model == cornerModel && len(m.Buildings) > 0 && len(m.Junctions) > 0 {
		models = append(models, `buildings = "corner"`)
	}
	if s.Vehicles.Model == knifeEdge {
		models = append(models, `vehicles = "knife-edge"`)
	}
	return models
}

// Warn says which of the chosen models the map gives nothing to do.
func (s *Settings) Warn(sim *emu.Sim) {
	chosen, turnsCorners := s.Buildings.Chosen().(*CornerSettings)
	switch buildings := len(sim.Map.Buildings); {
	// The default model is silent, as most runs have no buildings and do not mean to.
	case buildings == 0 && s.Buildings.Model == wallsModel:
		sim.Warnf(`radio.buildings.model is "walls", but the map has no buildings`)
	case buildings == 0 && turnsCorners && *chosen != CornerSettings{wallSettings: sommer}:
		sim.Warnf("the keys of radio.buildings have no effect, since the map has no buildings")
	// A few buildings are an experiment of the user's own, and no town.
	case buildings >= 4 && turnsCorners && len(sim.Map.Junctions) == 0:
		sim.Warnf("the map has buildings but no junctions, so no signal takes the path round a street corner; " +
			"give a SUMO network or an OpenStreetMap file with roads as map.roads")
	}
}
