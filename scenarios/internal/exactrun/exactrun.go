// Package exactrun takes a run that is wired up, and has its protocols analyse it exactly. On an abstract channel it
// stops the clock at once and hands them the links. On a packet-level one it lets the run go on, to measure those.
package exactrun

import (
	"context"
	"errors"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/exact"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// errEnough stops a run that has shown all that was wanted of it.
var errEnough = errors.New("stopped early")

// A Job is a run whose models have started, and the settings that an analysis needs.
type Job struct {
	Sim       *emu.Sim
	Protocols keys.Tables
	Radio     keys.Choice
	// RunsOn reports whether the scenario puts a protocol on a vehicle, if that is equipped.
	RunsOn func(protocol string, v *emu.Vehicle) bool
	// Replay starts the same scenario on another Sim. It is nil if no vehicle can move, enter or leave.
	Replay func() (*emu.Sim, error)
}

// An abstractChannel is the settings of a channel that loses frames by chance alone.
type abstractChannel interface {
	Limits() (ranged bool, delay emu.Time)
}

// Simulates reports whether the analysis plays the run to its end.
func (j Job) Simulates() bool {
	_, isAbstract := j.Radio.Chosen().(abstractChannel)
	return !isAbstract
}

// Analyse returns the results of each protocol that is an exact.Subject, and closes the Sim.
func (j Job) Analyse(ctx context.Context) ([]emu.Section, error) {
	analyse := j.solve
	if j.Simulates() {
		analyse = j.measureAndCompare
	}
	var sections []emu.Section
	subjects, err := j.subjects()
	if err == nil {
		sections, err = analyse(ctx, subjects)
	}
	if closed := j.Sim.Close(); err == nil && !errors.Is(closed, errEnough) {
		err = closed
	}
	return sections, err
}

// A subject is a protocol that has an exact analysis.
type subject struct {
	exact.Subject
	name string
}

func (s subject) table() string { return "protocols." + s.name }

func (j Job) subjects() ([]subject, error) {
	var subjects []subject
	var able, unable []string
	for _, protocol := range j.Protocols.Given {
		if settings, ok := protocol.Settings.(exact.Subject); ok {
			subjects = append(subjects, subject{settings, protocol.Name})
		} else {
			unable = append(unable, protocol.Name)
		}
	}
	for _, protocol := range j.Protocols.Options {
		if _, ok := protocol.Settings.(exact.Subject); ok {
			able = append(able, protocol.Name)
		}
	}
	if len(subjects) == 0 {
		return nil, keys.Errorf("protocols", "exact needs a table for one of: %s; for any other use `vanemu run`", strings.Join(able, ", "))
	}
	if !j.Simulates() && len(unable) > 0 {
		j.Sim.Warnf("exact leaves out what has no exact analysis: %s", strings.Join(unable, ", "))
	}
	return subjects, nil
}

func (j Job) solve(ctx context.Context, subjects []subject) ([]emu.Section, error) {
	network, err := j.network(ctx, subjects)
	if err != nil {
		return nil, err
	}
	sections := []emu.Section{j.describe(network)}
	for _, s := range subjects {
		findings, err := s.Exact(ctx, network)
		if err != nil {
			return nil, schema.Under(s.table(), err)
		}
		sections = append(sections, withTexts(s.table(), findings)...)
	}
	return sections, nil
}

func (j Job) measureAndCompare(ctx context.Context, subjects []subject) ([]emu.Section, error) {
	reports := make([]func(context.Context) (emu.Findings, error), len(subjects))
	for i, s := range subjects {
		comparer, ok := s.Subject.(exact.Comparer)
		if !ok {
			return nil, keys.Errorf("radio.model", "the exact analysis of %s needs an abstract channel, not %s; "+
				"use `vanemu run`, or --set radio.model=independent", s.table(), j.Radio.Model)
		}
		j.Sim.At(0, emu.PhaseFault, func() {
			var err error
			reports[i], err = comparer.Compare()
			j.Sim.Fail(schema.Under(s.table(), err))
		})
	}
	if err := j.Sim.Run(ctx); err != nil {
		return nil, err
	}
	var sections []emu.Section
	for i, s := range subjects {
		findings, err := reports[i](ctx)
		if err != nil {
			return nil, schema.Under(s.table(), err)
		}
		sections = append(sections, withTexts(s.table(), findings)...)
	}
	return sections, nil
}

// withTexts makes sections that hold the findings' texts too, since there is no run folder to take them.
// Each is printed in full, and is a list of lines under the result name "texts".
func withTexts(name string, findings emu.Findings) []emu.Section {
	sections := []emu.Section{{Name: name, Findings: findings}}
	for _, text := range findings.Texts {
		lines := strings.Split(strings.TrimRight(text.Content, "\n"), "\n")
		sections = append(sections, emu.Section{Name: name, Findings: emu.Findings{
			Values: map[string]any{"texts": map[string][]string{text.Name: lines}},
			Lines:  append([]string{""}, lines...),
		}})
	}
	return sections
}
