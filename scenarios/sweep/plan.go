package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
	"golang.org/x/sync/errgroup"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/scenarios/sweep/internal/slurm"
)

const maxRuns = 1_000_000

// A design is the grid of a study.
type design struct {
	axes []grid.Axis
	grid [][]string
}

func newDesign(study *grid.Study) (design, error) {
	var d design
	for _, text := range study.Vary {
		axis, err := grid.ParseAxis(text)
		if err == nil && slices.ContainsFunc(d.keys(), func(key string) bool { return strings.EqualFold(key, axis.Key) }) {
			err = errors.New("this key is varied twice")
		}
		if err != nil {
			return d, input.Errorf("--vary "+text, 0, "%v", err)
		}
		d.axes = append(d.axes, axis)
	}
	var err error
	if d.grid, err = grid.Points(d.axes); err != nil {
		return d, input.Errorf("", 0, "%v", err)
	}
	if seeds := study.SeedCount(); seeds < 1 || seeds > maxRuns/len(d.grid) {
		return d, input.Errorf("", 0, "a sweep has from 1 to %d runs, not %d points with %d seeds", maxRuns, len(d.grid), seeds)
	}
	return d, nil
}

func (d design) keys() []string {
	keys := make([]string, len(d.axes))
	for i, axis := range d.axes {
		keys[i] = axis.Key
	}
	return keys
}

// settings returns a point as KEY=VALUE settings.
func (d design) settings(values []string) []string {
	settings := make([]string, len(values))
	for i, value := range values {
		settings[i] = d.axes[i].Key + "=" + value
	}
	return settings
}

// A plan is a sweep of one scenario.
type plan struct {
	design
	base      *scenarios.Scenario
	study     grid.Study
	firstSeed int64
	// program is the command of a protocol that is a program of its own.
	program   string
	onCluster bool
}

func newPlan(scenario *scenarios.Scenario, options Options) (*plan, error) {
	p := &plan{program: options.Program, onCluster: options.Slurm != nil}
	err := p.readTable(scenario)
	if err == nil {
		err = p.override(options)
	}
	if err == nil && options.Slurm != nil {
		err = slurm.CheckOptions(options.Slurm.SbatchOptions)
	}
	if err == nil {
		p.design, err = newDesign(&p.study)
	}
	if err == nil && p.firstSeed > math.MaxInt64-int64(p.study.SeedCount()-1) {
		err = input.Errorf("", 0, "%d seeds from %d would pass the largest seed", p.study.SeedCount(), p.firstSeed)
	}
	if err == nil {
		// The seed is a run's, not a point's; and a sweep is its own comparison.
		p.base, err = scenario.With("seed=0", "sweep={}", "compare={}", `description=""`)
	}
	return p, err
}

func (p *plan) readTable(scenario *scenarios.Scenario) error {
	text, err := scenario.TOML(folder.PathFrom(""))
	if err != nil {
		return err
	}
	var parts struct {
		Seed  int64
		Sweep map[string]any
	}
	if _, err := toml.Decode(text, &parts); err != nil {
		return err
	}
	p.firstSeed = parts.Seed
	p.study.SetDefaults()
	return schema.Decoder{}.Decode(parts.Sweep, &p.study)
}

func (p *plan) override(options Options) error {
	held := func(axis string) bool {
		key, _, _ := strings.Cut(axis, "=")
		return slices.ContainsFunc(options.Hold, func(k string) bool { return strings.EqualFold(strings.TrimSpace(k), strings.TrimSpace(key)) })
	}
	if i := slices.IndexFunc(options.Vary, held); i >= 0 {
		return input.Errorf("--vary "+options.Vary[i], 0, "this key is also given by --set")
	}
	p.study.Vary = slices.DeleteFunc(p.study.Vary, held)
	if len(options.Vary) > 0 {
		p.study.Vary, p.study.Title = options.Vary, ""
	}
	if len(options.Measures) > 0 {
		p.study.Measures, p.study.Title, p.study.YLabel = options.Measures, "", ""
	}
	if options.Exact && p.study.Method != grid.Exact {
		p.study.Method, p.study.Seeds = grid.Exact, nil
	}
	if options.Seeds != 0 {
		p.study.Seeds = &options.Seeds
	}
	return nil
}

func (p *plan) scenarioAt(values []string) (*scenarios.Scenario, error) {
	return p.base.With(p.settings(values)...)
}

// validate checks every point, and reports the first bad one in the grid's order.
func (p *plan) validate(ctx context.Context, jobs int, warn func(string)) error {
	errs := make([]error, len(p.grid))
	group, anyFailed := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	for i, values := range p.grid {
		if anyFailed.Err() != nil {
			break
		}
		group.Go(func() error {
			if err := p.validatePoint(ctx, values, warn); err != nil {
				errs[i] = fmt.Errorf("at the point %s: %w", strings.Join(p.settings(values), " "), err)
				if len(values) == 0 {
					errs[i] = err
				}
			}
			return errs[i]
		})
	}
	_ = group.Wait() // errs has each error
	return cmp.Or(ctx.Err(), cmp.Or(errs...))
}

func (p *plan) validatePoint(ctx context.Context, values []string, warn func(string)) error {
	scenario, err := p.scenarioAt(values)
	if err != nil {
		return err
	}
	if err := p.checkPipes(scenario); err != nil {
		return err
	}
	// A pipe may keep the reading waiting whatever the context says. The check holds nothing, so it can be left behind.
	validated := make(chan error, 1)
	go func() { validated <- scenario.Check(ctx, scenarios.Options{Program: p.program, Warn: warn}) }()
	select {
	case err = <-validated:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil || p.study.Method != grid.Exact {
		return err
	}
	// An analysis refuses what is past its reach at once, so a glance at it is enough.
	const glance = 50 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, glance)
	defer cancel()
	_, err = scenario.Exact(ctx, scenarios.Options{})
	if _, refused := errors.AsType[*input.Error](err); refused {
		return err
	}
	return nil
}

func (p *plan) checkPipes(scenario *scenarios.Scenario) error {
	if !p.onCluster {
		return nil
	}
	var refusal error
	_, err := scenario.TOML(func(file input.File) string {
		if folder.IsPipe(file) {
			refusal = input.Errorf(file.Path, 0, "is a pipe, which the cluster's nodes cannot read; save it as a file that they share")
		}
		return file.Path
	})
	return cmp.Or(refusal, err)
}
