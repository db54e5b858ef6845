package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios"
)

type listedScenario struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	TOML        string `json:"toml,omitempty"`
}

func (s listedScenario) String() string { return s.TOML }

type scenarioList struct {
	Scenarios []listedScenario `json:"scenarios"`
}

func (l scenarioList) String() string {
	var text strings.Builder
	for _, s := range l.Scenarios {
		text.WriteString(s.Name + "\t" + s.Description + "\n")
	}
	return words.Align(text.String())
}

func scenariosCommand() *cobra.Command {
	command := &cobra.Command{
		Use:               "scenarios [NAME]",
		Short:             "List the embedded scenarios, or print one to copy and edit",
		Example:           "  vanemu scenarios\n  vanemu scenarios vtl-intersection > mine.toml",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
	}
	out := takeJSON(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 1 {
			listed, err := describe(args[0])
			if err != nil {
				return err
			}
			return out.print(listed)
		}
		var list scenarioList
		for _, name := range scenarios.Names() {
			listed, err := describe(name)
			if err != nil {
				return err
			}
			listed.TOML = ""
			list.Scenarios = append(list.Scenarios, listed)
		}
		return out.print(list)
	}
	return command
}

func describe(name string) (listedScenario, error) {
	text, err := scenarios.Text(name)
	if err != nil {
		return listedScenario{}, err
	}
	scenario, err := scenarios.Parse(name, text)
	if err != nil {
		return listedScenario{}, err
	}
	return listedScenario{scenario.Name(), scenario.Description(), text}, nil
}
