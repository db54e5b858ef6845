// Package testbed runs protocols in tests, on fixed nodes and a channel that the test scripts.
package testbed

import (
	"context"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A Bed is a run whose channel delivers every frame, unless a Block filter drops it.
type Bed struct {
	*emu.Sim
	// Delay gives each reception's delay. It is 1 ms unless the test replaces it.
	Delay func(frame *emu.Frame, to *emu.Vehicle) emu.Time
	// Sent holds every frame so far.
	Sent []emu.Frame
	// OnSend, if set, sees each frame once it is in Sent.
	OnSend func(*emu.Frame)

	t testing.TB
}

// New returns a bed without nodes, on which the models have started.
func New(t testing.TB, seed uint64, duration emu.Time, models ...emu.Model) *Bed {
	t.Helper()
	b := &Bed{Sim: emu.NewSim(seed, duration), t: t}
	b.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return time.Millisecond }
	b.SetChannel(b)
	for _, model := range models {
		if err := model.Start(b.Sim); err != nil {
			t.Fatal(err)
		}
	}
	return b
}

// Add enters cars 10 m apart along the x axis, each named after its ID.
func (b *Bed) Add(count int) []*emu.Vehicle {
	added := make([]*emu.Vehicle, count)
	for i := range added {
		number := b.Entered() + 1
		added[i] = &emu.Vehicle{
			Name: strconv.Itoa(number),
			Pose: emu.Pose{Position: geom.Point{X: 10 * float64(number)}},
			Body: emu.Body{Kind: "car", Length: 4.5, Width: 1.8, Height: 1.5},
		}
		b.Enter(added[i])
	}
	return added
}

// Until runs the bed up to and including a time.
func (b *Bed) Until(t emu.Time) {
	b.t.Helper()
	if err := b.RunUntil(context.Background(), t); err != nil {
		b.t.Fatal(err)
	}
}

// Send implements emu.Channel.
func (b *Bed) Send(frame emu.Frame) {
	frame.Payload = slices.Clone(frame.Payload)
	b.Sent = append(b.Sent, frame)
	if b.OnSend != nil {
		b.OnSend(&frame)
	}
	for _, to := range b.Vehicles() {
		intended := to != frame.From && (frame.To == emu.NoNode || frame.To == to.ID)
		if !intended || b.Blocked(&frame, to) {
			continue
		}
		b.At(b.Now()+b.Delay(&frame, to), emu.PhaseRadio, func() {
			if to.OnAir() {
				b.Deliver(&frame, to)
			}
		})
	}
}

// SetOnAir implements emu.Channel.
func (*Bed) SetOnAir(*emu.Vehicle, bool) {}
