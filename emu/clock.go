package emu

import (
	"maps"
	"slices"
)

// Clocks is the Model for the table [clocks], which makes the vehicles' clocks err. At true time t a clock reads
//
//	max(0, t + offset + drift·t)
//
// An agent's [Node.Now], timers and rounds all follow its vehicle's clock. The zero value leaves every clock true.
type Clocks struct {
	MaxOffset   Time                  `key:"max_offset" min:"0s" max:"1m" doc:"Each clock is ahead or behind by a uniform draw of up to this."`
	MaxDriftPPM float64               `key:"max_drift_ppm" min:"0" max:"10000" doc:"Each clock gains or loses, from time 0, a uniform draw of up to this many microseconds a second."`
	Guard       Time                  `key:"guard" min:"0s" max:"1h" doc:"A node sends nothing for this long at the start of a round, so that slower clocks have begun the round too."`
	ByName      map[string]ClockError `key:"by_name" doc:"The errors of single nodes, by id, in place of the draws."`
}

// A ClockError is how one clock differs from true time.
type ClockError struct {
	Offset   Time    `key:"offset" min:"-1m" max:"1m" doc:"How far the clock is ahead at time 0, or behind if negative."`
	DriftPPM float64 `key:"drift_ppm" min:"-10000" max:"10000" doc:"Microseconds that it gains in a second, or loses if negative."`
}

// Start implements Model.
func (c *Clocks) Start(sim *Sim) error {
	drawn := c.MaxOffset > 0 || c.MaxDriftPPM > 0
	if !drawn && c.Guard == 0 && len(c.ByName) == 0 {
		return nil
	}
	rounds, unseen := &roundRule{guard: c.Guard}, maps.Clone(c.ByName)
	sim.OnEnter(func(v *Vehicle) {
		own, named := c.ByName[v.Name]
		if !named && drawn {
			own = c.draw(sim, v.Name)
		}
		delete(unseen, v.Name)
		v.clock = clock{offset: own.Offset, drift: own.DriftPPM / 1e6, rounds: rounds}
	})
	sim.OnEnd(func() {
		if sim.now < sim.Duration {
			return
		}
		for _, name := range slices.Sorted(maps.Keys(unseen)) {
			sim.Warnf("clocks.by_name.%s has no effect: no node has that id", name)
		}
		switch {
		case rounds.used:
		case c.Guard > 0:
			sim.Warnf("clocks.guard has no effect: no protocol runs in rounds")
		case c.MaxOffset > 0:
			sim.Warnf("no protocol runs in rounds, so clocks.max_offset changes only the times that nodes tell each other")
		}
	})
	return nil
}

func (c *Clocks) draw(sim *Sim, node string) ClockError {
	random := sim.Stream("clocks", node)
	return ClockError{Time((2*random.Float64() - 1) * float64(c.MaxOffset)), (2*random.Float64() - 1) * c.MaxDriftPPM}
}

// A roundRule is what the clocks of a run share.
type roundRule struct {
	guard Time
	used  bool
}

// A clock is one vehicle's own. The zero value is true.
type clock struct {
	offset Time
	drift  float64
	// skipped is taken off the reading while a timer runs whose nanosecond a fast clock has jumped over.
	skipped Time
	rounds  *roundRule
}

func (c *clock) errs() bool { return c.offset != 0 || c.drift != 0 }

func (c *clock) read(t Time) Time { return t + c.offset + Time(c.drift*float64(t)) }

// reaches returns the first true time at which the clock reads this or more.
func (c *clock) reaches(reading Time) Time {
	t := Time(float64(reading-c.offset) / (1 + c.drift))
	for c.read(t) < reading {
		t++
	}
	for c.read(t-1) >= reading {
		t--
	}
	return t
}

// guard returns the silent time at the start of a round.
func (c *clock) guard() Time {
	if c.rounds == nil {
		return 0
	}
	c.rounds.used = true
	return c.rounds.guard
}

// Now returns the time on the vehicle's clock. That is true time, as from GPS, unless the run has [Clocks].
func (n *Node) Now() Time {
	if c := &n.vehicle.clock; c.errs() {
		return max(0, c.read(n.sim.now)-c.skipped)
	}
	return n.sim.now
}

// afterOwn is After on a clock that errs. Agents may count on Now being exactly the time that they asked for.
func (n *Node) afterOwn(delay Time, f func()) {
	// No run lasts this long, and reaches would overflow not far beyond.
	const never = 1 << 61
	c, due := &n.vehicle.clock, n.Now()+min(delay, never)
	at := max(c.reaches(due), n.sim.now)
	run := f
	if skipped := c.read(at) - due; skipped > 0 {
		run = func() {
			c.skipped = skipped
			f()
			c.skipped = 0
		}
	}
	n.sim.schedule(at, PhaseAgent, n, run)
}
