package jam

import (
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

const (
	protocolName = "jam"
	serviceName  = "lgms"
)

type settings struct {
	GroupBy    string    `key:"group_by" oneof:"road direction" doc:"What makes slow vehicles one group: the same road and direction, as in the paper, or the compass direction alone. A map without lanes has only the direction."`
	JoinBelow  float64   `key:"join_below_mps" above:"0" max:"100" doc:"Speed under which a vehicle joins the jam: the paper's v_jam, 40 km/h."`
	LeaveAbove float64   `key:"leave_above_mps" above:"0" max:"100" doc:"Speed over which it leaves again: the paper's v_free, 70 km/h."`
	Period     emu.Time  `key:"period" min:"10ms" max:"1h" doc:"Time between two positions of a member, and between two reports of an end."`
	Timeout    *emu.Time `key:"timeout" above:"0s" max:"24h" default:"three periods" doc:"Age at which a position or a report is forgotten."`
	RelayWait  emu.Time  `key:"relay_wait" min:"1ms" max:"10s" doc:"Longest that a member waits for a better placed one to relay a report."`
	TrueGap    float64   `key:"true_gap_m" above:"0" max:"100000" doc:"Longest distance between two slow vehicles of one true jam. It affects the errors, not the protocol."`
}

// New returns the default settings of the table [protocols.jam].
func New() emu.Model {
	return &settings{GroupBy: "road", JoinBelow: 11.11, LeaveAbove: 19.44, Period: time.Second, RelayWait: 50 * time.Millisecond, TrueGap: 200}
}

func (s *settings) Check() error {
	if s.LeaveAbove < s.JoinBelow {
		return keys.Errorf("leave_above_mps", "must be at least join_below_mps, %g", s.JoinBelow)
	}
	if s.timeout() <= s.Period {
		return keys.Errorf("timeout", "must be longer than the period, %v", s.Period)
	}
	return nil
}

func (s *settings) timeout() emu.Time {
	if s.Timeout != nil {
		return *s.Timeout
	}
	return 3 * s.Period
}

func (s *settings) Start(sim *emu.Sim) error {
	if !slices.ContainsFunc(sim.Protocols(), func(p emu.Protocol) bool { return p.Name == serviceName }) {
		return keys.Errorf("", "runs on top of lgms; add the table [protocols.lgms], which may be empty")
	}
	m := newMeter(sim, s)
	index := m.roads
	if s.GroupBy == "direction" {
		index = nil
	}
	sim.Deploy(emu.Protocol{
		Name:     protocolName,
		NewAgent: func(node *emu.Node) emu.Agent { return newAgent(node, s, index, m.sent) },
		Annotate: func(v *emu.Vehicle, status *emu.Status) {
			if below, running := sim.Status(v, serviceName); running {
				status.Stale, status.Missing, status.Unsafe = below.Stale, below.Missing, below.Unsafe
			}
		},
		Findings: m.findings,
	})
	return nil
}
