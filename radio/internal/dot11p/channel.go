package dot11p

import (
	"cmp"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/dcc"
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

// A Channel is the 802.11p medium of one run, and the stations on it.
type Channel struct {
	// Budget gives the power of any frame.
	Budget *link.Budget

	settings *settings
	sim      *emu.Sim
	roster   *roster.Roster
	tally    *tally.Tally
	counts   tally.MAC
	// dcc is nil without congestion control.
	dcc         dcc.Model
	dccCounts   dccCounts
	cbr         cbrMeters
	silentUntil emu.Time

	// preambleRatio is the SINR that a receiver needs to lock on.
	preambleRatio float64
	// bearable has the quantiles of the hazard that a frame survives, which is exponential.
	bearable phy.Gamma
	// decoders are indexed like phy.Rates, and made when first needed. The SIGNAL field has its own.
	decoders      [len(phy.Rates)]*phy.Decoder
	signalDecoder *phy.Decoder
	usualRate     uint8

	// These are indexed by node.
	receivers         []receiver
	stations          []*station
	noiseDBm, lockDBm []float32
	// alike says that all receivers have the same noise and sensitivity.
	alike bool

	// transmissions holds all that were ever made, in use or spare.
	transmissions, spareTransmissions []*transmission
	sparePackets                      []*packet
	fates                             kernel.Fates
	step                              powerStep
	// alone is the list for a step at one node.
	alone struct {
		node       [1]int32
		milliwatts [1]float32
	}
	decoded []int32
	tapped  emu.Transmission
}

func newChannel(s *settings, sim *emu.Sim) *Channel {
	c := &Channel{
		settings: s, sim: sim, roster: roster.New(sim, longestExchange), usualRate: rateIndex(s.Rate), signalDecoder: phy.NewDecoder(phy.Rates[0]),
		// The ratio is rounded down, so that a frame at just the least power to lock on does.
		preambleRatio: phy.Linear(s.PreambleSINR) * (2.5118 / phy.Linear(4)), step: powerStep{ccaMW: phy.Linear(*s.CarrierSense)},
	}
	c.dcc, _ = s.DCC.Chosen().(dcc.Model)
	for i, dB := range phy.GammaOf(1)[:] {
		c.bearable[i] = kernel.Linear(dB)
	}
	sensitivity, noiseFigure, alike := s.Receivers()
	_, lock := s.receiverLevels(sensitivity, noiseFigure)
	floor := min(s.Floor, sensitivity, *s.CarrierSense)
	c.alike, c.tally = alike, tally.New(s.Links, sim, c.roster, intendedRange)
	c.Budget = link.New(&s.Settings, sim, c.roster, link.Thresholds{Floor: floor, Lock: lock}, c.tally)
	c.tally.MAC, c.counts.FloorDBm, c.counts.NonReciprocal = &c.counts, floor, s.NonReciprocal(&sim.Map)
	c.counts.SensitivityDBm = func(node roster.Node) float64 { return c.HalfwayDBm(c.Radio(c.roster.Vehicles[node])) }
	c.fates = kernel.Fates{Exponential: phy.GammaOf(1), Hazards: &c.bearable, IntendedRange: c.tally.IntendedRange, FloorDBm: float32(floor)}
	c.startCBR()
	sim.OnEnd(c.close)
	return c
}

func rateIndex(mbps float64) uint8 {
	return uint8(slices.IndexFunc(phy.Rates[:], func(r phy.Rate) bool { return r.Mbps == mbps }))
}

func (c *Channel) decoder(rate uint8) *phy.Decoder {
	if c.decoders[rate] == nil {
		c.decoders[rate] = phy.DecoderFor(c.settings.Errors, phy.Rates[rate], phy.Rates[c.usualRate])
	}
	return c.decoders[rate]
}

// Radio returns a vehicle's radio or, for nil, that of an ordinary car.
func (c *Channel) Radio(v *emu.Vehicle) link.Radio {
	if v == nil {
		return c.settings.Car()
	}
	return c.settings.Radio(v)
}

// HalfwayDBm returns the least power at which a radio gets half of all 300-byte messages, if nothing interferes.
func (c *Channel) HalfwayDBm(radio link.Radio) float64 {
	noise, lock := c.settings.receiverLevels(radio.SensitivityDBm, radio.NoiseFigureDB)
	return max(lock, noise+c.decoder(c.usualRate).HalfwaySNR())
}

// CarrierSenseDBm returns the least power at which one frame makes a radio defer.
func (c *Channel) CarrierSenseDBm(radio link.Radio) float64 {
	_, lock := c.settings.receiverLevels(radio.SensitivityDBm, radio.NoiseFigureDB)
	return min(lock, *c.settings.CarrierSense)
}

// NominalRange implements emu.RangedChannel.
func (c *Channel) NominalRange() float64 { return c.Budget.Range(c.HalfwayDBm(c.Radio(nil))) }

// RSSI returns the power of the frame that a vehicle has just received.
func (c *Channel) RSSI(v *emu.Vehicle) float64 {
	return phy.Decibels(float64(c.receivers[c.roster.Of(v)].signal))
}

// SendInterval returns the least time that congestion control allows between two frames of a vehicle.
func (c *Channel) SendInterval(v *emu.Vehicle) emu.Time {
	if g := c.stations[c.roster.Of(v)].gate; g != nil {
		return g.Interval(g.airtime)
	}
	return 0
}

// SilenceUntil drops every frame that is sent before a time, so that a run gets there quickly.
func (c *Channel) SilenceUntil(t emu.Time) { c.silentUntil = t }

// Send implements emu.Channel.
func (c *Channel) Send(frame emu.Frame) {
	if c.sim.Now() >= c.silentUntil {
		c.stations[c.roster.Of(frame.From)].send(frame)
	}
}

// SetOnAir implements emu.Channel.
func (c *Channel) SetOnAir(v *emu.Vehicle, on bool) {
	load := &c.counts.Load
	load.Advance(c.sim)
	c.Budget.Interrupt()
	if on {
		node := c.roster.Join(v)
		radio := c.Budget.Join(node)
		noise, lock := c.settings.receiverLevels(radio.SensitivityDBm, radio.NoiseFigureDB)
		roster.Put(&c.receivers, node, receiver{noiseMW: phy.Linear(noise), idleAt: c.sim.Now()})
		roster.Put(&c.noiseDBm, node, float32(noise))
		roster.Put(&c.lockDBm, node, float32(lock))
		roster.Put(&c.stations, node, newStation(c, node, radio.PowerDBm))
		c.joinCBR(node)
		c.tally.Join(node)
		load.OnAir++
		return
	}
	node := c.roster.Leave(v)
	c.readCBR(node)
	load.OnAir--
	// It stays deaf and busy, and uncounted, so that the frames on the air pass it by.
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
	c.readAllCBR()
	c.counts.CBR = emu.Ratio(c.cbr.busySeconds, c.cbr.onAirSeconds)
	if c.dcc != nil {
		c.counts.DCC, c.counts.Lines = &c.dccCounts, []string{c.dccCounts.summarise()}
	}
	onAir := slices.DeleteFunc(slices.Clone(c.transmissions), func(f *transmission) bool { return f.sender == nil })
	for node := range c.receivers {
		c.receivers[node].state &^= watched
	}
	slices.SortStableFunc(onAir, func(f, g *transmission) int { return cmp.Compare(f.Start, g.Start) })
	for _, f := range onAir {
		if !f.detected {
			c.detect(f)
		}
	}
	slices.SortStableFunc(onAir, func(f, g *transmission) int { return cmp.Compare(f.End, g.End) })
	for _, f := range onAir {
		c.decide(f)
		c.report(f)
	}
}
