package traces

import (
	"bytes"
	"regexp"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/sumofile"
	"github.com/vanemu/vanemu/traces/internal/tracks"
)

var tomlLine = regexp.MustCompile(`^(\[|[\w."' -]+=)`)

// KeysFor looks into a file and returns the dotted scenario keys that take it, such as "mobility.file" or
// "map.roads". It returns nil for what seems to be a scenario itself, and an empty list for one of a trace's
// [Companions], which needs no key.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func KeysFor(name input.File) ([]string, error) {
	file, err := source.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	const buildings, types = "map.buildings", "mobility.type_files"
	switch file.Format {
	case source.Network:
		return []string{"map.roads"}, nil
	case source.OSM, source.OSMPBF, source.GeoJSON:
		return []string{buildings}, nil
	case source.Configuration:
		return []string{"mobility.config"}, nil
	case source.Activity:
		return []string{"mobility.activity"}, nil
	case source.Routes:
		return []string{types}, nil
	case source.Polygons:
		// SUMO's additional files may hold polygons, vehicle types, or both.
		holds := map[string]bool{}
		for file.XML.Next() {
			if name := file.XML.Name(); name == "poly" || name == "vType" {
				holds[name] = true
			}
		}
		if !holds["vType"] {
			return []string{buildings}, nil
		} else if holds["poly"] {
			return []string{buildings, types}, nil
		}
		return []string{types}, nil
	case source.Table:
		switch {
		case tracks.HasTraceHeader(file):
		case tracks.IsMetadata(file):
			return []string{}, nil
		case tracks.IsTypeTable(file):
			return []string{types}, nil
		case startsAsTOML(file.Head()):
			return nil, nil
		}
	}
	return []string{"mobility.file"}, nil
}

// Companions lists the files that are read with a trace although no key names them: the metadata beside
// a highD or inD NN_tracks.csv, and the files that a SUMO configuration names.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func Companions(trace input.File) []input.File {
	return append(tracks.Metadata(trace), sumofile.Inputs(trace)...)
}

func startsAsTOML(head []byte) bool {
	for line := range bytes.Lines(head) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '#' {
			return tomlLine.Match(line) && !bytes.HasPrefix(line, []byte("sep="))
		}
	}
	return true
}
