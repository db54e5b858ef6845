package traces

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/internal/maps"
	"github.com/vanemu/vanemu/traces/internal/tracks"
)

// A Source is the scenario keys that name a trace and say how to read it. A mobility model embeds it.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
type Source struct{ traceSettings }

type traceSettings = tracks.Settings

// NewSource returns the default settings for a file.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func NewSource(file input.File) Source {
	s := Source{tracks.Defaults()}
	s.File = file
	return s
}

// Play reads the trace and has its vehicles move through a run whose map is set. It calls enter to add each
// to the run. Time 0 is the trace's first sample, and a run without a duration gets the trace's.
func (s *Source) Play(sim *emu.Sim, enter func(*emu.Vehicle)) error {
	trace, err := s.read(&sim.Map, &source.Progress{Context: sim.Context()})
	if err != nil {
		return err
	}
	sim.OnEnd(trace.Close)
	switch {
	case len(trace.Tracks) == 0:
		return input.Errorf(trace.Name, 0, "holds no vehicle%s", skippedNote(trace))
	case s.Skip > 0 && s.Skip >= trace.Length:
		return keys.Errorf("skip", "must be shorter than the trace, which lasts %v", trace.Length)
	case sim.Duration == 0:
		sim.Duration = trace.Length - s.Skip
	}
	p := &player{sim: sim, trace: trace, start: trace.Start + s.Skip, waiting: trace.Tracks, enter: enter}
	end := p.start + sim.Duration
	if !slices.ContainsFunc(trace.Tracks, func(track *tracks.Track) bool { return !track.Over(end - trace.Interval - sim.Step) }) {
		trace.Warnf("the trace ends after %v, so the rest of the run's %v has none of its vehicles", trace.Length-s.Skip, sim.Duration)
	}
	for _, warning := range trace.Warnings {
		sim.Warnf("%s", warning)
	}
	sim.OnMove(p.move)
	return nil
}

func skippedNote(trace *tracks.Trace) string {
	if len(trace.Skipped) == 0 {
		return ""
	}
	return ", once these are skipped: " + words.List(counts(trace.Skipped), 3)
}

// read reads the trace into the map's frame, and gives the map a projection if it has none.
func (s *Source) read(world *emu.Map, progress *source.Progress) (*tracks.Trace, error) {
	trace, err := tracks.Read(&s.traceSettings, world.Projection, progress)
	if err != nil {
		return nil, err
	}
	buildings, lanes := maps.Bounds(world)
	advice := ""
	switch {
	case trace.Projection != nil && world.Projection == nil:
		advice = "; the trace is in degrees, and the map has no supported projection to match them to"
		world.Projection = trace.Projection
	case trace.Projection == nil && lanes.Empty():
		advice = "; if the trace is from SUMO, its network as map.roads lines the two up"
	}
	if apart(trace.Bounds, buildings) {
		trace.Warnf("the trace (%s) does not overlap the map's buildings (%s)%s", describeBox(trace.Bounds), describeBox(buildings), advice)
	} else if apart(trace.Bounds, lanes) {
		trace.Warnf("the trace (%s) does not overlap the map's roads (%s)%s", describeBox(trace.Bounds), describeBox(lanes), advice)
	}
	return trace, nil
}

type player struct {
	sim   *emu.Sim
	trace *tracks.Trace
	// start is the run's time 0 on the file's clock.
	start   emu.Time
	waiting []*tracks.Track
	playing []actor
	enter   func(*emu.Vehicle)
	// entering is kept only for its memory.
	entering []*emu.Vehicle
}

type actor struct {
	track   *tracks.Track
	cursor  *tracks.Cursor
	vehicle *emu.Vehicle
}

func (p *player) move() {
	now := p.start + p.sim.Now()
	for ; len(p.waiting) > 0 && p.waiting[0].Begun(now); p.waiting = p.waiting[1:] {
		if track := p.waiting[0]; !track.Over(now) {
			p.playing = append(p.playing, actor{track, p.trace.Follow(track), &emu.Vehicle{Name: track.Name, Body: track.Body}})
		}
	}
	p.entering = p.entering[:0]
	for _, a := range p.playing {
		pose, present := a.cursor.At(now)
		if !present {
			p.sim.Leave(a.vehicle)
			continue
		}
		if a.vehicle.Pose = a.cursor.Centre(pose); !a.vehicle.Present() {
			p.entering = append(p.entering, a.vehicle)
		}
	}
	p.playing = slices.DeleteFunc(p.playing, func(a actor) bool { return a.track.Over(now) })
	// Agents start on entry, and must find everybody in place.
	for _, vehicle := range p.entering {
		p.enter(vehicle)
	}
	p.sim.Fail(p.trace.Err())
}
