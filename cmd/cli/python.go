package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/internal/python"
)

func pythonCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "python [hazard]",
		Short: "Print the helper for protocols written in Python, or an example",
		Long: "python prints vanemu.py, a module with which a protocol is one class, with an instance for each vehicle.\n" +
			"Save it beside your program; its first lines show a whole protocol. `python hazard` prints a larger example.\n" +
			"`run` and `sweep` start the program that --program names.",
		Example: "  vanemu python > vanemu.py\n  vanemu python hazard > hazard.py\n" +
			"  vanemu run hazard-warning --program 'python3 hazard.py' --set protocols.program.replaces=hazard",
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"hazard"},
		RunE: func(cmd *cobra.Command, args []string) error {
			text := python.Helper
			if len(args) == 1 {
				text = python.Hazard
			}
			_, err := fmt.Fprint(cmd.OutOrStdout(), text)
			return err
		},
	}
}
