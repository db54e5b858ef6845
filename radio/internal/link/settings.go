package link

import (
	"cmp"
	"maps"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/shadowing"
	"github.com/vanemu/vanemu/radio/propagation"
)

// Settings are the keys of the nodes' radios, and of what lies between them.
type Settings struct {
	Frequency     float64  `key:"frequency_ghz" min:"0.1" max:"65" doc:"Carrier frequency. The channel is 10 MHz wide."`
	TxPower       float64  `key:"tx_power_dbm" min:"-50" max:"60" doc:"Power fed to the antenna."`
	Sensitivity   float64  `key:"sensitivity_dbm" min:"-130" max:"0" doc:"Least power at which a receiver locks on to a frame. Decoding the frame may need more."`
	NoiseFigure   float64  `key:"noise_figure_db" min:"0" max:"50" doc:"What the receiver adds to the thermal noise of -104 dBm."`
	AntennaHeight *float64 `key:"antenna_height_m" min:"0.1" max:"500" default:"0.1 m above the roof" doc:"Height of the antennas above the road."`
	patternSettings
	ByKind   map[string]override `key:"by_kind" doc:"The radio of a kind of vehicle, such as truck. A fixed node's own keys come first."`
	ByName   map[string]override `key:"by_name" doc:"The radio of the vehicle of this name. These come before all others."`
	PathLoss keys.Choice         `key:"path_loss" doc:"Mean loss over open ground."`
	obstacles.Settings
	Shadowing keys.Choice `key:"shadowing" doc:"Random loss or gain that changes from place to place, for what the map does not show."`
	Fading    keys.Choice `key:"fading" doc:"Fast fading: random loss or gain from the echoes of a signal."`
}

type override struct {
	TxPower       *float64 `key:"tx_power_dbm" min:"-50" max:"60" default:"the radio's" doc:"Power fed to the antenna."`
	Sensitivity   *float64 `key:"sensitivity_dbm" min:"-130" max:"0" default:"the radio's" doc:"Least power at which the receiver locks on to a frame."`
	NoiseFigure   *float64 `key:"noise_figure_db" min:"0" max:"50" default:"the radio's" doc:"What the receiver adds to the thermal noise."`
	AntennaHeight *float64 `key:"antenna_height_m" min:"0.1" max:"500" default:"the radio's" doc:"Height of the antenna above the road."`
	patternSettings
}

const defaultSensitivity = -92

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{
		Frequency: 5.9, TxPower: 20, Sensitivity: defaultSensitivity, NoiseFigure: 7,
		PathLoss: propagation.Models(), Settings: obstacles.Defaults(), Shadowing: shadowing.Models(), Fading: fadingModels(),
	}
}

// A Radio is one node's transmitter, receiver and antenna.
type Radio struct {
	PowerDBm, SensitivityDBm, NoiseFigureDB float64
	// Height is that of the antenna above the road, in metres.
	Height  float64
	Pattern Pattern
}

func (r *Radio) apply(o override) {
	r.PowerDBm, r.Height = *cmp.Or(o.TxPower, &r.PowerDBm), *cmp.Or(o.AntennaHeight, &r.Height)
	r.SensitivityDBm, r.NoiseFigureDB = *cmp.Or(o.Sensitivity, &r.SensitivityDBm), *cmp.Or(o.NoiseFigure, &r.NoiseFigureDB)
	if pattern, given := o.pattern(); given {
		r.Pattern = pattern
	}
}

// Radio returns a vehicle's radio. The vehicle need not be in the run.
func (s *Settings) Radio(v *emu.Vehicle) Radio {
	r := Radio{PowerDBm: s.TxPower, SensitivityDBm: s.Sensitivity, NoiseFigureDB: s.NoiseFigure, Height: obstacles.RoofAntenna(v.Body)}
	r.apply(override{AntennaHeight: s.AntennaHeight, patternSettings: s.patternSettings})
	r.apply(s.ByKind[v.Kind])
	r.apply(override{TxPower: v.TxPowerDBm})
	if v.AntennaHeight > 0 {
		r.Height = v.AntennaHeight
	}
	r.apply(s.ByName[v.Name])
	return r
}

// Car returns the radio of an ordinary car.
func (s *Settings) Car() Radio {
	return s.Radio(&emu.Vehicle{Body: emu.Body{Kind: "car", Height: 1.5}})
}

// Receivers returns the least sensitivity and noise figure of any node, and whether all nodes have those.
func (s *Settings) Receivers() (sensitivity, noiseFigure float64, alike bool) {
	sensitivity, noiseFigure, alike = s.Sensitivity, s.NoiseFigure, true
	for _, o := range s.overrides() {
		sensitivity, noiseFigure = min(sensitivity, *cmp.Or(o.Sensitivity, &sensitivity)), min(noiseFigure, *cmp.Or(o.NoiseFigure, &noiseFigure))
		alike = alike && o.Sensitivity == nil && o.NoiseFigure == nil
	}
	return sensitivity, noiseFigure, alike
}

// ChosenReceivers returns the sensitivity and the noise figure wherever the scenario changes the former.
func (s *Settings) ChosenReceivers() (chosen [][2]float64) {
	if s.Sensitivity != defaultSensitivity {
		chosen = append(chosen, [2]float64{s.Sensitivity, s.NoiseFigure})
	}
	for _, o := range s.overrides() {
		if o.Sensitivity != nil {
			chosen = append(chosen, [2]float64{*o.Sensitivity, *cmp.Or(o.NoiseFigure, &s.NoiseFigure)})
		}
	}
	slices.SortFunc(chosen, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(chosen)
}

func (s *Settings) overrides() []override {
	return slices.AppendSeq(slices.Collect(maps.Values(s.ByKind)), maps.Values(s.ByName))
}

// warnOfUnmatched tells of the kinds and names that no vehicle of the run had, since they are probably misspelt.
func (s *Settings) warnOfUnmatched(sim *emu.Sim) {
	kinds, names := maps.Clone(s.ByKind), maps.Clone(s.ByName)
	sim.OnEnter(func(v *emu.Vehicle) {
		if !v.Unequipped {
			delete(kinds, v.Kind)
			delete(names, v.Name)
		}
	})
	sim.OnEnd(func() {
		if sim.Now() < sim.Duration {
			return
		}
		for _, kind := range slices.Sorted(maps.Keys(kinds)) {
			sim.Warnf("radio.by_kind: no vehicle of the run with a radio is of the kind %q", kind)
		}
		for _, name := range slices.Sorted(maps.Keys(names)) {
			sim.Warnf("radio.by_name: no vehicle of the run with a radio is named %q", name)
		}
	})
}
