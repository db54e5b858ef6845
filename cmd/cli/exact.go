package cli

import (
	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/scenarios"
)

func exactCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "exact SCENARIO | TRACE [MAP...]",
		Short: "Work out exact probabilities, or check safety exhaustively",
		Long: "exact drives a scenario's protocol through every pattern of loss, among the nodes present at time 0.\n" +
			"For agreement over 802.11p it first runs the scenario to measure the links, and prints three rows:\n" +
			"uniform loss at the same mean, the measured link matrix, and the packet-level result.\n" +
			"A bare trace with its maps gets agreement among four of its vehicles.",
		Example: "  vanemu exact asymmetric-corner\n" +
			"  vanemu exact asymmetric-corner --set radio.model=independent --set radio.loss=0.5\n" +
			"  vanemu exact city.fcd.xml city.poly.xml city.net.xml",
	}
	flags, out := takeScenario(command), takeJSON(command)
	command.Args = func(cmd *cobra.Command, args []string) error {
		return oneArgument("a scenario, or a trace with its maps")(cmd, args[:min(len(args), 1)])
	}
	command.RunE = func(cmd *cobra.Command, args []string) error {
		scenario, err := flags.load(args...)
		if err != nil {
			return err
		}
		bar := newProgressBar(cmd, scenario.Name())
		options := scenarios.Options{Warn: bar.above(out.warn), Progress: bar.ofRun(scenario.Name()), Stage: bar.stage}
		result, err := await(cmd.Context(), bar, func() (*scenarios.Result, error) { return scenario.Exact(cmd.Context(), options) })
		if err != nil {
			return err
		}
		return out.print(result)
	}
	return command
}
