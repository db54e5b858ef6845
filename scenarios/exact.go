package scenarios

import (
	"cmp"
	"context"
	"errors"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/scenarios/internal/exactrun"
)

// Exact analyses each of the scenario's protocols that is an exact.Subject, among the nodes present at time 0.
// On a packet-level channel it runs the scenario to measure the links, for protocols that are an exact.Comparer.
// A trace that has only beacons gets agreement among four of its vehicles.
// It writes no file, so the options must name none. What is past its reach is an *input.Error.
func (s *Scenario) Exact(ctx context.Context, options Options) (*Result, error) {
	if cmp.Or(options.Out, options.Pcap, options.Frames, options.FCD, options.NS2) != "" {
		return nil, errors.New("an exact analysis writes no files")
	}
	if given := s.checked.Protocols.Given; s.checked.Mobility.Model == "trace" && len(given) == 1 && given[0].Name == "beacon" {
		return s.exactOverTrace(ctx, options)
	}
	ctx = progress.With(ctx, options.Stage)
	r, err := s.start(ctx, options)
	if err != nil {
		return nil, err
	}
	job := exactrun.Job{Sim: r.sim, Protocols: r.doc.Protocols, Radio: r.doc.Radio}
	job.RunsOn = func(protocol string, v *emu.Vehicle) bool { return r.doc.placements[protocol].RunsOn(v) }
	if r.doc.Mobility.Model != "static" {
		job.Replay = func() (*emu.Sim, error) { return s.replay(ctx) }
	}
	if err := r.checkExact(); err != nil {
		r.sim.Fail(s.source.Locate(err))
		return nil, r.sim.Close()
	}
	if job.Simulates() {
		r.reportProgress()
	}
	sections, err := job.Analyse(ctx)
	if err != nil {
		return nil, s.source.Locate(err)
	}
	result, err := r.result(sections)
	if err == nil && !job.Simulates() {
		result.title = s.name + ": exact"
	}
	return result, err
}

func (s *Scenario) exactOverTrace(ctx context.Context, options Options) (*Result, error) {
	with, err := s.With("protocols.agreement.max_nodes=4")
	if err != nil {
		return nil, err
	}
	if options.Warn != nil {
		options.Warn("no protocol is named, so exact takes agreement among the four vehicles nearest to the map's first junction, " +
			"or to the middle of the traffic; --set 'protocols.agreement.centre_m=[X,Y]' --set protocols.agreement.max_nodes=4 picks the place")
	}
	return with.Exact(ctx, options)
}

// replay starts the scenario once more, with no output and no warning.
func (s *Scenario) replay(ctx context.Context) (*emu.Sim, error) {
	r, err := s.start(ctx, Options{})
	if err != nil {
		return nil, err
	}
	return r.sim, nil
}

// checkExact refuses what an analysis could only ignore.
func (r *run) checkExact() error {
	clocks := r.doc.Clocks
	switch {
	case len(r.doc.Faults) > 0:
		return keys.Errorf("faults", "exact cannot follow scripted faults; use `vanemu run`, or --set 'faults=[]'")
	case clocks.MaxOffset > 0 || clocks.MaxDriftPPM > 0 || len(clocks.ByName) > 0:
		return keys.Errorf("clocks", "exact needs true clocks; use `vanemu run`")
	case r.doc.Compare != nil && len(r.doc.Compare.Values) > 0:
		r.sim.Warnf("exact leaves out the table [compare]; `vanemu sweep --exact` varies a key")
	}
	return nil
}

func (r *run) reportProgress() {
	if progress := r.options.Progress; progress != nil {
		r.sim.Every(max(r.sim.Step, r.sim.Duration/1000), emu.PhaseObserve, func() { progress(r.sim.Now(), r.sim.Duration) })
	}
}
