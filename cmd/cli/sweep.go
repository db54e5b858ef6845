package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/sweep"
)

type sweepFlags struct {
	scenario *scenarioFlags
	out      *printer
	options  sweep.Options
	onSlurm  bool
	slurm    sweep.Slurm
	task     string
}

func sweepCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sweep SCENARIO | TRACE [MAP...] [-- SBATCH-OPTIONS]",
		Short: "Run a scenario over a grid of settings and seeds, and chart the results",
		Long: "sweep runs a scenario over a grid of settings and seeds, and writes tables and charts with error bars.\n" +
			"It takes what run takes: a scenario, or a bare trace with its maps.\n" +
			"A sweep that is stopped goes on from where it was when the same command is given again.\n" +
			"With a sweep folder in place of SCENARIO, it only redraws that folder's tables and charts.",
		Example: "  vanemu sweep slmp-churn --vary radio.loss=0.1:0.7:0.2 --vary protocols.slmp.timeout=1s,3s --seeds 10\n" +
			"  vanemu sweep city.fcd.xml city.poly.xml --seeds 10\n" +
			"  vanemu sweep mine.toml --seeds 100 --slurm -- --partition=short --time=30",
	}
	f := &sweepFlags{scenario: takeScenario(command), out: takeJSON(command)}
	oneScenario := command.Args
	command.Args = func(cmd *cobra.Command, args []string) error {
		if dash := cmd.ArgsLenAtDash(); dash > 0 {
			args, f.slurm.SbatchOptions = args[:dash], args[dash:]
		}
		return errors.Join(oneScenario(cmd, args[:min(len(args), 1)]), f.check(cmd))
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.options.Vary, "vary", nil, "an axis of the grid, as `KEY=A,B,C` or KEY=FROM:TO:STEP; repeatable")
	flags.IntVar(&f.options.Seeds, "seeds", 0, "run `N` seeds at each point (default 5, or the scenario's)")
	flags.StringVar(&f.options.Out, "out", "", "write the sweep folder to `DIR` (default out/NAME-sweep)")
	flags.IntVar(&f.options.Jobs, "jobs", 0, "do `N` runs at once (default one for each core)")
	flags.BoolVar(&f.options.Exact, "exact", false, "sweep the exact analysis")
	flags.StringSliceVar(&f.options.Measures, "measure", nil, "chart the result `NAME`; repeatable")
	flags.BoolVar(&f.onSlurm, "slurm", false, "run on a Slurm cluster; what follows -- goes to sbatch")
	flags.IntVar(&f.slurm.RunsPerTask, "runs-per-task", 0, "give each Slurm task `N` runs (default 8)")
	flags.IntVar(&f.slurm.TasksAtOnce, "tasks-at-once", 0, "let at most `N` Slurm tasks run at a time")
	f.scenario.takeProgram(&f.options.Program)
	flags.StringVar(&f.task, "task", "", "used by the Slurm batch script")
	flags.Lookup("task").Hidden = true
	command.RunE = func(cmd *cobra.Command, args []string) error {
		if f.task != "" {
			return sweep.RunTask(cmd.Context(), args[0], f.task, f.out.warn)
		}
		report, err := f.sweep(cmd, args[:len(args)-len(f.slurm.SbatchOptions)])
		if err != nil {
			return err
		}
		return errors.Join(f.out.print(report), missingRuns(report.Failures))
	}
	return command
}

func (f *sweepFlags) check(cmd *cobra.Command) error {
	for _, name := range []string{"seeds", "jobs", "runs-per-task", "tasks-at-once"} {
		if n, _ := cmd.Flags().GetInt(name); n < 1 && cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s must be at least 1, not %d", name, n)
		}
	}
	if !f.onSlurm && (len(f.slurm.SbatchOptions) > 0 || f.slurm.RunsPerTask > 0 || f.slurm.TasksAtOnce > 0) {
		return errors.New("sbatch options, --runs-per-task and --tasks-at-once need --slurm")
	}
	return nil
}

func (f *sweepFlags) sweep(cmd *cobra.Command, names []string) (*sweep.Report, error) {
	options := f.options
	if name := names[0]; sweep.IsFolder(name) && options.Out == "" {
		if len(names) > 1 || options.Program != "" || len(options.Vary) > 0 || options.Seeds > 0 || options.Exact || f.onSlurm || len(f.scenario.allSettings()) > 0 {
			return nil, input.Errorf(name, 0, "is a sweep folder, which can only be redrawn; to add runs, name the scenario and give --out %s", name)
		}
		report, err := withClock(newProgressBar(cmd, name), func() (*sweep.Report, error) {
			return sweep.Redraw(cmd.Context(), name, options.Measures...)
		})
		if err == nil {
			for _, message := range report.Warnings {
				f.out.warn(message)
			}
		}
		return report, err
	}
	scenario, err := f.scenario.load(names...)
	if err != nil {
		return nil, err
	}
	for _, setting := range f.scenario.settings {
		key, _, _ := strings.Cut(setting, "=")
		options.Hold = append(options.Hold, key)
	}
	if options.Out == "" {
		options.Out = filepath.Join("out", scenario.Name()+"-sweep")
	}
	if f.onSlurm {
		options.Slurm = &f.slurm
		if options.Jobs > 0 {
			f.out.warn("--jobs has no effect on the runs with --slurm; give --tasks-at-once, or --cpus-per-task after the --")
		}
	}
	bar := newProgressBar(cmd, scenario.Name())
	options.Warn = bar.above(f.out.warn)
	options.Progress = func(done, total int) { bar.set(int64(done), int64(total)) }
	return withClock(bar, func() (*sweep.Report, error) { return sweep.Run(cmd.Context(), scenario, options) })
}

// withClock keeps the bar going while the points are checked and the charts drawn. A sweep has files and jobs to clear
// away, so it is left to stop by itself.
func withClock(bar *progressBar, work func() (*sweep.Report, error)) (*sweep.Report, error) {
	return await(context.Background(), bar, work)
}

// missingRuns lists the failures. Those that share a cause, such as the runs of a lost task, stand together.
func missingRuns(failures []sweep.Failure) error {
	const mostRuns = 5
	if len(failures) == 0 {
		return nil
	}
	var causes []string
	byCause := map[string][]sweep.Failure{}
	for _, failure := range failures {
		if byCause[failure.Cause] == nil {
			causes = append(causes, failure.Cause)
		}
		byCause[failure.Cause] = append(byCause[failure.Cause], failure)
	}
	var text strings.Builder
	for _, cause := range causes {
		runs := byCause[cause]
		fmt.Fprintf(&text, "\n  %s", cause)
		for _, failure := range runs[:min(len(runs), mostRuns)] {
			fmt.Fprintf(&text, "\n    %s\n      %s", failure.Run, failure.Repeat)
		}
		if more := len(runs) - mostRuns; more > 0 {
			fmt.Fprintf(&text, "\n    %s, which --json lists", words.More(more))
		}
	}
	return fmt.Errorf("%d runs are missing; the same command tries them again.%s", len(failures), &text)
}
