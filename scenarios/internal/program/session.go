package program

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/words"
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

// malformed finds the action that is at fault, if the line is sound otherwise.
func (s *session) malformed(line []byte, cause error) error {
	var loose struct{ Actions []json.RawMessage }
	_ = json.Unmarshal(line, &loose) // without actions, the whole line is blamed
	for _, raw := range loose.Actions {
		var a action
		if err := decodeStrictly(raw, &a); err != nil {
			return &nodeError{a.Node, fmt.Sprintf("gave the action %.200s, in which %s", raw, plainJSONError(err))}
		}
	}
	if bytes.HasPrefix(line, []byte("{")) {
		return s.unexpected(" (" + plainJSONError(cause) + ")")
	}
	return s.unexpected("")
}

func plainJSONError(err error) string {
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Sprintf("%q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	if field, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return "the field " + field + " is unknown"
	}
	return err.Error()
}

// unexpected is the error for the line that was read last.
func (s *session) unexpected(why string) error {
	return fmt.Errorf(`printed %.200q%s where {"actions": [...]} was due; anything else belongs on standard error`,
		bytes.TrimSpace(s.process.line), why)
}

func (s *session) extraLine() error {
	line, _ := s.process.readLine() // some of it is already here
	return fmt.Errorf("printed %.200q after its answer; each line takes one answer, and anything else belongs on standard error", bytes.TrimSpace(line))
}

// end tells a program that has served the whole run that it is over, and in any case leaves nothing running.
func (s *session) end() {
	if s.process == nil {
		return
	}
	if s.sim.Err() == nil && s.sim.Now() >= s.sim.Duration {
		s.flush()
	}
	if s.sim.Err() == nil && s.sim.Now() >= s.sim.Duration {
		if err := s.process.await(s.takeLeave); err != nil {
			s.fail("at the end of the run"+s.blame(err), err)
		}
	}
	s.process.stop()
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

// A nodeError is a fault of the program on one node, if its name is known.
type nodeError struct{ node, deed string }

func (e *nodeError) Error() string { return e.deed }

// blame names the node that an error is about or, failing that, those whose events the program was given.
func (s *session) blame(err error) string {
	if e, ok := errors.AsType[*nodeError](err); ok && e.node != "" {
		return fmt.Sprintf(" on node %.80q", e.node)
	}
	slices.SortFunc(s.batchNodes, func(a, b *peer) int { return cmp.Compare(a.id, b.id) })
	var names []string
	for _, p := range slices.Compact(s.batchNodes) {
		names = append(names, strconv.Quote(p.name))
	}
	if len(names) == 0 {
		return ""
	}
	return " on " + words.Plural(len(names), "node") + " " + words.List(names, 5)
}

// fail stops the run, unless err is nil.
func (s *session) fail(where string, err error) {
	const notExecutable, notFound = 126, 127
	if err == nil {
		return
	}
	if err := s.sim.Context().Err(); err != nil || s.sim.Err() != nil {
		s.sim.Fail(err)
		return
	}
	switch {
	case errors.Is(err, errTimeout):
		err = fmt.Errorf("gave no answer within %v and was stopped; it must flush each line, and protocols.program.timeout allows more time", s.timeout)
	case !errors.Is(err, io.EOF):
	case !s.process.exitsWithin(3 * grace):
		err = errors.New("closed its standard output")
	case s.process.exitErr == nil:
		err = errors.New("ended without an answer")
	default:
		err = fmt.Errorf("ended with %w", s.process.exitErr)
		if code := s.process.command.ProcessState.ExitCode(); code == notExecutable || code == notFound {
			s.sim.Fail(s.withLog(input.Errorf("--program "+s.command, 0, "the shell cannot run it")))
		}
	}
	s.sim.Fail(s.withLog(fmt.Errorf("%s, the program %w", where, err)))
}

// withLog stops the program, and adds what it wrote to its error output.
func (s *session) withLog(err error) error {
	if s.process == nil {
		return err
	}
	s.process.stop()
	switch log := s.process.log.String(); {
	case log == "":
		return err
	case s.log != nil:
		return fmt.Errorf("%w; its error output is above", err)
	default:
		return fmt.Errorf("%w; its error output:\n%s", err, log)
	}
}
