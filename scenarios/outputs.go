package scenarios

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/traces/export"
)

const (
	summaryFile  = "summary.json"
	scenarioFile = "scenario.toml"
	eventsFile   = "events.csv"
)

// A contributor hooks into a run before it starts, and writes into r.draft. Its finish function, if any, draws pictures
// once the results are safely in the folder. It must release open files in Sim.OnEnd, which comes first and always.
type contributor func(r *run) (finish func(context.Context, *Result) error, err error)

// outputs are the files of one run, all still under hidden names.
type outputs struct {
	run      *run
	finishes []func(context.Context, *Result) error
	streams  []*output.File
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
	for _, open := range []contributor{o.logEvents, recordPictures, drawFigures, sumoOutputs} {
		finish, err := open(r)
		if err != nil {
			return o, err
		}
		if finish != nil {
			o.finishes = append(o.finishes, finish)
		}
	}
	return o, nil
}

// stream opens a file that is written as the run goes on.
func (o *outputs) stream(path string) (*output.File, error) {
	file, err := output.Create(path)
	if err == nil {
		o.streams = append(o.streams, file)
	}
	return file, err
}

func (o *outputs) logEvents(r *run) (func(context.Context, *Result) error, error) {
	file, err := o.stream(r.draft.Path(eventsFile))
	if err != nil {
		return nil, err
	}
	table := export.NewCSV(file, "at_s", "source", "kind", "unsafe", "vehicles", "text")
	r.sim.OnEvent(func(e emu.Event) {
		table.Row(e.At.Seconds(), e.Source, e.Kind, e.Unsafe, strings.Join(namesOf(r.sim, e.Nodes), " "), e.Text)
	})
	r.sim.OnEnd(func() { r.sim.Fail(table.Flush()) })
	return nil, nil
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
	for _, draw := range o.finishes {
		err := draw(ctx, result)
		if err == nil {
			err = r.draft.Add()
		}
		if err != nil {
			return picturesError{r.options.Out, err}
		}
	}
	return nil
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
