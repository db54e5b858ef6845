package scenarios

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/traces"
)

const (
	traceKey, setKey, sumoKey = "mobility.file", "mobility.files", "mobility.config"

	standardInput = "-"

	bareScenario = `description = "Beacons over %s, with the default radio."
[protocols.beacon]
`
)

// LoadFiles is [Load] for a command's arguments: one scenario, or a trace with its maps, activity and vehicle
// types in any order, or a scenario followed by such files. Each file is recognised by its content.
// A SUMO configuration, or a set of logs, may stand for the trace. A folder or a pattern stands for its files.
// Without a scenario, the vehicles send beacons over the default radio.
func LoadFiles(arguments []string, settings ...string) (*Scenario, error) {
	var scenario string
	files := map[string][]string{}
	arguments = expandArguments(arguments)
	for i, path := range arguments {
		keys, err := keysFor(path, i == 0)
		switch {
		case err != nil:
			return nil, err
		case keys == nil && i > 0:
			return nil, input.Errorf(path, 0, "is a scenario; there can be only one, and it must come first")
		case keys == nil:
			scenario = path
		}
		for _, key := range keys {
			files[key] = append(files[key], path)
		}
	}
	named, err := fileSettings(files, scenario != "")
	if err != nil {
		return nil, err
	}
	if scenario != "" {
		return Load(scenario, append(named, settings...)...)
	}
	first := slices.Concat(files[traceKey], files[sumoKey], arguments)
	if len(first) == 0 {
		return nil, input.Errorf("", 0, "no scenario or trace is named")
	}
	traffic := "a trace"
	if len(files[sumoKey]) > 0 {
		traffic = "SUMO's traffic"
	}
	bare, err := Parse(bareName(first[0]), fmt.Sprintf(bareScenario, traffic), append(named, settings...)...)
	if err == nil && len(files[traceKey])+len(files[sumoKey]) == 0 && len(settings) == 0 {
		bare.warnings = append(bare.warnings, "no trace is among the files, so the run has no vehicles")
	}
	return bare, err
}

// bareName names a run after its first file. A pipe's name says nothing.
func bareName(path string) string {
	if path == standardInput || strings.HasPrefix(path, "/dev/") || strings.HasPrefix(path, "/proc/") {
		return "trace"
	}
	name, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(path), "."), ".")
	return name
}

// keysFor returns the keys that take a file, or none for a scenario.
func keysFor(path string, isFirst bool) ([]string, error) {
	info, err := os.Stat(path)
	embedded := err != nil && filepath.Ext(path) == "" && path != standardInput
	// A terminal can be read only once, so it cannot be looked into.
	opaque := err == nil && !info.Mode().IsRegular() && info.Mode()&fs.ModeNamedPipe == 0
	if strings.EqualFold(filepath.Ext(path), ".toml") || isFirst && (embedded || opaque) {
		return nil, nil
	}
	return traces.KeysFor(input.File{Path: path})
}

// fileSettings names the files as --set would.
func fileSettings(files map[string][]string, inScenario bool) (settings []string, err error) {
	logs, configurations := files[traceKey], files[sumoKey]
	switch {
	case len(logs) > 0 && len(configurations) > 0:
		return nil, input.Errorf(logs[0], 0, "is a trace, and %s would drive the vehicles too; a run takes one of them", configurations[0])
	case len(configurations) > 0:
		settings = append(settings, "mobility.model=sumo")
	case len(logs) > 0:
		// The scenario's own trace gives way, whichever key names it.
		files = maps.Clone(files)
		files[traceKey], files[setKey] = logs[:1], logs[1:]
		if settings = append(settings, "mobility.model=trace"); inScenario && len(logs) == 1 {
			settings = append(settings, setKey+"=[]")
		}
	}
	for _, key := range []string{traceKey, setKey, sumoKey, "mobility.activity", "mobility.type_files", "map.roads", "map.buildings"} {
		paths := files[key]
		takesList := key == setKey || key == "mobility.type_files" || key == "map.buildings"
		switch {
		case len(paths) == 0:
			continue
		case len(paths) > 1 && !takesList:
			return nil, input.Errorf(paths[1], 0, "would be %s, and so would %s; a run takes one", key, paths[0])
		case strings.HasPrefix(key, "mobility.") && len(logs)+len(configurations) == 0 && !inScenario:
			return nil, input.Errorf(paths[0], 0, "holds no positions; it goes beside a trace, as %s", key)
		}
		quoted := make([]string, len(paths))
		for i, path := range paths {
			quoted[i] = strconv.Quote(filepath.ToSlash(path))
		}
		value := strings.Join(quoted, ", ")
		if len(paths) > 1 {
			value = "[" + value + "]"
		}
		settings = append(settings, key+"="+value)
	}
	return settings, nil
}
