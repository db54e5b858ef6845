package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"
)

// loadingBar returns a listener to the reading of input files. It shows a bar until each file's end, and
// stops the reading at an interrupt.
func loadingBar(command *cobra.Command) func(file string, done, total int64) error {
	bar := newProgress(command, "")
	// A run may see the interrupt first, and then never calls again.
	context.AfterFunc(command.Context(), bar.clear)
	return func(file string, done, total int64) error {
		err := command.Context().Err()
		if err != nil || done == total {
			bar.clear()
		} else {
			bar.stage(readingLabel(file), done, total)
		}
		return err
	}
}

func readingLabel(file string) string { return "Reading " + filepath.Base(file) }
