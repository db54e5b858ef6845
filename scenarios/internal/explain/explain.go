// Package explain runs a scenario to look at one of its links: the budget at an instant, and the frames around it.
package explain

import (
	"context"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/linkbudget"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/radio"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// leadIn is how long the radio runs before the window, for the queues to fill.
const leadIn = 300 * time.Millisecond

// A Query says which link to look at, and when.
type Query struct {
	Ends [2]string
	// At is nil for the first step at which both ends are there.
	At *emu.Time
	// Window is how long the frames are watched, around At.
	Window emu.Time
	// Scripted says that no frame can change how the vehicles move, so that the radio may be silent before the window.
	Scripted bool
	// Progress may be nil.
	Progress func(done, total emu.Time)
}

// An Answer is what was found.
type Answer struct {
	linkstats.Replay
	At emu.Time
	// SilentUntil is 0 if the frames are those of an ordinary run.
	SilentUntil emu.Time
	// budgetLines is the readable form of the budget.
	budgetLines []string
}

// A session is a run that is answering a query.
type session struct {
	Query
	answer *Answer
	sim    *emu.Sim
	survey *radio.Survey
	// left has the time at which an end last left the run.
	left map[string]emu.Time
}

// Run answers a query on a run whose models have started. A link that does not exist is an *input.Error.
func Run(ctx context.Context, sim *emu.Sim, query Query) (*Answer, error) {
	survey, err := radio.NewSurvey(sim.Channel(), sim)
	if err != nil {
		return nil, keys.Errorf("radio.model", "there is no link budget to explain: %v", err)
	}
	if at := query.At; at != nil && (*at < 0 || *at > sim.Duration) {
		return nil, input.Errorf("", 0, "%s is outside the run, whose clock goes from 0s to %s", schema.FormatTime(*at), schema.FormatTime(sim.Duration))
	}
	s := &session{Query: query, answer: &Answer{Replay: linkstats.Replay{Map: &sim.Map}}, sim: sim, survey: survey, left: map[string]emu.Time{}}
	sim.OnLeave(func(v *emu.Vehicle) {
		if v.Name == s.Ends[0] || v.Name == s.Ends[1] {
			s.left[v.Name] = sim.Now()
		}
	})
	frames, err := s.runToLink(ctx)
	if err != nil {
		return nil, err
	}
	s.noteInstant()
	// A frame that starts in the window may end after it.
	if err := s.runUntil(ctx, min(s.answer.Until+longestFrame, sim.Duration), nil); err != nil {
		return nil, err
	}
	// Closing the run gives the frames that are still on the air their fates.
	if err := sim.Close(); err != nil {
		return nil, err
	}
	frames.finish()
	return s.answer, nil
}

// runToLink runs until the time, or without one until both ends are there, and opens the window on the way.
func (s *session) runToLink(ctx context.Context) (*frameWatcher, error) {
	length := min(s.Window, s.sim.Duration)
	if s.At != nil {
		since := min(max(*s.At-length/2, 0), s.sim.Duration-length)
		s.silenceUntil(since - leadIn)
		frames := s.watch(since, since+length)
		if err := s.runUntil(ctx, *s.At, nil); err != nil {
			return nil, err
		}
		return frames, s.missingEnd()
	}
	// The window of a link that has no frames before it can be no better placed than at its start.
	if length < s.sim.Duration {
		s.silenceUntil(math.MaxInt64)
	}
	if err := s.runUntil(ctx, s.sim.Duration, func() bool { _, present := s.ends(); return present }); err != nil {
		return nil, err
	}
	if now := s.sim.Now(); s.answer.SilentUntil > 0 {
		s.silenceUntil(now)
	}
	return s.watch(s.sim.Now(), min(s.sim.Now()+length, s.sim.Duration)), s.missingEnd()
}

func (s *session) silenceUntil(t emu.Time) {
	if channel, can := s.sim.Channel().(interface{ SilenceUntil(emu.Time) }); can && s.Scripted {
		s.answer.SilentUntil = max(t, 0)
		channel.SilenceUntil(s.answer.SilentUntil)
	}
}

// runUntil runs step by step to a time, or until done, which may be nil, says so.
func (s *session) runUntil(ctx context.Context, end emu.Time, done func() bool) error {
	for now := s.sim.Now(); ; now = min(now+s.sim.Step, end) {
		if err := s.sim.RunUntil(ctx, now); err != nil {
			return err
		}
		if now >= end || done != nil && done() {
			return nil
		}
		if s.Progress != nil {
			s.Progress(now, max(end, s.answer.Until))
		}
	}
}

func (s *session) ends() (ends [2]*emu.Vehicle, present bool) {
	ends = [2]*emu.Vehicle{s.sim.Named(s.Ends[0]), s.sim.Named(s.Ends[1])}
	return ends, ends[0] != nil && ends[1] != nil
}

func (s *session) budget(from, to *emu.Vehicle) linkbudget.Explanation {
	budget, _ := s.survey.Explain(from, to).Values.(linkbudget.Explanation)
	return budget
}

// noteInstant keeps the budget and the scene as they are now.
func (s *session) noteInstant() {
	ends, _ := s.ends()
	a := s.answer
	a.At, a.Budget, a.budgetLines = s.sim.Now(), s.budget(ends[0], ends[1]), s.survey.Explain(ends[0], ends[1]).Lines
	for _, v := range s.sim.Vehicles() {
		still := &emu.Vehicle{Name: v.Name, Pose: v.Pose, Body: v.Body}
		a.Vehicles = append(a.Vehicles, still)
		for i, end := range ends {
			if v == end {
				a.Ends[i] = still
			}
		}
	}
}
