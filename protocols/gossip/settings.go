package gossip

import (
	"time"

	"github.com/vanemu/vanemu/emu"
)

const name = "gossip"

type settings struct {
	Period           emu.Time `key:"period" min:"10ms" max:"1h" doc:"Time between two pings of a node."`
	Helpers          int      `key:"helpers" min:"0" max:"100" doc:"Members that are asked to ping one that has not answered."`
	SuspicionPeriods int      `key:"suspicion_periods" min:"0" max:"1000" doc:"Periods that a suspect has to refute the suspicion, before it is declared dead."`
}

// New returns the default settings of the table [protocols.gossip].
func New() emu.Model { return &settings{Period: time.Second, Helpers: 3, SuspicionPeriods: 5} }

func (s *settings) Start(sim *emu.Sim) error {
	m := newMeter(sim)
	sim.Deploy(emu.Protocol{
		Name:     name,
		NewAgent: func(node *emu.Node) emu.Agent { return m.started(newAgent(node, s, m)) },
		Stopped:  m.stopped, Annotate: m.annotate, Findings: m.findings,
	})
	sim.At(0, emu.PhaseFault, func() {
		for _, a := range m.agents {
			for _, other := range m.agents {
				a.table.found(other.table.own())
			}
		}
	})
	return nil
}
