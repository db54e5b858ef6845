package abstract

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

// A channel draws a frame's fates when it is sent, and delivers it after the delay.
type channel struct {
	settings *common
	sim      *emu.Sim
	model    lossModel
	reach    float64
	roster   *roster.Roster
	tally    *tally.Tally
	senders  []sender

	// Every transmission is settled the same time after its start, so they form a queue, from first to last.
	first, last, spare *transmission
	onSettle           func()
	reached            []roster.Node
	tapped             emu.Transmission
}

type sender struct {
	// Delays have a stream of their own, so that they leave the losses alone.
	losses, delays rand.PCG
	sequence       uint32
}

// A transmission is a frame on its way.
type transmission struct {
	tally.Frame
	message  emu.Frame
	sequence uint32
	next     *transmission
}

func (s *common) open(sim *emu.Sim, model lossModel) *channel {
	c := &channel{settings: s, sim: sim, model: model, reach: math.Inf(1), roster: roster.New(sim, s.Delay+s.Jitter)}
	if s.Range != nil {
		c.reach = *s.Range
	}
	c.tally = tally.New(s.Links, sim, c.roster, c.reach)
	c.onSettle = func() {
		if s.Jitter == 0 {
			c.arrive(c.first, 0, len(c.first.To))
		}
		c.settle()
	}
	sim.OnEnd(func() {
		for c.first != nil {
			c.settle()
		}
	})
	return c
}

// NominalRange implements emu.RangedChannel.
func (c *channel) NominalRange() float64 { return c.reach }

// SetOnAir implements emu.Channel.
func (c *channel) SetOnAir(v *emu.Vehicle, on bool) {
	if !on {
		c.roster.Leave(v)
		return
	}
	node, seeds := c.roster.Join(v), c.roster.Stream(v)
	roster.Put(&c.senders, node, sender{
		losses: *rand.NewPCG(seeds.Uint64(), seeds.Uint64()), delays: *rand.NewPCG(seeds.Uint64(), seeds.Uint64()),
	})
	c.tally.Join(node)
}

// Send implements emu.Channel.
func (c *channel) Send(frame emu.Frame) {
	f := c.enqueue()
	frame.Payload = append(f.message.Payload[:0], frame.Payload...)
	f.message, f.Start, f.From = frame, c.sim.Now(), c.roster.Of(frame.From)
	// The tally has one time of arrival for all receivers, which is their mean.
	f.Generated, f.End = f.Start, f.Start+c.settings.Delay+c.settings.Jitter/2
	from := &c.senders[f.From]
	f.sequence = from.sequence
	from.sequence++

	c.offer(f)
	c.model.lose(&f.Frame, c.roster, &from.losses)
	for i := 0; c.sim.Blocking() && i < len(f.To); i++ {
		if f.Codes[i].Fate() == emu.Delivered && c.sim.Blocked(&f.message, c.roster.Vehicles[f.To[i]]) {
			f.Codes[i] = f.Codes[i].With(emu.LostChannel)
		}
	}
	due, jitter := f.Start+c.settings.Delay, c.settings.Jitter
	for i := 0; jitter > 0 && i < len(f.To); i++ {
		if f.Codes[i].Fate() == emu.Delivered {
			further := emu.Time(uniform(&from.delays) * float64(jitter))
			c.sim.At(due+further, emu.PhaseRadio, func() { c.arrive(f, i, i+1) })
		}
	}
	c.sim.At(due+jitter, emu.PhaseRadio, c.onSettle)
}

func (c *channel) enqueue() *transmission {
	f := c.spare
	if f == nil {
		f = &transmission{}
	}
	c.spare, f.next = f.next, nil
	if c.first == nil {
		c.first = f
	} else {
		c.last.next = f
	}
	c.last = f
	return f
}

// offer lists a frame's receivers, with the fate that distance alone gives them.
func (c *channel) offer(f *transmission) {
	f.Broadcast, f.Horizon = f.message.To == emu.NoNode, c.tally.RangeHorizon(c.reach)
	if f.Broadcast {
		f.To, f.Offered = c.roster.Near(f.From, c.tally.Radius(f.Horizon), f.To), c.roster.Count()-1
	} else {
		c.roster.Refresh()
		f.To, f.Offered = f.To[:0], 0
		if to, onAir := c.roster.Addressee(&f.message); onAir {
			f.To, f.Offered = append(f.To, to), 1
		}
	}
	f.Codes = slices.Grow(f.Codes[:0], len(f.To))[:len(f.To)]
	positions := c.roster.Positions
	origin := positions[f.From]
	for i, to := range f.To {
		distance, fate := origin.Dist(positions[to]), emu.Delivered
		if distance > c.reach {
			fate = emu.LostRange
		}
		f.Codes[i] = tally.NewCode(float32(distance), c.tally.IntendedRange, obstacles.Clear, fate)
	}
}

// arrive hands a frame to those of some receivers that have not lost it.
func (c *channel) arrive(f *transmission, from, to int) {
	reached, count := slices.Grow(c.reached[:0], to-from)[:to-from], 0
	for i := from; i < to; i++ {
		node := f.To[i]
		if !c.roster.OnAir[node] && f.Codes[i].Fate() == emu.Delivered {
			f.Codes[i] = f.Codes[i].With(c.roster.Missed(node))
		}
		if reached[count] = node; f.Codes[i].Fate() == emu.Delivered {
			count++
		}
	}
	c.reached = reached
	c.roster.Deliver(&f.message, reached[:count])
	c.tally.Handed(f.Start, c.sim.Now()-f.Start, count)
}

// settle counts the oldest transmission.
func (c *channel) settle() {
	f := c.first
	c.tally.Count(&f.Frame)
	if c.sim.Tapped() {
		c.tapped.Frame, c.tapped.Start, c.tapped.Sequence = f.message, f.Start, f.sequence
		c.tally.Tell(&f.Frame, &c.tapped)
	}
	c.first, f.next, c.spare = f.next, c.spare, f
}
