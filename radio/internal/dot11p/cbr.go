package dot11p

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/dcc"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// cbrMW is -85 dBm, over which ETSI EN 302 571 counts the channel as busy.
	cbrMW = 3.1622776601683795e-9
	// ownMW is the power that a sender adds at its own node, so that its time counts too. It adds without rounding.
	ownMW = 1.0 / (1 << 28)
)

// A cbrMeter measures one node's channel busy ratio.
type cbrMeter struct {
	// readAt is when it was last read, and busyInWindow the busy time of the present window until then.
	readAt, busyInWindow emu.Time
	lastWindow           float64
}

// cbrMeters measures the channel busy ratio of every node.
type cbrMeters struct {
	meters []cbrMeter
	// These sum the nodes' times after the warm-up, in seconds.
	busySeconds, onAirSeconds float64
}

func (c *Channel) startCBR() {
	c.sim.At(c.sim.Warmup, emu.PhaseRadio, c.readAllCBR)
	c.sim.At(dcc.Window, emu.PhaseRadio, func() { c.sim.Every(dcc.Window, emu.PhaseRadio, c.endCBRWindow) })
}

func (c *Channel) joinCBR(node roster.Node) {
	roster.Put(&c.cbr.meters, node, cbrMeter{readAt: c.sim.Now()})
}

func (c *Channel) readCBR(node roster.Node) {
	m, r, now := &c.cbr.meters[node], &c.receivers[node], c.sim.Now()
	// A busy spell that goes on is ended now, and begun again.
	open := instant(now) &^ -instant(under(r.total, cbrMW))
	busy := emu.Time(r.cbrEdges + open)
	if m.readAt >= c.sim.Warmup {
		c.cbr.busySeconds, c.cbr.onAirSeconds = c.cbr.busySeconds+float64(busy)*1e-9, c.cbr.onAirSeconds+float64(now-m.readAt)*1e-9
	}
	r.cbrEdges, m.readAt, m.busyInWindow = -open, now, m.busyInWindow+busy
}

func (c *Channel) readAllCBR() {
	for node, onAir := range c.roster.OnAir {
		if onAir {
			c.readCBR(roster.Node(node))
		}
	}
}

func (c *Channel) endCBRWindow() {
	c.readAllCBR()
	for node, onAir := range c.roster.OnAir {
		if m := &c.cbr.meters[node]; onAir {
			m.lastWindow, m.busyInWindow = float64(m.busyInWindow)/float64(dcc.Window), 0
			if c.dcc != nil {
				c.stations[node].gate.measure(m.lastWindow)
			}
		}
	}
}

// ChannelBusyRatio returns a vehicle's CBR in the last whole window.
func (c *Channel) ChannelBusyRatio(v *emu.Vehicle) float64 {
	return c.cbr.meters[c.roster.Of(v)].lastWindow
}
