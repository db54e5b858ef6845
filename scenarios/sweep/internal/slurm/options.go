package slurm

import (
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
)

var (
	// ownOptions lay out the array, or decide who waits for it. sbatch also takes any unambiguous start of a name.
	ownOptions = []string{"array", "chdir", "wrap", "wait", "clusters", "test-only"}
	// Letters that take no value can share a dash with one of the short forms.
	ownShortOption = regexp.MustCompile(`^-[HOQsv]*[aDWM]`)

	// overruled are the variables that would change what Slurm's commands print, which tasks they act on, or what
	// vanemu decides for itself. The rest, such as SBATCH_PARTITION and SBATCH_ACCOUNT, are the user's to set.
	overruled = regexp.MustCompile(`^(SQUEUE_\w+|SCANCEL_\w+|SCONTROL_\w+|SBATCH_(ARRAY_INX|WAIT|INPUT|OUTPUT|ERROR))=`)
)

// CheckOptions refuses sbatch options that would break the array.
func CheckOptions(options []string) error {
	for _, option := range options {
		name, isLong := strings.CutPrefix(option, "--")
		name, _, _ = strings.Cut(name, "=")
		abbreviates := func(own string) bool { return isLong && name != "" && strings.HasPrefix(own, name) }
		if ownShortOption.MatchString(option) || slices.ContainsFunc(ownOptions, abbreviates) {
			return input.Errorf(option, 0, "this sbatch option cannot be passed on: vanemu lays out the array and waits for it itself. "+
				"To limit the tasks that run at once, give --tasks-at-once before the --")
		}
	}
	return nil
}

func environment() []string { return slices.DeleteFunc(os.Environ(), overruled.MatchString) }
