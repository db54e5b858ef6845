package filesets

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/traces"
)

const (
	traceKey, setKey, sumoKey = "mobility.file", "mobility.files", "mobility.config"

	standardInput = "-"
)

// Arguments are the files that a command was given.
type Arguments struct {
	// Scenario is the path or name of the scenario among them, if any.
	Scenario string
	byKey    map[string][]string
}

// Sort recognises each file by its content. Only the first may be a scenario.
func Sort(paths []string) (Arguments, error) {
	a := Arguments{byKey: map[string][]string{}}
	for i, path := range paths {
		keys, err := keysFor(path, i == 0)
		switch {
		case err != nil:
			return a, err
		case keys == nil && i > 0:
			return a, input.Errorf(path, 0, "is a scenario; there can be only one, and it must come first")
		case keys == nil:
			a.Scenario = path
		}
		for _, key := range keys {
			a.byKey[key] = append(a.byKey[key], path)
		}
	}
	return a, nil
}

// Traffic returns the first trace or else the SUMO configuration, which is live, or "" if there is neither.
func (a Arguments) Traffic() (path string, isLive bool) {
	if logs := a.byKey[traceKey]; len(logs) > 0 {
		return logs[0], false
	}
	if configurations := a.byKey[sumoKey]; len(configurations) > 0 {
		return configurations[0], true
	}
	return "", false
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

// Settings names the files as --set would.
func (a Arguments) Settings() (settings []string, err error) {
	files, inScenario := a.byKey, a.Scenario != ""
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

// RunName names a run that has no scenario after a file. A pipe's name says nothing.
func RunName(path string) string {
	if path == standardInput || strings.HasPrefix(path, "/dev/") || strings.HasPrefix(path, "/proc/") {
		return "trace"
	}
	name, _, _ := strings.Cut(strings.TrimLeft(filepath.Base(path), "."), ".")
	return name
}
