package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/scenarios"
)

// scenarioFlags are the flags of every command that takes a scenario.
type scenarioFlags struct {
	command  *cobra.Command
	settings []string
	seed     int64
	// program is the value of --program, if the command takes it.
	program *string
}

// takeScenario gives a command one SCENARIO argument, with --set, --seed and completion.
func takeScenario(command *cobra.Command) *scenarioFlags {
	f := &scenarioFlags{command: command}
	command.Args = oneArgument("a scenario (a TOML file, or a name that `vanemu scenarios` lists)")
	command.ValidArgsFunction = completeScenario
	command.Flags().StringArrayVar(&f.settings, "set", nil, "change a scenario key, as `KEY=VALUE`; repeatable")
	command.Flags().Int64Var(&f.seed, "seed", 0, "use seed `N` in place of the scenario's")
	return f
}

// takeProgram gives the command --program, which also adds the table [protocols.program] to a scenario that lacks it.
func (f *scenarioFlags) takeProgram(command *string) {
	f.program = command
	f.command.Flags().StringVar(command, "program", "", "run a shell `COMMAND` as a protocol; see vanemu python --help")
}

// load takes a scenario, a bare trace with its maps, or a scenario and files to run it on.
func (f *scenarioFlags) load(names ...string) (*scenarios.Scenario, error) {
	return await(f.command.Context(), newProgressBar(f.command, "loading"), func() (*scenarios.Scenario, error) {
		return scenarios.LoadFiles(names, f.allSettings()...)
	})
}

func (f *scenarioFlags) allSettings() []string {
	var settings []string
	if f.program != nil && *f.program != "" {
		settings = append(settings, "protocols.program=true")
	}
	settings = append(settings, f.settings...)
	if f.command.Flags().Changed("seed") {
		settings = append(settings, fmt.Sprintf("seed=%d", f.seed))
	}
	return settings
}

func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes %s; it got %d arguments", cmd.Name(), what, len(args))
		}
		return nil
	}
}

func completeScenario(_ *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, name := range scenarios.Names() {
		if len(args) == 0 && strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
