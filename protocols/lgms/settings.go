package lgms

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

type settings struct {
	Heartbeat emu.Time  `key:"heartbeat" min:"1ms" max:"1h" doc:"Time between two heartbeats of a node: the paper's τ_hb."`
	Grace     *emu.Time `key:"grace" min:"0s" max:"1h" default:"a tenth of the heartbeat" doc:"How late a heartbeat may be. A neighbour is dropped after a silence of heartbeat plus grace."`
	Deadline  *emu.Time `key:"deadline" above:"0s" max:"24h" default:"three heartbeats, or more if a long grace needs it" doc:"Time within which LGMS 5 wants a view put right: the paper's τ_vc. It affects the check, not the protocol."`
	Range     *float64  `key:"range_m" above:"0" max:"1e8" default:"the channel's nominal range" doc:"Distance beyond which a view should hold no member. It affects accuracy, not the protocol."`
	Near      *float64  `key:"near_m" above:"0" max:"1e8" default:"range_m; if that is not given either, at most 100 among buildings" doc:"Distance within which a view should hold every member. Between this and range_m, either is right."`
	Members   members   `key:"members" doc:"Who joins and leaves, unless a protocol on top, such as jam, decides that."`
}

// members is the application that runs when no other is attached.
type members struct {
	Share float64   `key:"share" min:"0" max:"1" doc:"Share of the nodes that are members at any time."`
	Stay  *emu.Time `key:"stay" min:"10ms" max:"8760h" default:"for ever" doc:"Mean time for which a node stays a member. Between stays it is out for as long as share needs; both times are exponential."`
}

var everyone = members{Share: 1}

func (m *members) Check() error {
	if m.Stay != nil && m.Share == 1 {
		return keys.Errorf("stay", "needs a share under 1, such as share = 0.5, so that nodes have time outside the group")
	}
	return nil
}

// New returns the default settings of the table [protocols.lgms].
func New() emu.Model { return &settings{Heartbeat: time.Second, Members: everyone} }

func (s *settings) grace() emu.Time {
	if s.Grace != nil {
		return *s.Grace
	}
	return s.Heartbeat / 10
}

func (s *settings) timeout() emu.Time { return s.Heartbeat + s.grace() }

func (s *settings) deadline() emu.Time {
	if s.Deadline != nil {
		return *s.Deadline
	}
	return max(3*s.Heartbeat, s.timeout()+s.grace())
}

func (s *settings) Start(sim *emu.Sim) error {
	if s.deadline() < s.timeout() {
		sim.Warnf("protocols.lgms.deadline is under heartbeat plus grace, %v, so LGMS 5 may not hold", s.timeout())
	}
	if s.Near != nil && s.Range != nil && *s.Near > *s.Range {
		sim.Warnf("protocols.lgms.near_m has no effect beyond range_m")
	}
	s.deploy(sim, func(node *emu.Node, w witness) emu.Agent { return newAgent(node, s, w) })
	return nil
}

// deploy runs any implementation under the monitor.
func (s *settings) deploy(sim *emu.Sim, start func(*emu.Node, witness) emu.Agent) *monitor {
	m := newMonitor(sim, s)
	sim.Deploy(emu.Protocol{
		Name:     protocolName,
		NewAgent: func(node *emu.Node) emu.Agent { return start(node, m.started(node)) },
		Stopped:  m.stopped,
		Annotate: m.annotate,
		Findings: m.findings,
	})
	return m
}

func (m members) apply(a *agent) {
	const (
		theGroup Group = 1
		// never is past the end of any run, in seconds.
		never = 1e9
	)
	random := a.node.Rand()
	if random.Float64() < m.Share {
		a.setGroup(theGroup)
	}
	if m.Stay == nil || m.Share == 0 {
		return
	}
	var plan func()
	plan = func() {
		next, mean := NoGroup, m.Stay.Seconds()
		if a.group == NoGroup {
			next, mean = theGroup, mean*(1-m.Share)/m.Share
		}
		a.node.After(emu.Seconds(min(mean*random.ExpFloat64(), never)), func() {
			a.setGroup(next)
			plan()
		})
	}
	plan()
}
