package emu

import (
	"context"
	"fmt"
	"time"
)

// A Model is the settings of one part of a run. Package keys fills its tagged fields from a scenario table.
type Model interface {
	// Start hooks the model into a run, before the clock starts and before any vehicle has entered.
	Start(sim *Sim) error
}

// A Sim is one run: its clock, its vehicles and the truth about them.
type Sim struct {
	// Seed selects every random stream.
	Seed uint64
	// Duration is the time at which the run ends.
	Duration Time
	// Warmup is the time before which measures do not count.
	Warmup Time
	// Step is the time between two moves of the vehicles.
	Step Time
	// Cores is the most cores that the run may use; 0 means all. Results do not depend on it.
	Cores int
	// Map is complete once the map and mobility models have started.
	Map Map
	// Warn, when set, receives what the user should know about a run that goes on.
	Warn func(message string)

	ctx     context.Context
	now     Time
	queue   queue
	failure error
	onEnd   []func()

	fleet
	surroundings
	network
	record
}

// NewSim returns an empty run with a step of 100 ms.
func NewSim(seed uint64, duration Time) *Sim {
	return &Sim{Seed: seed, Duration: duration, Step: 100 * time.Millisecond}
}

// Now returns the time on the run's clock.
func (s *Sim) Now() Time { return s.now }

// Measuring reports whether the warm-up is over.
func (s *Sim) Measuring() bool { return s.now >= s.Warmup }

// At schedules f. A time in the past fails the run. It does not allocate if f is made once and reused.
func (s *Sim) At(t Time, phase Phase, f func()) { s.schedule(t, phase, nil, f) }

func (s *Sim) schedule(t Time, phase Phase, owner *Node, f func()) {
	if t < s.now {
		s.Fail(fmt.Errorf("at %v an event was scheduled in the past, for %v", s.now, t))
		return
	}
	s.queue.push(t, phase, owner, f)
}

// Every calls f now and then once in each period, which must be positive.
func (s *Sim) Every(period Time, phase Phase, f func()) {
	if period <= 0 {
		s.Fail(fmt.Errorf("a period must be positive, not %v", period))
		return
	}
	var tick func()
	tick = func() {
		s.At(s.now+period, phase, tick)
		f()
	}
	s.At(s.now, phase, tick)
}

// OnMove calls f at time 0 and at every step. Only such a function may change poses.
func (s *Sim) OnMove(f func()) {
	s.Every(s.Step, PhaseMove, func() {
		f()
		s.layout++
	})
}

// OnEnd calls f when the run is closed, whether or not it reached its end.
func (s *Sim) OnEnd(f func()) { s.onEnd = append(s.onEnd, f) }

// Fail stops the run, which returns the first such error.
func (s *Sim) Fail(err error) {
	if s.failure == nil {
		s.failure = err
	}
}

// Err returns the error that has stopped the run, if any.
func (s *Sim) Err() error { return s.failure }

// Context returns the context of the latest RunUntil, for a model that waits on something outside the run.
func (s *Sim) Context() context.Context {
	if s.ctx == nil {
		return context.Background()
	}
	return s.ctx
}

// Warnf passes a message to Warn.
func (s *Sim) Warnf(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(fmt.Sprintf(format, args...))
	}
}

// RunUntil runs every event up to and including time t.
func (s *Sim) RunUntil(ctx context.Context, t Time) error {
	s.ctx = ctx
	for s.failure == nil && s.queue.dueBy(t) {
		if err := ctx.Err(); err != nil {
			return err
		}
		e := s.queue.pop()
		s.now = e.at
		if e.owner == nil || !e.owner.stopped {
			e.run()
		}
	}
	if s.failure == nil {
		s.now = max(s.now, t)
	}
	return s.failure
}

// Close calls the OnEnd functions, once, in the order in which they were added.
func (s *Sim) Close() error {
	hooks := s.onEnd
	s.onEnd = nil
	for _, f := range hooks {
		f()
	}
	return s.failure
}

// Run runs to the end and closes the run.
func (s *Sim) Run(ctx context.Context) error {
	s.Fail(s.RunUntil(ctx, s.Duration))
	return s.Close()
}
