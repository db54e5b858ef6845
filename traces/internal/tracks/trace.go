package tracks

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/words"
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
	// Name is the file's, or says which files make up the trace.
	Name, Format string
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
	file   string
	person bool
	// unnamed is set if the file has no ids, and likelyID is then a column that may hold them after all.
	unnamed  bool
	likelyID string
	// away is set by a reader that knows the vehicle to be absent until its next sample.
	away bool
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
	progress *source.Progress
	calendar *calendar
	losses   []loss
	// lastVehicle is the latest sample of a vehicle in SUMO's output.
	lastVehicle sample

	// file is the one being read, under the name opened, and byKey holds its tracks.
	file   *source.File
	opened input.File
	byKey  map[trackKey]*Track
	conventions
}

// conventions are what a reader finds out about how its file is written.
type conventions struct {
	sampling sampling
	unit     string
	// maybeDegrees is set if the format does not settle the unit, and saysDegrees if the file hints at degrees.
	maybeDegrees, saysDegrees bool
	// timed is set by a reader that has itself set Start, End, Length and Samples.
	timed bool
	// undated is set if a table's times are those of a clock, without a day.
	undated bool
	// assumesSeconds is set if a table's times are numbers of no stated unit.
	assumesSeconds bool
}

// Read reads a trace. Degrees are projected with the given projection or, if that is nil, to UTM.
func Read(settings *Settings, projection *geom.Projection, progress *source.Progress) (*Trace, error) {
	return read(settings, projection, progress, heldSamples)
}

func read(settings *Settings, projection *geom.Projection, progress *source.Progress, held int) (*Trace, error) {
	files := AllFiles(settings)
	if len(files) == 0 {
		return nil, keys.Errorf("file", "must name the trace to play")
	}
	name := files[0].Path
	if len(files) > 1 {
		name += " " + words.More(len(files)-1)
	}
	dates := newCalendar(settings.DateOrder)
	dates.joinsColumn = len(files) > 1
	defer progress.End()
	// Each new reading has ruled an order of dates out, or found that they matter, so there are few.
	for {
		dates.dateReading = dateReading{}
		l := &loader{Trace: &Trace{Name: name, store: store{limit: held}}, settings: settings, progress: progress, calendar: dates}
		progress.Expect(name, files)
		err := l.readFiles(files)
		if err == nil {
			err = l.finish(projection)
		}
		if err = cmp.Or(progress.Err(), l.store.err, err); err == nil {
			return l.Trace, nil
		}
		if l.Close(); !dates.again {
			return nil, err
		}
	}
}

// errorf returns an error about the trace as a whole.
func (t *Trace) errorf(format string, args ...any) error {
	return input.Errorf(t.Name, 0, format, args...)
}

// Close releases the temporary file, if there is one.
func (t *Trace) Close() { t.store.close() }

// Err reports a failure to read the temporary file back.
func (t *Trace) Err() error { return t.store.err }

// newTrack adds a track that byKey lacks.
func (l *loader) newTrack(key trackKey) (*Track, error) {
	if err := checkName(key.name); err != nil {
		return nil, err
	}
	if len(l.Tracks) >= maxTracks {
		return nil, fmt.Errorf("the trace has more than %d vehicles, which is the limit", maxTracks)
	}
	track := &Track{Name: key.name, file: l.file.Name, given: noDimensions, last: math.MinInt64}
	l.byKey[key] = track
	l.Tracks = append(l.Tracks, track)
	return track, nil
}

func checkName(name string) error {
	switch {
	case name == "":
		return errors.New("the id is missing")
	case len(name) > maxName:
		return fmt.Errorf("the id %.20q... is longer than the limit of %d bytes", name, maxName)
	}
	return nil
}

// add appends a sample, in any order of time.
func (l *loader) add(track *Track, s sample) error {
	if err := source.CheckPoint(s.point); err != nil {
		return err
	}
	track.unsorted = track.unsorted || s.at <= track.last
	track.last = s.at
	if track.away && track.count > 0 {
		s.marks = gap
	}
	track.away = false
	l.store.add(&track.series, s)
	return nil
}
