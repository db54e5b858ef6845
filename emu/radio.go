package emu

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/internal/ofdm"
)

// txControl is how one agent wants its frames sent. The zero value leaves all to the radio.
type txControl struct {
	priority Priority
	powerDBm *float64
	rateMbps float64
}

// SetPriority sets the access category of the frames that this agent sends from now on.
func (n *Node) SetPriority(p Priority) { n.tx.priority = min(p, Voice) }

// SetTxPower sets the power, from -50 to 60 dBm, of the frames that this agent sends from now on.
// Any other value fails the run.
func (n *Node) SetTxPower(dBm float64) {
	if !(dBm >= -50 && dBm <= 60) {
		n.refuse("a power of %g dBm; it must be from -50 to 60", dBm)
		return
	}
	n.tx.powerDBm = &dBm
	n.warnIfAbstract("sets the power of its frames, which has no effect on an abstract channel")
}

// SetRate sets the data rate of the frames that this agent sends from now on: 3, 4.5, 6, 9, 12, 18, 24 or 27 Mb/s,
// or 0 for the radio's own. Any other value fails the run.
func (n *Node) SetRate(mbps float64) {
	if mbps != 0 && !ofdm.HasRate(mbps) {
		n.refuse("a rate of %g Mb/s; it must be %s", mbps, ofdm.Rates())
		return
	}
	n.tx.rateMbps = mbps
	n.warnIfAbstract("sets the rate of its frames, which has no effect on an abstract channel")
}

// A meteredChannel knows the power of its signals.
type meteredChannel interface {
	RSSI(v *Vehicle) float64
	ChannelBusyRatio(v *Vehicle) float64
	SendInterval(v *Vehicle) Time
}

// RSSI returns, during Agent.Receive, the power in dBm with which the frame arrived. An abstract channel has none.
func (n *Node) RSSI() (dBm float64, known bool) {
	if c, ok := n.sim.channel.(meteredChannel); ok && n.vehicle.OnAir() {
		return c.RSSI(n.vehicle), true
	}
	return 0, false
}

// ChannelBusyRatio returns the CBR: the share of the last whole 100 ms in which this node sent, or received more than
// -85 dBm. An abstract channel has none.
func (n *Node) ChannelBusyRatio() (cbr float64, known bool) {
	if c, ok := n.sim.channel.(meteredChannel); ok && n.vehicle.OnAir() {
		return c.ChannelBusyRatio(n.vehicle), true
	}
	return 0, false
}

// SendInterval returns the least time that congestion control now allows between two of this node's frames, or 0.
func (n *Node) SendInterval() Time {
	if c, ok := n.sim.channel.(meteredChannel); ok && n.vehicle.OnAir() {
		return c.SendInterval(n.vehicle)
	}
	return 0
}

func (n *Node) warnIfAbstract(text string) {
	if _, metered := n.sim.channel.(meteredChannel); !metered {
		n.warnOnce(text)
	}
}

// refuse fails the run because an agent asked for something impossible.
func (n *Node) refuse(format string, args ...any) {
	n.sim.Fail(fmt.Errorf("at %v protocol %s on node %s asked for %s", n.sim.now, n.sim.protocols[n.port].Name, n.vehicle.Name, fmt.Sprintf(format, args...)))
}

// An agentWarning is something that one protocol does in vain.
type agentWarning struct {
	port uint8
	text string
}

// warnOnce gives a warning that starts with the protocol's name, once in a run. Agents may cause it at every step.
func (n *Node) warnOnce(text string) {
	s := n.sim
	if warning := (agentWarning{n.port, text}); !slices.Contains(s.warned, warning) {
		s.warned = append(s.warned, warning)
		s.Warnf("protocol %s %s", s.protocols[n.port].Name, text)
	}
}
