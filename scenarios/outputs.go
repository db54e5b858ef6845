package scenarios

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios/internal/episodes"
	"github.com/vanemu/vanemu/scenarios/internal/figures"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/scenarios/internal/snapshots"
	"github.com/vanemu/vanemu/traces/export"
)

const (
	summaryFile  = "summary.json"
	scenarioFile = "scenario.toml"
)

// outputs are the files of one run, all still under hidden names.
type outputs struct {
	run     *run
	streams []*output.File
	// These are set only with a run folder, and snapshots only if the run is recorded.
	snapshots *snapshots.Job
	figures   *figures.Set
}

func (r *run) openOutputs() (*outputs, error) {
	o := &outputs{run: r}
	err := o.openExports()
	if err != nil || r.options.Out == "" {
		return o, err
	}
	inputs := r.scenario.inputs(r.options)
	if i := slices.IndexFunc(inputs, folder.IsPipe); i >= 0 {
		r.sim.Warnf("%s is a pipe, so the run folder's %s cannot repeat this run by itself", inputs[i].Path, scenarioFile)
	}
	job := folder.Job{Target: r.options.Out, Inputs: inputs, Warn: func(message string) { r.sim.Warnf("%s", message) }}
	if r.draft, err = folder.Begin(job, scenarioFile, summaryFile); err != nil {
		return o, err
	}
	return o, o.watch()
}

// watch hooks what goes into the run folder into the run.
func (o *outputs) watch() error {
	r := o.run
	events, err := o.stream(r.draft.Path(episodes.EventsFile))
	if err != nil {
		return err
	}
	episodes.Log(r.sim, events)
	if r.doc.Pictures.Record {
		o.snapshots = &snapshots.Job{Settings: r.doc.Pictures, Sim: r.sim, Scenario: r.scenario.name, Episodes: r.episodes, Draft: r.draft}
		if err := o.snapshots.Start(); err != nil {
			return err
		}
	}
	r.keepSUMOOutputs()
	o.figures, err = figures.Watch(&r.doc.Figures, r.sim, r.scenario.name, r.doc.Radio.Model)
	return schema.Under("figures", err)
}

// stream opens a file that is written as the run goes on.
func (o *outputs) stream(path string) (*output.File, error) {
	file, err := output.Create(path)
	if err == nil {
		o.streams = append(o.streams, file)
	}
	return file, err
}

// finish stores the results, and only then draws: a picture that fails, or takes too long, must not cost the run.
func (o *outputs) finish(ctx context.Context, result *Result) error {
	r := o.run
	if r.draft != nil {
		if err := o.writeResult(ctx, result); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, file := range o.streams {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	if r.draft == nil {
		return nil
	}
	if err := r.draft.Replace(); err != nil {
		return err
	}
	if err := o.draw(ctx, result); err != nil {
		return picturesError{r.options.Out, err}
	}
	return nil
}

// draw publishes the snapshots, and then the figures.
func (o *outputs) draw(ctx context.Context, result *Result) error {
	draft := o.run.draft
	if o.snapshots != nil {
		if err := o.snapshots.Draw(ctx); err != nil {
			return err
		}
		if err := draft.Add(); err != nil {
			return err
		}
	}
	if err := o.figures.Write(ctx, result.sections, draft.Write); err != nil {
		return err
	}
	return draft.Add()
}

// A picturesError is a failure after the results were stored.
type picturesError struct {
	out   string
	cause error
}

func (e picturesError) Unwrap() error { return e.cause }

func (e picturesError) Error() string {
	cause := e.cause.Error()
	if errors.Is(e.cause, context.Canceled) {
		cause = "interrupted"
	}
	return fmt.Sprintf("%s; the results are in %s, but not all the pictures", cause, e.out)
}

func (o *outputs) discard() {
	for _, file := range o.streams {
		file.Discard()
	}
	if o.run.draft != nil {
		o.run.draft.Discard()
	}
}

func (o *outputs) writeResult(ctx context.Context, result *Result) error {
	r := o.run
	values, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return err
	}
	scenario, err := r.scenario.encode(r.doc, folder.PathFrom(r.options.Out))
	if err != nil {
		return err
	}
	errs := []error{r.draft.Write(summaryFile, append(values, '\n')), r.draft.Write(scenarioFile, []byte(scenario))}
	for _, section := range result.sections {
		for _, table := range section.Tables {
			file, err := o.stream(r.draft.Path(table.Name + ".csv"))
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			errs = append(errs, export.WriteTable(file, table))
		}
		for _, text := range section.Texts {
			errs = append(errs, r.draft.Write(text.Name+".txt", []byte(text.Content)))
		}
	}
	return errors.Join(errs...)
}
