// Package tracks reads traces of every format into one form, a track of timed samples for each vehicle,
// and plays them back.
//
// A file is read once, whole, so that its faults show before a run starts. Samples beyond a fixed number go to
// a temporary file, which keeps memory flat whatever the file's size and the order of its rows.
package tracks

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
)

// Settings say how to read a trace.
type Settings struct {
	File      input.File      `key:"file" default:"none; this or files is required" doc:"The trace: SUMO FCD, ns-2, BonnMotion, The ONE, GPX, NGSIM, highD, inD, SinD, pNEUMA or a table. It may be gzipped, or a pipe."`
	Files     []input.File    `key:"files" default:"none" doc:"A set of GPX files or plain tables, usually one for each vehicle. An entry may be a folder, or a pattern such as cabs/*.txt."`
	Activity  input.File      `key:"activity" default:"none" doc:"An ns-2 activity file. Without one, ns-2 nodes exist for the whole run."`
	TypeFiles []input.File    `key:"type_files" default:"none" doc:"Files that give vehicle sizes: SUMO files with vTypes, or tables with the columns type, length, width and height."`
	Types     map[string]size `key:"types" doc:"Sizes by type name, over those of any file. The name default stands for vehicles of no known type."`

	Skip       emu.Time  `key:"skip" min:"0s" doc:"How much of the trace's beginning to leave out."`
	MaxGap     *emu.Time `key:"max_gap" above:"0s" default:"1.5 sampling intervals; no limit in plain tables" doc:"A vehicle is absent between two samples that lie further apart than this."`
	Recording  string    `key:"recording" default:"all" doc:"Which recording to play from a file that holds several, as inspect names them."`
	NoPersons  bool      `key:"skip_persons" doc:"Leave pedestrians and passengers out."`
	Passengers bool      `key:"keep_passengers" doc:"Make a node of a SUMO person also while it rides in a vehicle."`
	AllowCut   bool      `key:"allow_cut" doc:"Play a file that is cut short up to the cut, with a warning."`
	Setdest    string    `key:"setdest" oneof:"move position" doc:"An ns-2 setdest starts a move, as in ns-3, or gives the position at its time, which undoes the lag of SUMO's traceExporter."`

	Coordinates string  `key:"coordinates" oneof:"auto m cm mm km ft degrees" doc:"Unit of x and y. With degrees, x is the longitude."`
	Anchor      string  `key:"anchor" oneof:"auto centre front" doc:"The point of the body that x and y give. It is the front in SUMO FCD and NGSIM, and otherwise the centre."`
	Columns     columns `key:"columns" doc:"A table's columns, each by its header or its number from 1, where the usual names do not find them."`
	TimeUnit    string  `key:"time_unit" oneof:"auto s ms us ns min h hhmmss" doc:"Unit of a table's times. With auto it is the header's, or else seconds. hhmmss is a time of day without colons."`
	DateOrder   string  `key:"date_order" oneof:"auto dmy mdy ymd" doc:"The order of day, month and year in dates such as 01/02/24, where no date of the trace settles it."`
	FrameRate   float64 `key:"frame_rate_hz" min:"0" max:"10000" default:"the recording's" doc:"Frames a second, for a table whose times are frame numbers."`
	Decimal     string  `key:"decimal" oneof:"auto point comma" doc:"The decimal mark of a table in which it is ambiguous."`
}

const auto = "auto"

// Defaults returns the settings with each default spelt out.
func Defaults() Settings {
	return Settings{Setdest: "move", Coordinates: auto, Anchor: auto, TimeUnit: auto, DateOrder: auto, Decimal: auto}
}

type size struct {
	Length *float64 `key:"length_m" min:"0" max:"1000" default:"the file's or the class's" doc:"Length of the body; 0 makes it no obstacle."`
	Width  *float64 `key:"width_m" min:"0" max:"50" default:"likewise" doc:"Width of the body."`
	Height *float64 `key:"height_m" min:"0" max:"50" default:"likewise" doc:"Height of the body."`
}

type columns struct {
	Time    string `key:"time" default:"time, t, timestamp, frame, ..." doc:"When the sample was taken."`
	ID      string `key:"id" default:"id, vehicle, node, track_id, ...; else the file's name" doc:"The vehicle's name."`
	X       string `key:"x" default:"x, easting, lon, ..." doc:"East."`
	Y       string `key:"y" default:"y, northing, lat, ..." doc:"North."`
	Bearing string `key:"bearing" default:"bearing; else the direction of motion" doc:"Compass bearing in degrees: 0 is north, 90 is east."`
	Type    string `key:"type" default:"type, class, ..." doc:"The vehicle's type."`
	Length  string `key:"length" default:"length" doc:"Length of the body, in metres unless the header gives a unit."`
	Width   string `key:"width" default:"width" doc:"Width of the body."`
	Height  string `key:"height" default:"height, if there is a length" doc:"Height of the body."`
}
