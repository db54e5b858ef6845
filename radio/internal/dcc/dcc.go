// Package dcc is decentralized congestion control by ETSI TS 102 687 V1.2.1: how long a station must wait between two
// frames, given the channel busy ratio (CBR) that it measures. The rules are second-hand, as Vanetza and OScar state them.
package dcc

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

// Window is the time over which a station measures each CBR.
const Window = 100 * time.Millisecond

// A Controller is one station's control.
type Controller interface {
	// Measure takes the CBR of the Window that has just ended.
	Measure(cbr float64)
	// Interval returns the least time from the start of a frame, with some airtime, to the start of the next.
	Interval(airtime emu.Time) emu.Time
}

// A Model is the settings of a kind of control.
type Model interface {
	NewController() Controller
	// QueueLength returns how many messages of one access category may wait for their turn.
	QueueLength() int
}

type none struct{}

type queueSettings struct {
	Queue int `key:"queue_frames" min:"1" max:"100000" doc:"Most messages of one access category that wait for their turn. A full queue drops the oldest."`
}

func (q *queueSettings) QueueLength() int { return q.Queue }

// Models returns the choices for a scenario's radio.dcc table. All but the default are a Model.
func Models() keys.Choice {
	queue := queueSettings{2}
	return keys.Choice{Model: "none", Options: []keys.Option{
		{Name: "none", Doc: "Nodes send as often as they like.", Settings: &none{}},
		{Name: "reactive", Doc: "A table gives the time between frames for the channel busy ratio.", Settings: &reactiveSettings{queueSettings: queue}},
		{Name: "adaptive", Doc: "Each node adapts its share of the time towards a target channel busy ratio (LIMERIC).", Settings: &adaptiveSettings{0.68, queue}},
	}}
}

type reactiveSettings struct {
	ShortFrames bool `key:"short_frames" doc:"Use the table for frames of up to 0.5 ms, which allows twice as many, in place of that for up to 1 ms."`
	queueSettings
}

// A state holds from a CBR on. They run from Relaxed through three Active ones to Restrictive.
type state struct {
	from     float64
	interval emu.Time
}

func (s *reactiveSettings) NewController() Controller {
	const ms = time.Millisecond
	if s.ShortFrames {
		return &reactive{states: [...]state{{0, 50 * ms}, {0.3, 100 * ms}, {0.4, 200 * ms}, {0.5, 250 * ms}, {0.65, 1000 * ms}}}
	}
	return &reactive{states: [...]state{{0, 100 * ms}, {0.3, 200 * ms}, {0.4, 400 * ms}, {0.5, 500 * ms}, {0.6, 1000 * ms}}}
}

// reactive moves one state at a time.
type reactive struct {
	states [5]state
	now    int
}

func (r *reactive) Measure(cbr float64) {
	switch {
	case cbr < r.states[r.now].from:
		r.now--
	case r.now+1 < len(r.states) && cbr >= r.states[r.now+1].from:
		r.now++
	}
}

func (r *reactive) Interval(emu.Time) emu.Time { return r.states[r.now].interval }

type adaptiveSettings struct {
	Target float64 `key:"target_cbr" above:"0" max:"1" doc:"The channel busy ratio that very many nodes settle at."`
	queueSettings
}

const (
	alpha, beta             = 0.016, 0.0012
	leastStep, greatestStep = -0.00025, 0.0005
	leastDuty, greatestDuty = 0.0006, 0.03
)

func (s *adaptiveSettings) NewController() Controller {
	return &adaptive{target: s.Target, duty: (leastDuty + greatestDuty) / 2}
}

// adaptive sets its duty cycle δ after every second measurement: δ ← (1 - α)·δ + β·(target - CBR), within bounds.
type adaptive struct {
	target, duty, smoothed float64
	previous               float64
	measurements           int
}

func (a *adaptive) Measure(cbr float64) {
	if a.measurements++; a.measurements%2 == 0 {
		a.smoothed = a.smoothed/2 + (a.previous+cbr)/4
		step := min(max(beta*(a.target-a.smoothed), leastStep), greatestStep)
		a.duty = min(max((1-alpha)*a.duty+step, leastDuty), greatestDuty)
	}
	a.previous = cbr
}

func (a *adaptive) Interval(airtime emu.Time) emu.Time {
	return min(max(emu.Time(float64(airtime)/a.duty), 25*time.Millisecond), time.Second)
}
