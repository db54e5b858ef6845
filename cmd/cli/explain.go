package cli

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/viz"
)

func explainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "explain SCENARIO | TRACE [MAP...] | DIR --from ID --to ID",
		Short: "Show what one link loses to distance, obstacles and interferers, both ways",
		Long: "explain prints the mean budget of one 802.11p link: the walls and vehicles in the way, whether the path\n" +
			"round a corner is the better, and the margin that is left. It then watches the link's frames for a while,\n" +
			"and names the nodes that collide with them. It takes what run takes, or a run folder.",
		Example: "  vanemu explain asymmetric-corner --from east --to north\n" +
			"  vanemu explain city.fcd.xml city.poly.xml --from car7 --to car12 --at 42s --paths link.pdf\n" +
			"  vanemu explain out/highway --from 7 --to 12 --timeline link.png",
	}
	flags, out := takeScenario(command), takeJSON(command)
	oneScenario := command.Args
	command.Args = func(cmd *cobra.Command, args []string) error { return oneScenario(cmd, args[:min(len(args), 1)]) }
	link := takeLinkFlags(command)
	command.RunE = func(cmd *cobra.Command, args []string) error {
		query, err := link.query()
		if err != nil {
			return err
		}
		scenario, err := flags.load(withScenarioOfFolder(args)...)
		if err != nil {
			return err
		}
		bar := newProgressBar(cmd, scenario.Name())
		options := scenarios.Options{Warn: bar.above(out.warn), Progress: bar.ofRun(scenario.Name()), Stage: bar.stage}
		result, err := scenario.ExplainLink(cmd.Context(), query, options)
		bar.clear()
		if err != nil {
			return err
		}
		err = out.print(result)
		for _, path := range []string{query.Paths, query.Timeline} {
			if path != "" {
				out.note("Wrote %s", path)
			}
		}
		return err
	}
	return command
}

// withScenarioOfFolder puts a run folder's scenario in its place. The name of an embedded scenario comes first.
func withScenarioOfFolder(args []string) []string {
	stored := filepath.Join(args[0], "scenario.toml")
	if _, err := os.Stat(stored); err != nil || slices.Contains(scenarios.Names(), args[0]) {
		return args
	}
	return append([]string{stored}, args[1:]...)
}

type linkFlags struct {
	scenarios.LinkQuery
	at, window timeFlag
	size       string
}

func takeLinkFlags(command *cobra.Command) *linkFlags {
	f, flags := &linkFlags{}, command.Flags()
	flags.StringVar(&f.From, "from", "", "the sender's `ID`")
	flags.StringVar(&f.To, "to", "", "the receiver's `ID`")
	flags.Var(&f.at, "at", "the time on the run's clock (default: the first at which both nodes are there)")
	flags.Var(&f.window, "window", "how long to watch the frames, around --at (default 2s; with --timeline, the whole run)")
	flags.StringVar(&f.Paths, "paths", "", "draw the link's paths, obstacles and interferers in `FILE`: .png, .svg or .pdf")
	flags.StringVar(&f.Timeline, "timeline", "", "draw the link's power, sight and fates over time in `FILE`")
	flags.StringVar(&f.size, "size", "", "the pictures' `WIDTH[xHEIGHT]` in pixels, or in mm, cm or in")
	flags.Float64Var(&f.DPI, "dpi", 0, "print the pictures at `N` dots an inch")
	return f
}

func (f *linkFlags) query() (scenarios.LinkQuery, error) {
	query, size := f.LinkQuery, viz.Options{DPI: f.DPI}
	switch {
	case f.From == "" || f.To == "":
		return query, input.Errorf("", 0, "explain needs both ends of the link: --from ID --to ID")
	case f.window.given && f.window.value <= 0:
		return query, input.Errorf("", 0, "--window must be longer than 0s")
	case (f.size != "" || f.DPI != 0) && f.Paths == "" && f.Timeline == "":
		return query, input.Errorf("", 0, "--size and --dpi need a picture: --paths FILE or --timeline FILE")
	}
	if f.at.given {
		query.At = &f.at.value
	}
	err := setSize(&size, f.size)
	query.Window, query.Width, query.Height, query.DPI = f.window.value, size.Width, size.Height, size.DPI
	return query, err
}
