package dot11p

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/radio/internal/dcc"
)

// A gate holds a station's messages back from its MAC, as congestion control demands. It lets one through at a time.
type gate struct {
	dcc.Controller
	station *station
	waiting [len(categories)][]*packet
	// The gate is shut until opensAt, which was worked out from an interval for the last frame's airtime.
	opensAt, interval, airtime emu.Time
	// wakeAt is the time of the event that will open it. Events for other times are stale.
	wakeAt emu.Time
	onWake func()
}

// dccCounts are the results under radio.dcc.
type dccCounts struct {
	Dropped      int64    `json:"dropped"`
	MeanInterval *float64 `json:"mean_interval_s"`

	intervals, seconds float64
}

func (d *dccCounts) summarise() (line string) {
	if d.MeanInterval = emu.Ratio(d.seconds, d.intervals); d.MeanInterval == nil {
		return "congestion control had no frame to hold back"
	}
	return fmt.Sprintf("congestion control allowed a frame every %.0f ms on average, and dropped %s", 1000**d.MeanInterval, words.Count(d.Dropped, "message"))
}

func newGate(s *station, model dcc.Model) *gate {
	g := &gate{Controller: model.NewController(), station: s, wakeAt: never}
	g.onWake = func() {
		if s.now() == g.wakeAt {
			g.wakeAt = never
			g.release()
		}
	}
	return g
}

func (g *gate) hold(p *packet) {
	c, waiting := g.station.channel, &g.waiting[categoryOf[p.Priority]]
	if *waiting = append(*waiting, p); len(*waiting) > c.dcc.QueueLength() {
		c.count(&c.dccCounts.Dropped)
		c.sparePackets, *waiting = append(c.sparePackets, (*waiting)[0]), slices.Delete(*waiting, 0, 1)
	}
	g.release()
}

// release passes the most urgent message on, if the gate is open and the MAC has finished with the last.
func (g *gate) release() {
	s, c := g.station, g.station.channel
	for category := 0; category < len(g.waiting) && !s.off && !s.hasPackets(); {
		waiting := &g.waiting[category]
		switch {
		case len(*waiting) == 0:
			category++
			continue
		case s.now() < g.opensAt:
			if g.wakeAt != g.opensAt {
				g.wakeAt = g.opensAt
				c.sim.At(g.wakeAt, emu.PhaseRadio, g.onWake)
			}
			return
		}
		p := (*waiting)[0]
		if *waiting = slices.Delete(*waiting, 0, 1); s.now()-p.queuedAt > c.settings.QueueLifetime {
			c.count(&c.counts.Drops.Expired)
			c.sparePackets = append(c.sparePackets, p)
		} else {
			s.enqueue(p)
		}
	}
}

// shut takes note of a frame that begins now.
func (g *gate) shut(airtime emu.Time) {
	c := g.station.channel
	g.airtime, g.interval = airtime, g.Interval(airtime)
	// No real timer is exact. With one that was, two stations that have collided once would collide ever after.
	const lateness = 10 * slot
	g.opensAt = c.sim.Now() + g.interval + emu.Time(g.station.random.Uint64()%uint64(lateness))
	if c.sim.Measuring() {
		c.dccCounts.intervals, c.dccCounts.seconds = c.dccCounts.intervals+1, c.dccCounts.seconds+g.interval.Seconds()
	}
}

// measure takes a new CBR. What is left of the wait shrinks or grows with the interval.
func (g *gate) measure(cbr float64) {
	g.Measure(cbr)
	if left, interval := g.opensAt-g.station.now(), g.Interval(g.airtime); left > 0 && interval != g.interval {
		g.opensAt += emu.Time(float64(left)*float64(interval)/float64(g.interval)) - left
		g.interval = interval
	}
	g.release()
}

func (g *gate) switchOff() {
	c := g.station.channel
	for category, waiting := range g.waiting {
		for range waiting {
			c.count(&c.counts.Drops.OffAir)
		}
		g.waiting[category] = nil
	}
}
