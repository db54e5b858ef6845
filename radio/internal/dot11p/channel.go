package dot11p

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/link"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

const (
	// longestExchange is more than the longest frame and its ACK take at the lowest rate.
	longestExchange = 10 * time.Millisecond
	// intendedRange is the distance in metres that safety messages are commonly meant to cover.
	intendedRange = 300
)

// The fields that a receiver decodes, each at its own rate.
const (
	dataField = iota
	ackField
	signalField
)

// A Channel is the 802.11p medium of one run, and the stations on it.
type Channel struct {
	// Budget gives the mean power of any link.
	Budget *link.Budget

	settings *settings
	sim      *emu.Sim
	roster   *roster.Roster
	tally    *tally.Tally
	counts   tally.MAC
	levels
	silentUntil emu.Time
	fading      fading
	// exponential has the hazard that a draw can bear in dB, and bearable the same as it is.
	exponential, bearable phy.Gamma
	decoders              [signalField + 1]*phy.Decoder

	// These are indexed by node.
	receivers []receiver
	stations  []*station

	// flights holds all that were ever made, in use or spare.
	flights, spareFlights []*flight
	sparePackets          []*packet
	spreader              kernel.Spread
	decoded, scratch      []int32
	transmission          emu.Transmission
}

func newChannel(s *settings, sim *emu.Sim) *Channel {
	c := &Channel{
		settings: s, sim: sim, roster: roster.New(sim, longestExchange), levels: s.levels(),
		fading: newFading(s.Fading),
	}
	rate, _ := phy.RateOf(s.Rate)
	c.decoders = [...]*phy.Decoder{
		dataField: phy.NewDecoder(rate), ackField: phy.NewDecoder(rate.ForAck()), signalField: phy.NewDecoder(phy.Rates[0]),
	}
	c.exponential.Fill(1)
	for i, dB := range c.exponential[:] {
		c.bearable[i] = kernel.Linear(dB)
	}
	weakest := c.fading.weakest(c.levels)
	c.Budget = link.New(&s.Settings, sim, c.roster, weakest)
	c.tally = tally.New(s.Links, sim, c.roster, intendedRange)
	c.tally.MAC, c.counts.FloorDBm = &c.counts, c.floorDBm
	c.spreader = kernel.Spread{
		Gains: c.fading.gains, Exponential: &c.exponential, IntendedRange: c.tally.IntendedRange,
		Weakest: float32(weakest), Floor: float32(c.floorDBm), Lock: float32(c.lockDBm), Noise: float32(c.noiseDBm),
	}
	sim.OnEnd(c.close)
	return c
}

// NoiseDBm returns the noise power at a receiver.
func (c *Channel) NoiseDBm() float64 { return c.noiseDBm }

// SensitivityDBm returns the least power at which half of all 300-byte messages arrive, if nothing interferes.
func (c *Channel) SensitivityDBm() float64 {
	data := c.decoders[dataField]
	bits := data.Bits(data.Airtime(300+headerBytes) - phy.Preamble)
	return max(c.lockDBm, c.noiseDBm+float64(data.Needs.For(float32(phy.Decibels(math.Ln2/bits)))))
}

// NominalRange implements emu.RangedChannel.
func (c *Channel) NominalRange() float64 { return c.Budget.Range(c.SensitivityDBm()) }

// RSSI returns the power of the frame that a vehicle has just received.
func (c *Channel) RSSI(v *emu.Vehicle) float64 {
	return phy.Decibels(float64(c.receivers[c.roster.Of(v)].signal))
}

// SendInterval returns the least time between two frames of a vehicle.
func (c *Channel) SendInterval(*emu.Vehicle) emu.Time { return 0 }

// SilenceUntil drops every frame that is sent before a time, so that a run gets there quickly.
func (c *Channel) SilenceUntil(t emu.Time) { c.silentUntil = t }

// Send implements emu.Channel.
func (c *Channel) Send(frame emu.Frame) {
	if c.sim.Now() >= c.silentUntil {
		c.stations[c.roster.Of(frame.From)].enqueue(frame)
	}
}

// SetOnAir implements emu.Channel.
func (c *Channel) SetOnAir(v *emu.Vehicle, on bool) {
	load := &c.counts.Load
	load.Advance(c.sim)
	if on {
		node := c.roster.Join(v)
		roster.Put(&c.receivers, node, receiver{idleAt: c.sim.Now()})
		roster.Put(&c.stations, node, newStation(c, node))
		c.tally.Join(node)
		load.OnAir++
		return
	}
	node := c.roster.Leave(v)
	load.OnAir--
	// It stays deaf and busy, and uncounted, so that the frames in flight pass it by.
	load.Busy -= int(c.receivers[node].state & busy)
	c.receivers[node].deafen()
	c.stations[node].switchOff()
}

// count adds to one of the MAC's counts, once the warm-up is over.
func (c *Channel) count(counter *int64) {
	if c.sim.Measuring() {
		*counter++
	}
}

// close gives the frames that are still on the air the fates that they would have if no other began.
// No protocol gets them.
func (c *Channel) close() {
	c.counts.Load.Advance(c.sim)
	flying := slices.DeleteFunc(slices.Clone(c.flights), func(f *flight) bool { return f.sender == nil })
	for node := range c.receivers {
		c.receivers[node].state &^= watched
	}
	slices.SortStableFunc(flying, func(f, g *flight) int { return cmp.Compare(f.Start, g.Start) })
	for _, f := range flying {
		if !f.detected {
			c.detect(f)
		}
	}
	slices.SortStableFunc(flying, func(f, g *flight) int { return cmp.Compare(f.end, g.end) })
	for _, f := range flying {
		c.decide(f)
		c.report(f)
	}
}

// ChannelBusyRatio returns the share of the nodes that find the medium busy.
func (c *Channel) ChannelBusyRatio(*emu.Vehicle) float64 {
	return float64(c.counts.Load.Busy) / float64(max(c.counts.Load.OnAir, 1))
}
