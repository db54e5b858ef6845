package cli

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"
)

// A printer prints a command's result, as text or, with --json, as one JSON object.
type printer struct {
	command *cobra.Command
	json    bool
}

func takeJSON(command *cobra.Command) *printer {
	p := &printer{command: command}
	command.Flags().BoolVar(&p.json, "json", false, "print the result as one JSON object")
	return p
}

// print writes a result whose String ends in a newline.
func (p *printer) print(result fmt.Stringer) error {
	if !p.json {
		_, err := fmt.Fprint(p.command.OutOrStdout(), result)
		return err
	}
	encoder := json.NewEncoder(p.command.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// note adds a line to a readable result.
func (p *printer) note(format string, args ...any) {
	if !p.json {
		p.command.Printf(format+"\n", args...)
	}
}

func (p *printer) warn(message string) { p.command.PrintErrln("vanemu: warning:", message) }
