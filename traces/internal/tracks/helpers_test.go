package tracks

import (
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

func fileOf(name, text string) input.File {
	return input.File{Path: name, FS: fstest.MapFS{name: {Data: []byte(text)}}}
}

func settingsFor(text string, changes ...func(*Settings)) *Settings {
	settings := Defaults()
	settings.File = fileOf("trace", text)
	for _, change := range changes {
		change(&settings)
	}
	return &settings
}

func mustRead(t *testing.T, text string, changes ...func(*Settings)) *Trace {
	t.Helper()
	trace, err := Read(settingsFor(text, changes...), nil, new(source.Progress))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(trace.Close)
	return trace
}

func trackNamed(t *testing.T, trace *Trace, name string) *Track {
	t.Helper()
	for _, track := range trace.Tracks {
		if track.Name == name {
			return track
		}
	}
	t.Fatalf("no track is named %q", name)
	return nil
}

// centreAt returns a vehicle's pose as a run has it.
func centreAt(t *testing.T, trace *Trace, name string, seconds float64) (emu.Pose, bool) {
	t.Helper()
	cursor := trace.Follow(trackNamed(t, trace, name))
	pose, present := cursor.At(emu.Seconds(seconds))
	return cursor.Centre(pose), present
}

func wantAt(t *testing.T, trace *Trace, name string, seconds, x, y float64) {
	t.Helper()
	pose, present := centreAt(t, trace, name, seconds)
	if !present || !(pose.Position.Dist(geom.Point{X: x, Y: y}) < 0.001) {
		t.Errorf("%s at %g s: %v, present %v; want %g, %g", name, seconds, pose.Position, present, x, y)
	}
}

func wantAbsent(t *testing.T, trace *Trace, name string, times ...float64) {
	t.Helper()
	for _, seconds := range times {
		if pose, present := centreAt(t, trace, name, seconds); present {
			t.Errorf("%s at %g s is at %v; want it absent", name, seconds, pose.Position)
		}
	}
}

func wantHeading(t *testing.T, trace *Trace, name string, seconds, degrees float64) {
	t.Helper()
	if pose, _ := centreAt(t, trace, name, seconds); !(math.Abs(math.Remainder(pose.Heading/radiansPerDegree-degrees, 360)) < 0.001) {
		t.Errorf("%s at %g s heads %g degrees from east, want %g", name, seconds, pose.Heading/radiansPerDegree, degrees)
	}
}

func wantBody(t *testing.T, trace *Trace, name string, want emu.Body) {
	t.Helper()
	got := trackNamed(t, trace, name).Body
	if got.Kind != want.Kind || !(math.Abs(got.Length-want.Length)+math.Abs(got.Width-want.Width)+math.Abs(got.Height-want.Height) < 1e-9) {
		t.Errorf("%s is %+v, want %+v", name, got, want)
	}
}

func wantWarning(t *testing.T, trace *Trace, words string) {
	t.Helper()
	if all := strings.Join(trace.Warnings, "\n"); !strings.Contains(all, words) || words == "" && all != "" {
		t.Errorf("warnings %q, want %q", all, words)
	}
}

func wantRefusal(t *testing.T, text, words string, changes ...func(*Settings)) {
	t.Helper()
	if _, err := Read(settingsFor(text, changes...), nil, new(source.Progress)); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("%.200q\ngot %v, want an error with %q", text, err, words)
	}
}
