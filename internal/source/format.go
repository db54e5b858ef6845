package source

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

// A Format is a kind of file, by the name that messages use.
type Format string

// The formats that content alone tells apart. Columns tell the kinds of Table apart.
const (
	FCD           Format = "SUMO FCD"
	GPX           Format = "GPX"
	NS2           Format = "ns-2 mobility"
	Activity      Format = "ns-2 activity"
	Table         Format = "table"
	Routes        Format = "SUMO routes"
	Polygons      Format = "SUMO polygons"
	Configuration Format = "SUMO configuration"
	Network       Format = "SUMO network"
	OSM           Format = "OpenStreetMap"
	OSMPBF        Format = "OpenStreetMap PBF"
	GeoJSON       Format = "GeoJSON"
)

// recordSeparator starts each object in a sequence of GeoJSON texts.
const recordSeparator = 0x1e

var xmlRoots = map[string]Format{
	"fcd-export": FCD, "emission-export": FCD, "gpx": GPX, "routes": Routes, "route-alternatives": Routes,
	"shapes": Polygons, "additional": Polygons, "additionals": Polygons, "add": Polygons, "polygons": Polygons,
	"net": Network, "osm": OSM,
}

func (f *File) recognise() error {
	head, err := f.Peek(headSize)
	text := bytes.TrimSpace(head)
	switch {
	case f.Format != "":
	case len(text) == 0 && errors.Is(err, io.EOF):
		return f.Errorf(0, "is empty")
	case len(text) == 0 && err != nil:
		return f.ReadError(0, err)
	case isBinary(text[:min(len(text), 1024)]):
		return f.Errorf(0, "is not text, nor text packed with gzip")
	case bytes.HasPrefix(text, []byte("<")):
		return f.recogniseXML()
	case bytes.HasPrefix(text, []byte("{")), bytes.HasPrefix(text, []byte{recordSeparator, '{'}):
		f.Format = GeoJSON
	case startsLine(text, "$node_(", "$god_", " setdest ", " set x_ "):
		f.Format = NS2
	case startsLine(text, "$g("):
		f.Format = Activity
	default:
		f.Format = Table
	}
	return nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < ' ' && b != '\n' && b != '\t' && b != recordSeparator {
			controls++
		}
	}
	return controls > 1+len(head)/25
}

// startsLine reports whether a line that begins with "$" holds one of the words, in any letter case.
func startsLine(text []byte, words ...string) bool {
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); bytes.HasPrefix(line, []byte("$")) {
			for _, word := range words {
				if bytes.Contains(bytes.ToLower(line), []byte(word)) {
					return true
				}
			}
		}
	}
	return false
}

// beginXML moves to the root element.
func (f *File) beginXML() error {
	f.XML = &XML{file: f, line: 1}
	f.XML.Next()
	return f.XML.Err()
}

func (f *File) recogniseXML() error {
	if err := f.beginXML(); err != nil {
		return err
	}
	root := strings.ToLower(f.XML.Name())
	root = root[strings.IndexByte(root, ':')+1:]
	if f.Format = xmlRoots[root]; f.Format != "" {
		return nil
	}
	if strings.HasSuffix(root, "configuration") {
		f.Format = Configuration
		return nil
	}
	advice := "no trace or map has; those are <fcd-export>, <gpx>, <net>, <additional>, <shapes> and <osm>"
	switch root {
	case "netstate", "full-export", "tripinfos", "trajectories":
		advice = "is another of SUMO's outputs; have SUMO write the trace with --fcd-output"
	case "html":
		advice = "marks a web page; download the raw file"
	}
	return f.Errorf(f.XML.Line(), "its root element is <%.40s>, which %s", f.XML.Name(), advice)
}
