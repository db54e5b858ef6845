// Package cli is vanemu's command line. A program that registers its own protocols or propagation models
// calls [Main] to have every command for them.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

// Main runs the command in os.Args and exits: with status 0 when done, 2 for bad input or usage, and 1 otherwise.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interrupt ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "vanemu",
		Short: "A packet-level emulator for vehicle networks",
		Long: "vanemu moves vehicles along roads, decides every 802.11p frame at every receiver, runs agreement,\n" +
			"membership and virtual-traffic-light protocols on top, and reports numbers and pictures.",
		Example: "  vanemu run vtl-intersection\n  vanemu scenarios\n  vanemu scenarios vtl-intersection > mine.toml",
		Version: scenarios.Version, SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(runCommand(), sweepCommand(), exactCommand(), explainCommand(), renderCommand(), inspectCommand(), scenariosCommand(), keysCommand(), pythonCommand())
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Cobra gives usage errors no type, but they all come before a command's work begins.
	begun := false
	for _, command := range root.Commands() {
		if work := command.RunE; work != nil {
			command.RunE = func(cmd *cobra.Command, args []string) error {
				begun = true
				return work(cmd, args)
			}
		}
	}
	command, err := root.ExecuteContextC(ctx)
	_, isBadInput := errors.AsType[*input.Error](err)
	message, status := fmt.Sprint(err), exitFailure
	switch {
	case err == nil:
		return 0
	case !begun:
		message, status = fmt.Sprintf("%v\nSee '%s --help'.", err, command.CommandPath()), exitBadInput
	case isBadInput:
		status = exitBadInput
	case err == context.Canceled: //nolint:errorlint // a wrapped one has more to say
		message = "interrupted"
	}
	root.PrintErrln("vanemu:", message)
	return status
}
