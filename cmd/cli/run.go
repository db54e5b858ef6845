package cli

import (
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/scenarios"
)

func runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run SCENARIO | TRACE [MAP...]",
		Short: "Run a scenario, print a summary, and write results and pictures",
		Long: "run takes a scenario file, the name of an embedded scenario, or a bare trace with its maps, over which\n" +
			"it sends beacons. `vanemu scenarios` lists the names, and `vanemu keys` what --set can change.",
		Example: "  vanemu run vtl-intersection\n" +
			"  vanemu run mine.toml --set radio.tx_power_dbm=23 --seed 7 --out results\n" +
			"  vanemu run city.fcd.xml city.poly.xml city.net.xml",
	}
	flags, out := takeScenario(command), takeJSON(command)
	oneScenario := command.Args
	command.Args = func(cmd *cobra.Command, args []string) error { return oneScenario(cmd, args[:min(len(args), 1)]) }
	var options scenarios.Options
	command.Flags().StringVar(&options.Out, "out", "", "write the run folder to `DIR` (default out/NAME; with --json, none)")
	command.Flags().StringVar(&options.Pcap, "pcap", "", "write a packet capture to `FILE`")
	command.Flags().StringVar(&options.PcapNode, "pcap-node", "", "capture only what node `ID` sent and received")
	command.Flags().StringVar(&options.Frames, "frames", "", "write each frame's fate at each receiver to a CSV `FILE`")
	command.Flags().StringVar(&options.FCD, "fcd", "", "write the traffic to `FILE` as SUMO floating car data")
	command.Flags().StringVar(&options.NS2, "ns2", "", "write the traffic to `FILE` as ns-2 mobility, for ns-3")
	flags.takeProgram(&options.Program)
	command.Flags().BoolVar(&options.Realtime, "realtime", false, "pace the run by the wall clock, and open the ports of protocols.udp")
	command.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		// A closed terminal must not leave the hidden files behind. Under nohup the run goes on.
		if !signal.Ignored(syscall.SIGHUP) {
			var stop func()
			ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
			defer stop()
		}
		scenario, err := flags.load(args...)
		if err != nil {
			return err
		}
		if options.Out == "" && !out.json {
			options.Out = filepath.Join("out", scenario.Name())
		}
		bar := newProgressBar(cmd, scenario.Name())
		options.Warn = bar.above(out.warn)
		options.Progress, options.Stage = bar.ofRun(scenario.Name()), bar.stage
		options.ProgramLog = writerFunc(bar.above(func(text string) { cmd.PrintErr(text) }))
		result, err := scenario.Run(ctx, options)
		bar.clear()
		if err != nil {
			return err
		}
		err = out.print(result)
		out.note("Results and pictures are in %s", options.Out)
		return err
	}
	return command
}

type writerFunc func(text string)

func (w writerFunc) Write(data []byte) (int, error) {
	w(string(data))
	return len(data), nil
}
