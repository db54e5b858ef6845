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

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/words"
)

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
