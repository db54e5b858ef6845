package scenarios

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/filesets"
)

const bareScenario = `description = "Beacons over %s, with the default radio."
[protocols.beacon]
`

// LoadFiles is [Load] for a command's arguments: one scenario, or a trace with its maps, activity and vehicle
// types in any order, or a scenario followed by such files. Each file is recognised by its content.
// A SUMO configuration, or a set of logs, may stand for the trace. A folder or a pattern stands for its files.
// Without a scenario, the vehicles send beacons over the default radio.
func LoadFiles(arguments []string, settings ...string) (*Scenario, error) {
	arguments = expandArguments(arguments)
	files, err := filesets.Sort(arguments)
	if err != nil {
		return nil, err
	}
	named, err := files.Settings()
	switch {
	case err != nil:
		return nil, err
	case files.Scenario != "":
		return Load(files.Scenario, append(named, settings...)...)
	case len(arguments) == 0:
		return nil, input.Errorf("", 0, "no scenario or trace is named")
	}
	traffic, isLive := files.Traffic()
	description := "a trace"
	if isLive {
		description = "SUMO's traffic"
	}
	bare, err := Parse(filesets.RunName(cmp.Or(traffic, arguments[0])), fmt.Sprintf(bareScenario, description), append(named, settings...)...)
	if err == nil && traffic == "" && len(settings) == 0 {
		bare.warnings = append(bare.warnings, "no trace is among the files, so the run has no vehicles")
	}
	return bare, err
}

// expandArguments replaces each folder or pattern by its files, since not every shell expands patterns.
func expandArguments(arguments []string) (paths []string) {
	for i, argument := range arguments {
		files := filesets.In("", argument)
		if i == 0 && isScenarioFolder(argument) || files == nil {
			files = []string{argument}
		}
		paths = append(paths, files...)
	}
	return paths
}

// isScenarioFolder reports whether a folder has the name of an embedded scenario, or holds a run's own scenario.
func isScenarioFolder(path string) bool {
	_, unknown := Text(path)
	_, missing := os.Stat(filepath.Join(path, scenarioFile))
	return unknown == nil || missing == nil
}
