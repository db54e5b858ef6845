package sumo

import (
	"io"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/sumofile"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

// The controls that only SUMO offers.
const (
	ownControl emu.Control = "sumo"
	delayBased emu.Control = "delay-based"
	priority   emu.Control = "priority"
)

// drainTime is how long a run without an end goes on after the last departure.
const drainTime = 15 * time.Minute

type settings struct {
	Config      input.File `key:"config" default:"none; required" doc:"The SUMO configuration (.sumocfg). It gives the traffic, the map, the buildings and the default duration."`
	Control     string     `key:"control" oneof:"sumo vtl actuated delay-based all-way-stop priority" doc:"What drivers obey at the chosen junctions: the network's own control, a virtual light, SUMO's gap-based or delay-based signals, or signs."`
	Junctions   []string   `key:"junctions" doc:"The junctions that are controlled and measured: signals (those that have one), all, or ids of junctions and signals."`
	DemandScale float64    `key:"demand_scale" above:"0" max:"100" doc:"Multiplies the demand, as SUMO's --scale does."`
	NoPersons   bool       `key:"skip_persons" doc:"Pedestrians stay in SUMO's traffic, but are no nodes of the run."`
	GUI         bool       `key:"gui" doc:"Run sumo-gui, to watch the traffic."`
	Timeout     *emu.Time  `key:"timeout" min:"10ms" max:"24h" default:"1m; none with gui" doc:"How long SUMO may take over a step before it counts as hung. Loading may take five times as long."`
	fleet.Equipment

	config     *sumofile.Config
	keepOutput func(name string, content io.Reader) error
}

// New returns the default settings.
func New() emu.Model {
	return &settings{Control: string(ownControl), Junctions: []string{network.WithSignals}, DemandScale: 1, Equipment: fleet.AllEquipped}
}

func (s *settings) control() emu.Control { return emu.Control(s.Control) }

func (s *settings) timeout() time.Duration {
	switch {
	case s.Timeout != nil:
		return *s.Timeout
	case s.GUI:
		return 0
	}
	return time.Minute
}

func (s *settings) readConfig() (err error) {
	switch {
	case s.Config.Path == "":
		return keys.Errorf("config", "is required: the path of a SUMO configuration (.sumocfg)")
	case s.config == nil:
		s.config, err = sumofile.ReadConfig(s.Config)
	}
	return err
}

// MapFiles returns the network and the polygon files that the configuration names.
func (s *settings) MapFiles() (roads input.File, buildings []input.File, err error) {
	if err := s.readConfig(); err != nil {
		return roads, nil, err
	}
	buildings, err = s.config.AdditionalWith("poly")
	return s.config.Network, buildings, err
}

// NeedsLights reports whether the drivers wait for a protocol to show them a light.
func (s *settings) NeedsLights() bool { return s.control() == emu.VirtualLight }

// KeepOutputs has keep called with each file that the configuration had SUMO write, once SUMO has ended well.
func (s *settings) KeepOutputs(keep func(name string, content io.Reader) error) { s.keepOutput = keep }

// Start reads the files. SUMO itself starts with the first move, so that checking a scenario does not need it.
func (s *settings) Start(sim *emu.Sim) error {
	if err := s.readConfig(); err != nil {
		return err
	}
	c := &coupling{settings: s, sim: sim}
	if err := c.readNetwork(s.config.Network, s.Junctions); err != nil {
		return err
	}
	if err := c.checkControl(); err != nil {
		return err
	}
	if err := s.setDuration(sim); err != nil {
		return err
	}
	sim.OnMove(func() { sim.Fail(c.move()) })
	sim.OnEnd(func() { sim.Fail(c.end()) })
	sim.Publish("traffic", c.findings)
	return nil
}

func (s *settings) setDuration(sim *emu.Sim) error {
	switch config := s.config; {
	case sim.Duration > 0:
	case config.End >= 0:
		sim.Duration = config.End - config.Begin
	default:
		last, err := config.LastDeparture()
		sim.Duration = last - config.Begin + drainTime
		return err
	}
	return nil
}
