// Package program runs a user's program, in any language, as a protocol.
//
// One process serves all the nodes of a run. It is in lockstep with the run: the events of one instant go to its
// standard input as one line of JSON, and the clock stands until it has answered with a line of actions. Each action
// becomes one call on an emu.Node, so a program can do what an agent in Go can. docs/programs.md has the wire format.
package program

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// Name is the protocol's table and, unless the program replaces another protocol, its name in the results.
const Name = "program"

// Settings is the table [protocols.program].
type Settings struct {
	Own      anyTable `key:"settings" default:"none" doc:"A table of any keys, which the program is given as they are."`
	Timeout  emu.Time `key:"timeout" min:"10ms" doc:"Wall-clock time that the program may take to start, to answer one line, or to end."`
	Replaces string   `key:"replaces" default:"none" doc:"Another protocol of the scenario, which the program stands in for. It takes that one's name, nodes, settings and random streams."`
}

// New returns the default settings.
func New() emu.Model { return &Settings{Timeout: 30 * time.Second} }

// Start does nothing, since a scenario is only data. It takes a Launch to run a program.
func (*Settings) Start(*emu.Sim) error { return nil }

type anyTable map[string]any

func (t *anyTable) SetKey(raw any) error {
	table, ok := raw.(map[string]any)
	if !ok {
		return errors.New("must be a table, such as { hops = 3 }")
	}
	if _, err := json.Marshal(table); err != nil {
		return errors.New("holds a value that JSON has no form for, such as nan or inf")
	}
	*t = table
	return nil
}

func (t *anyTable) Key() any {
	if *t == nil {
		return nil
	}
	return map[string]any(*t)
}

// StandsFor returns the name of the protocol that the program is in the run.
func (s *Settings) StandsFor() string { return cmp.Or(s.Replaces, Name) }

// Launch returns the model that runs a command. The program's settings are the inherited ones with its own on top.
func (s *Settings) Launch(command string, inherited map[string]any, log io.Writer) *Launch {
	settings := map[string]any{}
	maps.Copy(settings, inherited)
	maps.Copy(settings, s.Own)
	return &Launch{command: command, name: s.StandsFor(), settings: settings, timeout: s.Timeout, log: log}
}

// A Launch is the emu.Model that runs a program.
type Launch struct {
	// command goes to the system's shell.
	command string
	// name is the protocol's name in the run.
	name     string
	settings map[string]any
	timeout  time.Duration
	// log, if set, gets the program's error output as it comes. Otherwise its end is part of any error.
	log io.Writer

	session *session
}

// Start deploys the protocol. The process starts with the run's clock, and has ended once the run is closed.
func (l *Launch) Start(sim *emu.Sim) error {
	l.session = newSession(l, sim)
	return nil
}

// Explain adds the program's error output to an error that one of its actions caused in the run.
func (l *Launch) Explain(err error) error {
	if s := l.session; s != nil && s.refused != nil && errors.Is(err, s.refused) {
		return s.withLog(err)
	}
	return err
}
