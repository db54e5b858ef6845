// Package sweep runs a scenario over a grid of settings and seeds, on one machine or a Slurm cluster, and turns the
// results into tables with confidence intervals and charts.
//
// Every point runs with the same seeds, so comparisons between points are paired. Each finished run is a file of
// its own, written whole or not at all, so a sweep that is stopped goes on from where it was.
package sweep

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

// Options describe a sweep. What they leave out comes from the scenario's [sweep] table.
type Options struct {
	// Out is the sweep folder.
	Out string
	// Vary has the grid's axes, each KEY=A,B,C or KEY=FROM:TO:STEP.
	Vary []string
	// Hold names keys that keep the scenario's value even if its table varies them.
	Hold []string
	// Seeds is the number of seeds at each point.
	Seeds int
	// Exact analyses each point instead of running it.
	Exact bool
	// Measures names the results to chart.
	Measures []string
	// Program is the command of a protocol that is a program of its own, as in [scenarios.Options].
	Program string
	// Jobs is the number of runs at once on this machine; 0 is one for each core.
	Jobs int
	// Slurm, if set, has a cluster do the runs. The program must be one that calls cli.Main.
	Slurm *Slurm
	// Progress is told how many of the missing runs have ended.
	Progress func(done, total int)
	// Warn receives each distinct warning once.
	Warn func(message string)
}

// A Report says what a sweep did.
type Report struct {
	Points int `json:"points"`
	Seeds  int `json:"seeds"`
	// Kept counts the runs that the folder already had, and Done those that were added.
	Kept int `json:"kept"`
	Done int `json:"done"`
	// Failures has the runs that are still missing.
	Failures []Failure `json:"failures"`
	// Files lists the tables and charts.
	Files []string `json:"files"`
	// Warnings has what drawing them gave cause to say, such as that an edited file was kept under another name.
	Warnings []string `json:"warnings,omitempty"`

	means string
}

// A Failure is a run that failed or was lost.
type Failure struct {
	// Run gives its settings and seed.
	Run   string `json:"run"`
	Cause string `json:"cause"`
	// Repeat is the command that runs it alone.
	Repeat string `json:"repeat"`
}

// String returns the readable summary.
func (r *Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s x %s: %s done, %d kept from before, %d missing\n",
		words.Count(r.Points, "point"), words.Count(r.Seeds, "seed"), words.Count(r.Done, "run"), r.Kept, len(r.Failures))
	text.WriteString(r.means)
	for _, file := range r.Files {
		if !strings.HasSuffix(file, ".svg") && !strings.HasSuffix(file, ".pdf") {
			text.WriteString("Wrote " + file + "\n")
		}
	}
	return text.String()
}

// Run checks every point, does the runs that the folder lacks, and writes the tables and charts.
// Runs that fail do not stop the others, and are listed in the report.
func Run(ctx context.Context, scenario *scenarios.Scenario, options Options) (*Report, error) {
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	plan, err := newPlan(scenario, options)
	if err != nil {
		return nil, err
	}
	w := &worker{options: options, scenario: plan.scenarioAt}
	w.warnings = newWarnings(plan.design, w.warn)
	// The check of the points already warns, since a cluster's warnings reach only its logs.
	if err := plan.validate(ctx, options.Jobs, w.warnings.ofPoint); err != nil {
		return nil, err
	}
	lock, err := claim(options.Out)
	if err != nil {
		return nil, err
	}
	defer lock.Release()
	store, err := openStore(ctx, options.Out, plan, w.warn)
	if err != nil {
		return nil, err
	}
	missing := store.missing()
	w.store = store
	execute := w.runHere
	if options.Slurm != nil {
		execute = w.runOnCluster
	}
	failures, err := execute(ctx, missing)
	if err != nil {
		return nil, fmt.Errorf("%w; %d of %d runs are in %s, and the same command goes on from there",
			interruption(ctx, err), store.runCount()-len(store.missing()), store.runCount(), options.Out)
	}
	store.removePartialFiles()
	report, err := store.report(ctx, options.Jobs, failures)
	if err != nil {
		return nil, err
	}
	for _, message := range report.Warnings {
		w.warn(message)
	}
	report.Done, report.Kept = len(missing)-len(report.Failures), store.runCount()-len(missing)
	return report, nil
}

// Redraw writes a sweep folder's tables and charts again from the runs that it holds, whichever version of the
// program made them. Measures, if any, replace those that were charted.
func Redraw(ctx context.Context, dir string, measures ...string) (*Report, error) {
	store, err := readStore(dir)
	if err != nil {
		return nil, err
	}
	if len(measures) > 0 {
		store.Study.Measures, store.Study.YLabel = measures, ""
	}
	report, err := store.report(ctx, runtime.GOMAXPROCS(0), nil)
	if err != nil {
		return nil, err
	}
	report.Kept = store.runCount() - len(report.Failures)
	return report, nil
}

func (s *store) report(ctx context.Context, jobs int, causes map[job]string) (*Report, error) {
	report := &Report{Points: len(s.grid), Seeds: s.Study.SeedCount(), Failures: []Failure{}}
	for _, j := range s.missing() {
		cause, known := causes[j]
		if !known {
			cause = "it has not run"
		}
		report.Failures = append(report.Failures, Failure{s.describe(j), cause, s.repeatCommand(j)})
	}
	var lock sync.Mutex
	warn := func(message string) {
		lock.Lock()
		defer lock.Unlock()
		if !slices.Contains(report.Warnings, message) {
			report.Warnings = append(report.Warnings, message)
		}
	}
	draft, err := folder.Extend(ctx, folder.Job{Target: s.dir, Inputs: s.inputs, Warn: warn})
	if err != nil {
		return nil, err
	}
	defer draft.Discard()
	return report, s.writeOutputs(ctx, draft, jobs, report)
}

// writeOutputs stores the tables, and then the charts.
func (s *store) writeOutputs(ctx context.Context, draft *folder.Draft, jobs int, report *Report) error {
	table, err := s.tabulate(draft)
	if err != nil {
		return err
	}
	var lines curves
	// An exact analysis sends no frames.
	hasRadio := slices.Contains(table.names.All, "radio.offered")
	if hasRadio {
		if lines, err = s.writeByDistance(draft); err != nil {
			return err
		}
	}
	if err := draft.Add(); err != nil {
		return err
	}
	measures, err := table.measuresToChart(s.Study.Measures)
	if err != nil {
		return err
	}
	charts, err := s.drawCharts(ctx, draft, append(s.measureCharts(table, measures), s.deliveryCharts(lines)...), jobs)
	if err != nil {
		return err
	}
	report.Files = append([]string{s.path(runsTable), s.path(pointsTable)}, charts...)
	if hasRadio {
		report.Files = append(report.Files, s.path(distanceTable))
	}
	report.means = s.printMeans(table, measures) + table.predictionNote(measures)
	return draft.Add()
}
