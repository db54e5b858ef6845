package emu

import (
	"iter"
	"slices"
)

// An Event is a moment that a reader of the run may want to look at.
type Event struct {
	At Time
	// Source is the protocol's name, "traffic" or "fault".
	Source string
	// Kind is one word, such as "election" or "conflict".
	Kind string
	// Text says what happened, with the vehicles' names.
	Text  string
	Nodes []NodeID
	// Unsafe marks the start of an unsafe episode, which is listed in the results and gets a picture.
	Unsafe bool
}

// Findings are what one model reports after a run.
type Findings struct {
	// Values is a struct or map that encodes as a JSON object. A measure with nothing to measure
	// is a nil pointer, never 0 or NaN.
	Values any
	// Lines are the few sentences that the readable summary prints.
	Lines []string
	// Tables become CSV files of the run folder.
	Tables []Table
	// Texts become text files of the run folder.
	Texts []Text
}

// A Table is the file Name + ".csv". Cells are strings, booleans, numbers, pointers to them, or nil for empty.
type Table struct {
	Name    string
	Columns []string
	Rows    [][]any
	// Fill, if set, makes the rows in place of Rows, so that a large table costs nothing unless it is read.
	Fill func() [][]any
	// Stream, if set, yields the rows in place of both, for a table too large to hold. It may reuse a row's slice.
	Stream iter.Seq[[]any]
}

// AllRows returns the rows, from Stream, Fill or Rows.
func (t Table) AllRows() [][]any {
	switch {
	case t.Stream != nil:
		var rows [][]any
		for row := range t.Stream {
			rows = append(rows, slices.Clone(row))
		}
		return rows
	case t.Fill != nil:
		return t.Fill()
	}
	return t.Rows
}

// A Text is the file Name + ".txt".
type Text struct{ Name, Content string }

// A Section is the Findings under one dotted result name, such as "radio" or "protocols.vtl".
type Section struct {
	Name string
	Findings
}

type publisher struct {
	name   string
	report func() Findings
}

type record struct {
	onEvent    []func(Event)
	publishers []publisher
}

// Mark records an event at the present time.
func (s *Sim) Mark(e Event) {
	e.At = s.now
	for _, f := range s.onEvent {
		f(e)
	}
}

// OnEvent calls f for each event that is marked.
func (s *Sim) OnEvent(f func(Event)) { s.onEvent = append(s.onEvent, f) }

// Publish has report's findings appear in the results under a dotted name.
func (s *Sim) Publish(name string, report func() Findings) {
	s.publishers = append(s.publishers, publisher{name, report})
}

// Sections collects every model's findings, in the order of Publish. Call it after the run.
func (s *Sim) Sections() []Section {
	sections := make([]Section, len(s.publishers))
	for i, p := range s.publishers {
		sections[i] = Section{p.name, p.report()}
	}
	return sections
}

// Ratio returns part/whole, or nil when whole is 0, as Findings.Values wants it.
func Ratio[N int | int64 | uint64 | float64](part, whole N) *float64 {
	if whole == 0 {
		return nil
	}
	ratio := float64(part) / float64(whole)
	return &ratio
}
