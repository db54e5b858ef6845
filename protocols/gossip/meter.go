package gossip

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// A meter counts the messages, and compares the nodes' verdicts with the truth.
type meter struct {
	sim    *emu.Sim
	agents []*agent
	counts [kinds]int
	// undetected holds when each node stopped, until some member declares it dead.
	undetected                 map[emu.NodeID]emu.Time
	failures, detected, wrongs int
	detectionTime              emu.Time
}

func newMeter(sim *emu.Sim) *meter { return &meter{sim: sim, undetected: map[emu.NodeID]emu.Time{}} }

func (m *meter) started(a *agent) *agent {
	m.agents = append(m.agents, a)
	delete(m.undetected, a.node.ID())
	return a
}

func (m *meter) stopped(v *emu.Vehicle) {
	m.agents = slices.DeleteFunc(m.agents, func(a *agent) bool { return a.node.ID() == v.ID })
	if m.sim.Measuring() {
		m.failures++
		m.undetected[v.ID] = m.sim.Now()
	}
}

func (m *meter) runs(id emu.NodeID) bool {
	v := m.sim.Vehicle(id)
	return v != nil && m.sim.Agent(v, name) != nil
}

func (m *meter) sent(k kind) {
	if m.sim.Measuring() {
		m.counts[k]++
	}
}

func (m *meter) declaredDead(by, id emu.NodeID) {
	if since, first := m.undetected[id]; first {
		delete(m.undetected, id)
		m.detected++
		m.detectionTime += m.sim.Now() - since
	} else if m.runs(id) && m.sim.Measuring() {
		m.wrongs++
		m.sim.Mark(emu.Event{
			Source: name, Kind: "false-failure", Nodes: []emu.NodeID{by, id},
			Text: fmt.Sprintf("node %s declares node %s dead, which is still running", m.sim.Vehicle(by).Name, m.sim.Vehicle(id).Name),
		})
	}
}

func (m *meter) annotate(_ *emu.Vehicle, status *emu.Status) {
	status.Stale = slices.DeleteFunc(slices.Clone(status.View), m.runs)
	for _, a := range m.agents {
		if _, listed := slices.BinarySearch(status.View, a.node.ID()); !listed {
			status.Missing = append(status.Missing, a.node.ID())
		}
	}
	slices.Sort(status.Missing)
}

type results struct {
	Messages           int      `json:"messages"`
	Pings              int      `json:"pings"`
	PingRequests       int      `json:"ping_requests"`
	Failures           int      `json:"failures"`
	FailuresDetected   int      `json:"failures_detected"`
	FalseConfirmations int      `json:"false_confirmations"`
	Detection          *float64 `json:"mean_detection_s"`
}

func (m *meter) findings() emu.Findings {
	r := results{
		Pings: m.counts[ping], PingRequests: m.counts[pingRequest], Failures: m.failures, FailuresDetected: m.detected,
		FalseConfirmations: m.wrongs, Detection: emu.Ratio(m.detectionTime.Seconds(), float64(m.detected)),
	}
	for _, count := range m.counts {
		r.Messages += count
	}
	failures := fmt.Sprintf("failures: %d of %d detected", r.FailuresDetected, r.Failures)
	if r.Detection != nil {
		failures += fmt.Sprintf(", after %.1f s on average", *r.Detection)
	}
	return emu.Findings{Values: r, Lines: []string{
		fmt.Sprintf("messages: %d (pings %d, acks %d, ping requests %d, joining %d)",
			r.Messages, r.Pings, m.counts[ack], r.PingRequests, m.counts[join]+m.counts[welcome]),
		fmt.Sprintf("%s; false confirmations: %d", failures, r.FalseConfirmations),
	}}
}
