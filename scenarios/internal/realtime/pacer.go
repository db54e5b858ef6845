// Package realtime paces a run by the wall clock, and bridges its nodes to UDP ports on the loopback interface.
package realtime

import (
	"fmt"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

const (
	// tick is how often the run's clock meets the wall clock.
	tick = time.Millisecond
	// lateAbove is well over what a system's sleep overshoots by.
	lateAbove = 10 * time.Millisecond
	warnAbove = 100 * time.Millisecond
)

// A Pacer is the emu.Model that holds a run back. Before the events of each tick, it waits until the wall clock has
// passed the tick's end, so no event comes early. A run that has fallen behind catches up as fast as it can.
type Pacer struct {
	now   func() time.Time
	sleep func(time.Duration)
	// began is the wall-clock time of the run's time 0.
	began time.Time
	// onTick is called after each wait, with the tick's end.
	onTick []func(end emu.Time)

	ticks, lateTicks int64
	lagSum           float64
	maxLag, lastLag  time.Duration
}

// NewPacer returns one that follows the system's clock.
func NewPacer() *Pacer { return &Pacer{now: time.Now, sleep: time.Sleep} }

// Start implements emu.Model.
func (p *Pacer) Start(sim *emu.Sim) error {
	sim.Every(tick, emu.PhaseObserve, func() {
		if p.began.IsZero() {
			p.began = p.now()
		}
		end := min(sim.Now()+tick, sim.Duration)
		p.sleep(end - p.now().Sub(p.began))
		p.count(max(0, p.now().Sub(p.began)-end))
		for _, f := range p.onTick {
			f(end)
		}
	})
	sim.Publish("realtime", func() emu.Findings {
		if p.maxLag > warnAbove {
			sim.Warnf("the run fell up to %v behind the wall clock, and programs outside saw that as delay", p.maxLag.Round(tick))
		}
		return p.findings()
	})
	return nil
}

func (p *Pacer) count(lag time.Duration) {
	p.ticks++
	p.lagSum += lag.Seconds()
	p.maxLag, p.lastLag = max(p.maxLag, lag), lag
	if lag > lateAbove {
		p.lateTicks++
	}
}

func (p *Pacer) findings() emu.Findings {
	values := struct {
		MaxLag    float64 `json:"max_lag_s"`
		MeanLag   float64 `json:"mean_lag_s"`
		FinalLag  float64 `json:"final_lag_s"`
		LateShare float64 `json:"late_share"`
	}{p.maxLag.Seconds(), p.lagSum / float64(p.ticks), p.lastLag.Seconds(), float64(p.lateTicks) / float64(p.ticks)}
	return emu.Findings{Values: values, Lines: []string{fmt.Sprintf(
		"behind the wall clock by %.1f ms on average and %.1f ms at most; by over %v for %s of the run",
		1000*values.MeanLag, 1000*values.MaxLag, lateAbove, words.Percent(values.LateShare, 1))}}
}
