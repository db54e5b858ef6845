package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/vanemu/vanemu/emu"
)

const (
	wireFormat = 1
	// maxBatchBytes splits the events of a very busy instant over several lines.
	maxBatchBytes = 4 << 20
	// maxLinesPerInstant catches a program whose events cause each other without delay.
	maxLinesPerInstant = 10_000
)

// A session is the talk with one process, for one run.
type session struct {
	*Launch
	sim     *emu.Sim
	process *process
	// peers has every vehicle that has entered, by its name on the wire and by its ID.
	peers map[string]*peer
	byID  map[emu.NodeID]*peer

	// batch is the line of events that is still to be sent, and batchNodes the nodes that they are for.
	batch      []byte
	batchNodes []*peer
	// flushAt is the phase in which a flush is queued, if one is.
	flushAt     emu.Phase
	flushQueued bool
	onFlush     func()

	instant      emu.Time
	instantLines int
	// refused is the error with which the run refused one of the program's actions.
	refused error
}

func newSession(launch *Launch, sim *emu.Sim) *session {
	s := &session{Launch: launch, sim: sim, peers: map[string]*peer{}, byID: map[emu.NodeID]*peer{}}
	s.onFlush = func() {
		s.flushQueued = false
		s.flush()
	}
	sim.OnEnter(s.meet)
	sim.Deploy(emu.Protocol{Name: launch.name, NewAgent: s.newAgent, Stopped: s.stopped})
	sim.At(0, emu.PhaseMove, s.flush)
	sim.OnEnd(s.end)
	return s
}

// queued has the batch sent after the other events that this phase of the instant already holds.
func (s *session) queued(phase emu.Phase) {
	switch {
	case len(s.batch) > maxBatchBytes:
		s.flush()
	case !s.flushQueued || phase < s.flushAt:
		s.flushQueued, s.flushAt = true, phase
		s.sim.At(s.sim.Now(), phase, s.onFlush)
	}
}

// flush sends the batch and does what the program answers.
func (s *session) flush() {
	if s.process == nil && s.sim.Err() == nil {
		s.fail("at its start", s.greet())
	}
	if len(s.batch) == 0 || s.sim.Err() != nil {
		s.batch = s.batch[:0]
		return
	}
	if now := s.sim.Now(); now != s.instant {
		s.instant, s.instantLines = now, 0
	}
	var err error
	if s.instantLines++; s.instantLines > maxLinesPerInstant+len(s.sim.Vehicles()) {
		err = errors.New("keeps the clock from advancing: its timers or frames cause each other without delay")
	} else {
		err = s.exchange(append(s.batch, "]}\n"...))
	}
	if err != nil {
		s.fail(fmt.Sprintf("at %v%s", s.sim.Now(), s.blame(err)), err)
	}
	s.batch, s.batchNodes = s.batch[:0], s.batchNodes[:0]
}

func (s *session) greet() error {
	line, err := json.Marshal(struct {
		Format   int            `json:"format"`
		Seed     uint64         `json:"seed"`
		Settings map[string]any `json:"settings"`
	}{wireFormat, s.sim.Seed, s.settings})
	if err != nil {
		return err
	}
	if s.process, err = startProcess(s.sim.Context(), s.command, s.timeout, s.log); err != nil {
		return fmt.Errorf("cannot be started: %w", err)
	}
	return s.exchange(append(line, '\n'))
}

// An answer is one line from the program.
type answer struct {
	Actions []action  `json:"actions"`
	Ask     *question `json:"ask"`
	// Final takes the place of Actions after the end of the input.
	Final []action `json:"final"`
	// Error gives up, and Node says where.
	Error *string `json:"error"`
	Node  string  `json:"node"`
}

// exchange sends one line, answers the program's questions, and does its actions.
func (s *session) exchange(line []byte) error {
	return s.process.await(func() error {
		for {
			s.process.writeLine(line)
			a, err := s.readAnswer()
			switch {
			case err != nil:
				return err
			case a.Actions == nil && a.Ask == nil:
				return s.unexpected("")
			case s.process.reader.Buffered() > 0:
				return s.extraLine()
			}
			if err := s.doAll(a.Actions); err != nil || a.Ask == nil {
				return err
			}
			if line, err = s.reply(a.Ask); err != nil {
				return err
			}
		}
	})
}

func (s *session) readAnswer() (a answer, err error) {
	line, err := s.process.readLine()
	if errors.Is(err, errLongLine) {
		return a, fmt.Errorf("printed %w", err)
	} else if err != nil {
		return a, err
	}
	if err := decodeStrictly(line, &a); err != nil {
		return a, s.malformed(line, err)
	}
	if a.Error != nil {
		// Its own report may still be on the way.
		s.process.exitsWithin(grace)
		return a, &nodeError{a.Node, fmt.Sprintf("failed: %.500s", *a.Error)}
	}
	return a, nil
}

func decodeStrictly(text []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		return errors.New("more follows the object")
	}
	return nil
}

// end tells a program that has served the whole run that it is over, and in any case leaves nothing running.
func (s *session) end() {
	if s.process == nil {
		return
	}
	if s.sim.Err() == nil && s.sim.Now() >= s.sim.Duration {
		s.flush()
		s.stopAll()
	}
	if s.sim.Err() == nil && s.sim.Now() >= s.sim.Duration {
		if err := s.process.await(s.takeLeave); err != nil {
			s.fail("at the end of the run"+s.blame(err), err)
		}
	}
	s.process.stop()
}

// stopAll gives each node that still runs a stop event, so that its last measures have the last time and pose.
func (s *session) stopAll() {
	for _, v := range s.sim.Vehicles() {
		if p := s.byID[v.ID]; p != nil && p.agent != nil && !p.agent.stopped {
			s.stopped(v)
		}
	}
	s.flush()
}

func (s *session) takeLeave() error {
	_ = s.process.input.Close() // a pipe holds nothing back
	for {
		a, err := s.readAnswer()
		switch {
		case errors.Is(err, io.EOF):
			if <-s.process.exited; s.process.exitErr != nil {
				return io.EOF
			}
			return nil
		case err != nil:
			return err
		case a.Final == nil:
			return fmt.Errorf(`printed %.200q after its input had ended, when only {"final": [...]} may follow`, bytes.TrimSpace(s.process.line))
		}
		if err := s.doAll(a.Final); err != nil {
			return err
		}
	}
}
