package traces

import (
	"errors"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/bodies"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/maps"
	"github.com/vanemu/vanemu/traces/internal/tracks"
)

const reportFormat = 1

// A Report says what a trace and its map hold. It prints as text, and encodes as JSON.
type Report struct {
	// Map is the buildings and roads.
	Map emu.Map
	// Paths are the ways of the vehicles, or of an even choice of them, thinned for a picture.
	Paths [][]geom.Point
	// Places are the centres of the vehicles at the time asked for, by name.
	Places map[string]geom.Point
	// Warnings are those that a run would give.
	Warnings []string

	values reportValues
}

type reportValues struct {
	Format     int                   `json:"format"`
	Vehicles   int                   `json:"vehicles"`
	Start      *float64              `json:"start_s"`
	End        *float64              `json:"end_s"`
	At         *float64              `json:"at_s,omitzero"`
	Positions  map[string][2]float64 `json:"positions,omitzero"`
	Buildings  int                   `json:"buildings"`
	Courtyards int                   `json:"courtyards"`
	Lanes      int                   `json:"lanes"`
	Junctions  int                   `json:"junctions"`
	Skipped    map[string]int        `json:"skipped"`
	Trace      *traceValues          `json:"trace"`
	Maps       []layerValues         `json:"maps"`
	Warnings   []string              `json:"warnings"`
}

type traceValues struct {
	File       string                 `json:"file"`
	Kind       string                 `json:"kind"`
	Unit       string                 `json:"unit"`
	Samples    int                    `json:"samples"`
	Interval   *float64               `json:"interval_s"`
	Gaps       int                    `json:"gaps"`
	Jumps      int                    `json:"jumps"`
	Bounds     *[4]float64            `json:"bounds_m"`
	Types      map[string]*typeValues `json:"types"`
	Recordings []string               `json:"recordings,omitzero"`
	skipped    map[string]int
}

// typeValues give the mean size of a type's vehicles.
type typeValues struct {
	Vehicles int     `json:"vehicles"`
	Length   float64 `json:"length_m"`
	Width    float64 `json:"width_m"`
	Height   float64 `json:"height_m"`
}

type layerValues struct {
	File   string         `json:"file"`
	Kind   string         `json:"kind"`
	Bounds *[4]float64    `json:"bounds_m"`
	Types  map[string]int `json:"types"`
	layer  *maps.Layer
}

// Inspect reads a map, which must come from [NewMap], and the trace of a mobility model, if that embeds a [Source].
// Given a time of the trace's own clock, it also finds where the vehicles are.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func Inspect(mapModel emu.Model, mobility any, at *emu.Time) (*Report, error) {
	settings, ok := mapModel.(*mapSettings)
	if !ok {
		return nil, errors.New("traces: Inspect needs a model from NewMap")
	}
	progress := &source.Progress{Context: settings.inspection}
	world, warnings, err := settings.read(progress)
	if err != nil {
		return nil, err
	}
	r := &Report{Map: world.Map, Warnings: warnings}
	r.values = reportValues{Format: reportFormat, Buildings: len(settings.Polygons), Skipped: map[string]int{}, Maps: []layerValues{}}
	for _, p := range settings.Polygons {
		r.values.Courtyards += len(p.Holes)
	}
	for _, layer := range world.Layers {
		r.addLayer(layer)
	}
	switch model, plays := mobility.(interface{ source() *Source }); {
	case plays:
		err = r.addTrace(model.source(), at, progress)
	case len(world.Layers)+len(world.Buildings) == 0:
		err = input.Errorf("", 0, "the scenario names no trace and no map")
	case at != nil:
		err = input.Errorf("", 0, "a map has no clock; a time needs a trace")
	}
	r.values.Warnings = append([]string{}, r.Warnings...)
	return r, err
}

func (s *Source) source() *Source { return s }

func (r *Report) addLayer(layer *maps.Layer) {
	v := &r.values
	v.Buildings, v.Courtyards = v.Buildings+layer.Buildings, v.Courtyards+layer.Courtyards
	v.Lanes, v.Junctions = v.Lanes+layer.Lanes, v.Junctions+layer.Junctions
	v.Maps = append(v.Maps, layerValues{layer.Name, string(layer.Format), corners(layer.Bounds), layer.Kept, layer})
	r.addSkipped(layer.Skipped)
}

