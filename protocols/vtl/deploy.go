package vtl

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/vtl/internal/onboard"
	"github.com/vanemu/vanemu/protocols/vtl/internal/site"
)

func (s *settings) Start(sim *emu.Sim) error {
	chosen, err := s.choose(sim)
	if err != nil {
		return err
	}
	if len(chosen.sites) == 0 && len(chosen.skipped) == 0 {
		sim.Publish("protocols."+name, notRun)
		return nil
	}
	s.warnOfIdleKeys(sim, chosen)
	tracker := site.NewTracker(sim, chosen.sites, s.Zone, chosen.steered)
	model := &sensorModel{sim: sim, tracker: tracker, oracle: s.Oracle, reach: s.SensorRange}
	for _, at := range tracker.Sites {
		junction, err := s.junction(at)
		if err != nil {
			return err
		}
		model.junctions = append(model.junctions, junction)
	}
	program := &onboard.Program{Config: s.config(), Round: s.Round, Zone: s.Zone, GPSError: s.GPSError, Steers: chosen.steered}
	checker := newChecker(sim, tracker, s, chosen)
	newAgent := func(node *emu.Node) emu.Agent {
		a := &subject{checker: checker, vehicle: sim.Vehicle(node.ID())}
		a.Agent = program.Start(node, sensors{model, a.vehicle}, a)
		return a
	}
	sim.Deploy(emu.Protocol{Name: name, NewAgent: newAgent, Annotate: checker.annotate, Findings: checker.findings})
	return nil
}
