package tally

import (
	"context"
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const ms = time.Millisecond

// A rig is a tally that a test feeds with frames. Its nodes stand 10 m apart, and are named 0, 1, 2 and so on.
type rig struct {
	*Tally
	// fate and milliwatts script each reception. Without the second the channel knows no power.
	fate       func(at emu.Time, from, to roster.Node) emu.Fate
	milliwatts func(from, to roster.Node) float32
	txPowerDBm map[roster.Node]float32
	queued     emu.Time
}

const airtime = ms / 2

func newRig(nodes int, duration emu.Time, settings Settings) *rig {
	sim := emu.NewSim(1, duration)
	r := &rig{Tally: New(settings, sim, roster.New(sim, 10*ms), 300)}
	for i := range nodes {
		v := &emu.Vehicle{Name: strconv.Itoa(i), Pose: emu.Pose{Position: geom.Point{X: 10 * float64(i)}}}
		sim.Enter(v)
		r.Join(r.roster.Join(v))
	}
	return r
}

// beacon has a node broadcast once a period, from one time until another.
func (r *rig) beacon(from roster.Node, first, period, until emu.Time) {
	for start := first; start+airtime <= until; start += period {
		r.sim.At(start+airtime, emu.PhaseRadio, func() { r.send(from, start) })
	}
}

// allBeacon gives each node its own millisecond of the period.
func (r *rig) allBeacon(period emu.Time) {
	for node := range r.roster.Vehicles {
		r.beacon(roster.Node(node), emu.Time(node)*ms%period, period, r.sim.Duration)
	}
}

func (r *rig) send(from roster.Node, start emu.Time) {
	f := Frame{Generated: start - r.queued, Start: start, End: start + airtime, From: from, TxPowerDBm: r.txPowerDBm[from], Broadcast: true, Horizon: 1500}
	for node, v := range r.roster.Vehicles {
		if to := roster.Node(node); to != from {
			distance := float32(v.Position.Dist(r.roster.Vehicles[from].Position))
			f.To, f.Codes = append(f.To, to), append(f.Codes, NewCode(distance, r.IntendedRange, 0, r.fate(start, from, to)))
			if f.Offered++; r.milliwatts != nil {
				f.Milliwatts = append(f.Milliwatts, r.milliwatts(from, to))
			}
		}
	}
	r.Count(&f)
}

func (r *rig) run(t *testing.T) *values {
	t.Helper()
	if err := r.sim.Run(context.Background()); err != nil {
		t.Fatal(err)
	}
	v, _ := r.findings().Values.(*values)
	return v
}

func lostIf(lost bool, fate emu.Fate) emu.Fate {
	if lost {
		return fate
	}
	return emu.Delivered
}

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.6g, want %.6g ± %.2g", what, got, want, within)
	}
}
