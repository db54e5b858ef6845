package tracks

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
)

const (
	maxTracks = 2_000_000
	maxName   = 256
	// maxClock bounds a file's times either side of 0. It admits Unix times, and differences cannot overflow.
	maxClock = 4_000_000_000 * time.Second
	// maxSpan is the longest run that a scenario may ask for.
	maxSpan = 365 * 24 * time.Hour
)

// A Trace is a file's tracks, in metres. It must be closed.
type Trace struct {
	source.Notes
	Format string
	// Tracks are in order of their first appearance in time, and then in the file.
	Tracks []*Track
	// Start and End are the first and the last sample, on the file's clock.
	Start, End emu.Time
	// Length is how long a run over the whole trace lasts.
	Length emu.Time
	// Interval is the usual time between a vehicle's samples, or 0 in a format of waypoints.
	Interval             emu.Time
	Samples, Gaps, Jumps int
	Bounds               geom.Rect
	// Unit is that of the file's x and y.
	Unit string
	// Projection is set if that is degrees.
	Projection *geom.Projection
	// Recordings names the separate recordings in the file, if it marks any.
	Recordings []string

	anchor anchor
	store  store
}

// A Track is one vehicle or person.
type Track struct {
	Name string
	// Type is the file's name for the vehicle's type.
	Type string
	Body emu.Body

	series
	person bool
	// given is the size that the file gives, with NaN for what it leaves open.
	given dimensions
	// first and last bound the time in which the track exists.
	first, last emu.Time
	// active, if not nil, lists when it does so, whatever its samples are.
	active []span
	// firstHeading is the direction of its first move.
	firstHeading float32
	// step is the last FCD timestep that it was in.
	step                    int
	unsorted, lacksHeadings bool
}

// A span lasts from its start until just before its stop.
type span struct{ start, stop emu.Time }

// A trackKey tells tracks apart. Files reuse an id between persons and vehicles, and between recordings.
type trackKey struct {
	name, variant string
}

// An anchor is the point of the body that a file gives.
type anchor uint8

const (
	centre anchor = iota
	front
	// corner is highD's, which its reader has already moved to the centre.
	corner
)

// A sampling is how a format spaces its samples.
type sampling uint8

const (
	// regular samples come at a fixed rate, so a longer interval is a gap.
	regular sampling = iota
	// irregular samples may or may not.
	irregular
	// waypoints are the corners of a path.
	waypoints
)

// A loader is a Trace as it is being read.
type loader struct {
	*Trace
	settings *Settings
	file     *source.File
	byKey    map[trackKey]*Track
	sampling sampling
	// maybeDegrees is set if the format does not settle the unit, and saysDegrees if the file hints at degrees.
	maybeDegrees, saysDegrees bool
	// timed is set by a reader that has itself set Start, End, Length and Samples.
	timed bool
	// undated is set if a table's times are those of a clock, without a day.
	undated bool
}

// Read reads a trace. Degrees are projected with the given projection or, if that is nil, to UTM.
func Read(settings *Settings, projection *geom.Projection) (*Trace, error) {
	return read(settings, projection, heldSamples)
}

func read(settings *Settings, projection *geom.Projection, held int) (*Trace, error) {
	if settings.File.Path == "" {
		return nil, keys.Errorf("file", "must name the trace to play")
	}
	file, err := source.Open(settings.File)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	l := &loader{
		Trace:    &Trace{Format: string(file.Format), Unit: "m", Bounds: geom.Bounds(), store: store{limit: held}},
		settings: settings, file: file, byKey: map[trackKey]*Track{},
	}
	if err = l.readSamples(); err == nil {
		err = l.finish(projection)
	}
	if l.store.err != nil {
		err = l.store.err
	}
	if err != nil {
		l.Close()
		return nil, err
	}
	return l.Trace, nil
}

func (l *loader) readSamples() error {
	switch format := l.file.Format; {
	case format == source.NS2:
		return l.readNS2()
	case format == source.Activity:
		return l.file.Errorf(0, "is an ns-2 activity file, which holds no positions; give it beside the mobility file")
	case l.settings.Activity.Path != "":
		return keys.Errorf("activity", "goes only with an ns-2 trace, and %s is none", l.file.Name)
	case format == source.FCD:
		return l.forgiveCut(l.readFCD())
	case format == source.Table:
		return l.forgiveCut(l.readTable())
	case format == source.Configuration:
		return l.file.Errorf(0, "is a SUMO configuration, not a trace; give it to `vanemu run` alone, or as mobility.config")
	case format == source.Routes:
		return l.file.Errorf(0, "holds SUMO routes, not positions; run sumo on it with --fcd-output to get a trace")
	}
	return l.file.Errorf(0, "is a map (%s), not a trace", l.file.Format)
}

func (l *loader) forgiveCut(err error) error {
	if _, cut := errors.AsType[source.CutError](err); !cut {
		return err
	}
	if !l.settings.AllowCut {
		return fmt.Errorf("%w; mobility.allow_cut = true plays what comes before", err)
	}
	l.Warnf("%v; playing what comes before", err)
	return nil
}

// Close releases the temporary file, if there is one.
func (t *Trace) Close() { t.store.close() }

// Err reports a failure to read the temporary file back.
func (t *Trace) Err() error { return t.store.err }

// newTrack adds a track that byKey lacks.
func (l *loader) newTrack(key trackKey) (*Track, error) {
	switch {
	case key.name == "":
		return nil, errors.New("the id is missing")
	case len(key.name) > maxName:
		return nil, fmt.Errorf("the id %.20q... is longer than the limit of %d bytes", key.name, maxName)
	case len(l.Tracks) >= maxTracks:
		return nil, fmt.Errorf("the trace has more than %d vehicles, which is the limit", maxTracks)
	}
	track := &Track{Name: key.name, given: noDimensions, last: math.MinInt64}
	l.byKey[key] = track
	l.Tracks = append(l.Tracks, track)
	return track, nil
}

// add appends a sample, in any order of time.
func (l *loader) add(track *Track, s sample) error {
	if err := source.CheckPoint(s.point); err != nil {
		return err
	}
	track.unsorted = track.unsorted || s.at <= track.last
	track.last = s.at
	l.Bounds = l.Bounds.Include(s.point)
	l.store.add(&track.series, s)
	return nil
}
