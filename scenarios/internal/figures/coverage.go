package figures

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/linkpictures"
	"github.com/vanemu/vanemu/radio"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

type coverageSettings struct {
	From   string    `key:"from" default:"a car in the midst of the others" doc:"The sender's name."`
	At     *emu.Time `key:"at" min:"0s" default:"mid-run, or the nearest time at which the sender is there" doc:"The time that the map shows."`
	Radius *float64  `key:"radius_m" min:"5" max:"20000" default:"enough for the nodes near the sender" doc:"How far the map reaches from the sender."`
	Height float64   `key:"height_m" min:"0.1" max:"500" doc:"Height of the antenna that would receive at each place."`
}

// A stillScene is the vehicles as they stood at one time.
type stillScene struct {
	at       emu.Time
	vehicles []emu.Vehicle
}

// watchCoverage keeps the scene that is nearest to the wanted time and has the sender in it, to draw after the run.
func (s *Set) watchCoverage() error {
	sim, settings := s.sim, &s.Coverage
	if _, err := radio.NewSurvey(sim.Channel(), emu.NewSim(0, 0)); err != nil {
		if *settings != Defaults().Coverage {
			sim.Warnf("there is no coverage map: %v", err)
		}
		return nil
	}
	wanted := (sim.Warmup + sim.Duration) / 2
	look := func() {
		if (s.scene == nil || s.scene.at < wanted && sim.Now()-wanted < wanted-s.scene.at) && hasSender(sim, settings.From) {
			s.scene = freeze(sim)
		}
	}
	if settings.At != nil {
		if wanted = *settings.At; wanted > sim.Duration {
			return keys.Errorf("at", "is after the end of the run, %s", schema.FormatTime(sim.Duration))
		}
	} else if settings.From != "" {
		sim.Every(sim.Step, emu.PhaseObserve, look)
	} else {
		sim.Every(time.Second, emu.PhaseObserve, look)
	}
	sim.At(wanted, emu.PhaseObserve, look)
	sim.OnEnd(func() {
		if s.scene == nil && sim.Now() == sim.Duration && (settings.From != "" || settings.At != nil) {
			sim.Warnf("there is no coverage map: %s", settings.absence())
		}
	})
	return nil
}

func (s *coverageSettings) absence() string {
	who, when := "no node with a radio", "in the run"
	if s.From != "" {
		who += fmt.Sprintf(" and the name %q", s.From)
	}
	if s.At != nil {
		when += " at " + schema.FormatTime(*s.At)
	}
	return who + " was " + when
}

func hasSender(sim *emu.Sim, name string) bool {
	if name != "" {
		v := sim.Named(name)
		return v != nil && !v.Unequipped
	}
	return slices.ContainsFunc(sim.Vehicles(), func(v *emu.Vehicle) bool { return !v.Unequipped })
}

func freeze(sim *emu.Sim) *stillScene {
	scene := &stillScene{sim.Now(), make([]emu.Vehicle, len(sim.Vehicles()))}
	for i, v := range sim.Vehicles() {
		scene.vehicles[i] = emu.Vehicle{
			Name: v.Name, Pose: v.Pose, Body: v.Body, Unequipped: v.Unequipped, AntennaHeight: v.AntennaHeight, TxPowerDBm: v.TxPowerDBm,
		}
	}
	return scene
}

func (s *Set) drawCoverage(w io.Writer) error {
	if s.scene == nil {
		return nil
	}
	settings, scene, still := &s.Coverage, s.scene, emu.NewSim(s.sim.Seed, 0)
	still.Map = s.sim.Map
	for i := range scene.vehicles {
		still.Enter(&scene.vehicles[i])
	}
	survey, err := radio.NewSurvey(s.sim.Channel(), still)
	if err != nil {
		return err
	}
	sender := still.Named(settings.From)
	if sender == nil {
		sender = typicalSender(still.Vehicles())
	}
	return linkpictures.Coverage{
		Title: fmt.Sprintf("Coverage from %s at %s", sender.Name, schema.FormatTime(scene.at)),
		Subtitle: fmt.Sprintf("%s, seed %d; received %g m above the road, without fading or random shadowing",
			s.scenario, s.sim.Seed, settings.Height),
		Region: settings.region(still, sender), Map: still.Map, Sender: sender, Vehicles: still.Vehicles(),
		Power: survey.Coverage(sender, settings.Height), Sensitivity: survey.SensitivityDBm(), DPI: s.dpi(), Warn: s.sim.Warn,
	}.Write(w, s.MapFormat)
}

// typicalSender returns the equipped vehicle nearest the median of them all. It prefers a car, which trucks shadow.
func typicalSender(vehicles []*emu.Vehicle) *emu.Vehicle {
	equipped := slices.DeleteFunc(slices.Clone(vehicles), func(v *emu.Vehicle) bool { return v.Unequipped })
	var xs, ys []float64
	for _, v := range equipped {
		xs, ys = append(xs, v.Position.X), append(ys, v.Position.Y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	middle := geom.Point{X: xs[len(xs)/2], Y: ys[len(ys)/2]}
	remoteness := func(v *emu.Vehicle) float64 {
		if v.Kind != "car" {
			return math.MaxFloat32 * (1 + v.Position.Dist(middle))
		}
		return v.Position.Dist(middle)
	}
	return slices.MinFunc(equipped, func(a, b *emu.Vehicle) int { return cmp.Compare(remoteness(a), remoteness(b)) })
}

func (s *coverageSettings) region(scene *emu.Sim, sender *emu.Vehicle) geom.Rect {
	region := geom.Bounds(sender.Position)
	if s.Radius != nil {
		return region.Grow(*s.Radius)
	}
	// Shadows are a few metres wide on an open road, and a block wide in a town.
	near, margin := 150.0, 30.0
	if len(scene.Map.Buildings) > 0 {
		near, margin = 300, 70
	}
	for _, v := range scene.Near(sender.Position, near, nil) {
		region = region.Include(v.Position)
	}
	return region.Grow(margin)
}