func (r *Report) addSkipped(skipped map[string]int) {
	for reason, count := range skipped {
		r.values.Skipped[reason] += count
	}
}

func (r *Report) addTrace(s *Source, at *emu.Time, progress *source.Progress) error {
	trace, err := s.read(&r.Map, progress)
	if err != nil {
		return err
	}
	defer trace.Close()
	v := &r.values
	v.Vehicles = len(trace.Tracks)
	v.Trace = &traceValues{
		File: trace.Name, Kind: trace.Format, Unit: trace.Unit, Samples: trace.Samples, Gaps: trace.Gaps, Jumps: trace.Jumps,
		Bounds: corners(trace.Bounds), Types: typesOf(trace.Tracks), Recordings: trace.Recordings, skipped: trace.Skipped,
	}
	if v.Vehicles > 0 {
		v.Start, v.End = seconds(trace.Start), seconds(trace.End)
	}
	if trace.Interval > 0 {
		v.Trace.Interval = seconds(trace.Interval)
	}
	if at != nil {
		r.locate(trace, *at)
	}
	r.addPaths(trace)
	r.addSkipped(trace.Skipped)
	if i := slices.IndexFunc(trace.Tracks, func(track *tracks.Track) bool { return bodies.Absurd(track.Body) }); i >= 0 {
		trace.Warnf("%s: %.40q is %s; is a unit or a column wrong?", trace.Name, trace.Tracks[i].Name, bodies.Describe(trace.Tracks[i].Body))
	}
	r.Warnings = append(r.Warnings, trace.Warnings...)
	return trace.Err()
}

func (r *Report) locate(trace *tracks.Trace, at emu.Time) {
	r.values.At, r.values.Positions, r.Places = seconds(at), map[string][2]float64{}, map[string]geom.Point{}
	for _, track := range trace.Tracks {
		if !track.Begun(at) || track.Over(at) {
			continue
		}
		cursor := trace.Follow(track)
		if pose, present := cursor.At(at); present {
			own := cursor.Own(pose)
			r.values.Positions[track.Name] = [2]float64{rounded(own.X), rounded(own.Y)}
			r.Places[track.Name] = cursor.Centre(pose).Position
		}
	}
	if len(r.Places) == 0 && len(trace.Tracks) > 0 && (at < trace.Start || at > trace.End) {
		trace.Warnf("%s s is outside the trace, whose own clock runs from %s to %s s", number(*r.values.At), number(*r.values.Start), number(*r.values.End))
	}
}

func (r *Report) addPaths(trace *tracks.Trace) {
	const mostTracks, detail = 2000, 1000
	size := trace.Bounds.Size()
	for i := 0; i < len(trace.Tracks); i += len(trace.Tracks)/mostTracks + 1 {
		trace.Paths(trace.Tracks[i], max(size.X, size.Y)/detail, func(points []geom.Point) {
			r.Paths = append(r.Paths, append([]geom.Point{}, points...))
		})
	}
}

func typesOf(all []*tracks.Track) map[string]*typeValues {
	types := map[string]*typeValues{}
	for _, track := range all {
		name := track.Type
		if name == "" {
			name = track.Body.Kind
		}
		if types[name] == nil {
			types[name] = &typeValues{}
		}
		sum, body := types[name], track.Body
		*sum = typeValues{sum.Vehicles + 1, sum.Length + body.Length, sum.Width + body.Width, sum.Height + body.Height}
	}
	for _, t := range types {
		n := float64(t.Vehicles)
		t.Length, t.Width, t.Height = rounded(t.Length/n), rounded(t.Width/n), rounded(t.Height/n)
	}
	return types
}

func seconds(t emu.Time) *float64 { return new(float64(t/1000) / 1e6) }

// rounded drops what lies below a micrometre, which is the arithmetic's noise.
func rounded(metres float64) float64 { return math.Round(metres*1e6) / 1e6 }

func corners(box geom.Rect) *[4]float64 {
	if box.Empty() {
		return nil
	}
	return &[4]float64{rounded(box.Min.X), rounded(box.Min.Y), rounded(box.Max.X), rounded(box.Max.Y)}
}
