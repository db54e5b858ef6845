package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
)

// A worker does runs and stores them.
type worker struct {
	store    *store
	options  Options
	scenario func(values []string) (*scenarios.Scenario, error)
	warnings *warnings
	// lock guards the callbacks in options.
	lock sync.Mutex
}

// runHere returns the cause of each run that failed. Its error is an interruption or a failure to write,
// either of which stops the sweep.
func (w *worker) runHere(ctx context.Context, jobs []job) (map[job]string, error) {
	failures, ended := map[job]string{}, 0
	w.progress(0, len(jobs))
	// Runs side by side use cores best. Only those that are left over go to the runs themselves.
	cores := max(1, w.options.Jobs/max(1, len(jobs)))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(w.options.Jobs)
	for _, j := range jobs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			result, failure := w.run(running, j, cores)
			if failure == nil {
				if err := output.WriteFile(w.store.runPath(j), result); err != nil {
					return err
				}
			} else if running.Err() != nil {
				return running.Err()
			}
			w.lock.Lock()
			defer w.lock.Unlock()
			if failure != nil {
				failures[j] = failure.Error()
			}
			ended++
			w.progress(ended, len(jobs))
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return failures, ctx.Err()
}

func (w *worker) run(ctx context.Context, j job, cores int) (data []byte, err error) {
	// A user's own protocol may panic on one seed in a thousand, which must not cost the other runs.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if err := w.store.checkProtocol(w.options.Program); err != nil {
		return nil, err
	}
	scenario, err := w.scenario(w.store.Points[j.Point-1].Values)
	if err == nil {
		scenario, err = scenario.With(fmt.Sprintf("seed=%d", j.Seed))
	}
	if err != nil {
		return nil, err
	}
	result, err := w.resultOf(ctx, scenario, scenarios.Options{Program: w.options.Program, Cores: cores, Warn: w.warnings.ofRun})
	if err != nil {
		return nil, err
	}
	data, err = json.Marshal(result)
	return append(data, '\n'), err
}

func (w *worker) resultOf(ctx context.Context, scenario *scenarios.Scenario, options scenarios.Options) (*scenarios.Result, error) {
	if method := w.store.Study.Method; method != grid.Run {
		result, err := scenario.Exact(ctx, options)
		if _, refused := errors.AsType[*input.Error](err); !refused || method == grid.Exact {
			return result, err
		}
	}
	return scenario.Run(ctx, options)
}

func (w *worker) progress(done, total int) {
	if w.options.Progress != nil {
		w.options.Progress(done, total)
	}
}

func (w *worker) warn(message string) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if w.options.Warn != nil {
		w.options.Warn(message)
	}
}

// interrupted is a context's error in a user's words.
type interrupted struct{ error }

func (interrupted) Error() string   { return "interrupted" }
func (i interrupted) Unwrap() error { return i.error }

func interruption(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return interrupted{ctx.Err()}
	}
	return err
}
