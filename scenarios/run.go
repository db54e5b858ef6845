package scenarios

import (
	"context"
	"fmt"
	"io"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/scenarios/internal/census"
	"github.com/vanemu/vanemu/scenarios/internal/episodes"
	"github.com/vanemu/vanemu/scenarios/internal/faults"
	"github.com/vanemu/vanemu/scenarios/internal/fixednodes"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// Options say what to do beside running a scenario. The zero value writes no file.
type Options struct {
	// Out is the run folder to write.
	Out string
	// Pcap is the capture file to write: of every frame sent or, with PcapNode, as that node heard them.
	Pcap, PcapNode string
	// Frames is the CSV file to write with each frame's fate at each receiver.
	Frames string
	// FCD and NS2 are the files to write with the vehicles' movements, for SUMO's tools and for ns-3.
	FCD, NS2 string
	// Program is the shell command that serves as [protocols.program].
	Program string
	// ProgramLog, if set, gets that program's error output as it comes, on another goroutine. Otherwise the end of
	// that output is part of any error that the program causes.
	ProgramLog io.Writer
	// Realtime paces the run by the wall clock, and lets [protocols.udp] open its ports.
	Realtime bool
	// Cores is the most cores that the run may use; 0 means all. Results do not depend on it.
	Cores int
	// Observers start after the scenario's own models, to watch the run or to script it.
	Observers []emu.Model
	// Progress is told, now and then, how much of the run is done.
	Progress func(done, total emu.Time)
	// Stage is told of the work before and after the run, such as reading a trace or drawing. The total is 0 where
	// it is not known.
	Stage func(what string, done, total int64)
	// Warn receives what the user should know about a run that goes on.
	Warn func(message string)
}

// A run is a scenario whose models have started on a Sim.
type run struct {
	scenario *Scenario
	doc      *document
	sim      *emu.Sim
	options  Options
	// outside is nil unless Run has started the run.
	outside *outside
	// episodes is set by Run, before the outputs open.
	episodes *episodes.List
	// draft is the run folder as it is being written, or nil if there is none.
	draft *folder.Draft
}

// start wires a run together. The caller must close its Sim.
func (s *Scenario) start(ctx context.Context, options Options) (*run, error) {
	r, err := s.wire(ctx, options, nil)
	if err == nil {
		r.warnOfLeftOut()
	}
	return r, err
}

func (s *Scenario) wire(ctx context.Context, options Options, beyond *outside) (*run, error) {
	doc, err := s.decode(nil)
	if err != nil {
		return nil, err
	}
	sim := emu.NewSim(uint64(doc.Seed), 0)
	sim.Warmup, sim.Step, sim.Cores = doc.Warmup, doc.Step, options.Cores
	sim.Warn = options.Warn
	// Nothing is scheduled yet, so this only sets the context under which the models read their files.
	if err := sim.RunUntil(ctx, 0); err != nil {
		return nil, err
	}
	for _, warning := range s.warnings {
		sim.Warnf("%s", warning)
	}
	// A key that is idle here may count in another run of the scenario's own comparison or sweep.
	if varied := doc.variedKeys(); options.Warn != nil {
		sim.Warn = func(message string) {
			if !grid.IdleFor(message, varied) {
				options.Warn(message)
			}
		}
	}
	r := &run{scenario: s, doc: doc, sim: sim, options: options, outside: beyond}
	r.warnOfChangedInputs()
	if err := r.startModels(); err != nil {
		sim.Fail(s.source.Locate(err))
		return nil, sim.Close()
	}
	return r, nil
}

func (r *run) startModels() error {
	doc, sim := r.doc, r.sim
	// A duration of 0 lets a trace supply its own length.
	if doc.Duration != nil {
		sim.Duration = *doc.Duration
	}
	census.Take(sim, doc.Mobility.Model)
	if err := r.supplyMap(); err != nil {
		return err
	}
	if err := r.startAll(keys.Option{Name: "map", Settings: doc.Map}, keys.Option{Name: "mobility", Settings: doc.Mobility.Chosen()}); err != nil {
		return err
	}
	if sim.Duration == 0 {
		sim.Duration = defaultDuration
	}
	doc.Duration = new(sim.Duration)
	if sim.Warmup >= sim.Duration {
		return keys.Errorf("warmup", "must be shorter than the duration, %s", schema.FormatTime(sim.Duration))
	}
	if err := r.startAll(keys.Option{Name: "nodes", Settings: fixednodes.Model(doc.Nodes)}, keys.Option{Name: "radio", Settings: doc.Radio.Chosen()}); err != nil {
		return err
	}
	if err := r.startProtocols(); err != nil {
		return err
	}
	models := []keys.Option{{Name: "faults", Settings: faults.Script(doc.Faults)}, {Name: "clocks", Settings: &doc.Clocks}}
	for _, observer := range r.options.Observers {
		models = append(models, keys.Option{Settings: observer})
	}
	return r.startAll(models...)
}

func (r *run) startProtocols() error {
	for _, protocol := range r.doc.Protocols.Given {
		table, before := "protocols."+protocol.Name, len(r.sim.Protocols())
		if err := r.startAll(keys.Option{Name: table, Settings: r.modelFor(protocol)}); err != nil {
			return err
		}
		if rule := r.doc.placements[protocol.Name]; rule != nil {
			rule.Restrict(r.sim, table, r.sim.Protocols()[before:])
		}
	}
	return nil
}

func (r *run) startAll(models ...keys.Option) error {
	for _, option := range models {
		model, ok := option.Settings.(emu.Model)
		if !ok {
			return fmt.Errorf("the settings of %s are no emu.Model", option.Name)
		}
		if err := model.Start(r.sim); err != nil {
			return schema.Under(option.Name, err)
		}
	}
	return nil
}

// Validate does all that a run does before its clock starts, and so finds what Load cannot, such as a damaged trace.
// Warn, which may be nil, is as in Options.
func (s *Scenario) Validate(warn func(message string)) error {
	return s.validate(context.Background(), Options{Warn: warn})
}

// Check is Validate for a run with these options, and stops when ctx ends. A scenario is only data, so one with the
// table [protocols.program] needs Options.Program, and one with [protocols.udp] needs Options.Realtime.
// It starts no program, opens no port and writes no file.
func (s *Scenario) Check(ctx context.Context, options Options) error {
	if err := s.checkPermissions(options); err != nil {
		return err
	}
	return s.validate(progress.With(ctx, options.Stage), options)
}

func (s *Scenario) validate(ctx context.Context, options Options) error {
	r, err := s.wire(ctx, options, nil)
	if err != nil {
		return err
	}
	return s.source.Locate(r.sim.Close())
}

// Run runs the scenario. If it fails or ctx ends, no file is left half written and an earlier result is kept.
// The results are stored before the pictures are drawn. An error after that says so, and comes with the result.
func (s *Scenario) Run(ctx context.Context, options Options) (*Result, error) {
	if err := s.checkPermissions(options); err != nil {
		return nil, err
	}
	ctx = progress.With(ctx, options.Stage)
	alternatives, err := s.alternatives(ctx, options)
	if err != nil {
		return nil, err
	}
	r, err := s.startWithOutside(ctx, options)
	if err != nil {
		return nil, err
	}
	r.episodes = episodes.Watch(r.sim)
	files, err := r.openOutputs()
	defer files.discard()
	r.sim.Fail(err)
	r.reportProgress()
	if err := r.sim.Run(ctx); err != nil {
		return nil, s.source.Locate(r.outside.explain(err))
	}
	result, err := r.result(append(r.sim.Sections(), r.episodes.Section()))
	if err == nil {
		err = r.compare(ctx, alternatives, result)
	}
	if err != nil {
		return nil, err
	}
	return result, files.finish(ctx, result)
}
