package sweep

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

const lossyBeacons = `
duration = "2s"
mobility = { count = 3 }
radio = { model = "independent" }
protocols.beacon = {}
[sweep]
vary = "radio.loss=0:1:0.5"
seeds = 3
measures = "radio.delivered"
`

func Example() {
	dir, _ := os.MkdirTemp("", "sweep")
	defer os.RemoveAll(dir)
	scenario, err := scenarios.Load("beacons", "mobility.count=3", "radio.model=independent")
	if err != nil {
		log.Fatal(err)
	}
	options := Options{Out: dir, Vary: []string{"radio.loss=0,1"}, Seeds: 2, Measures: []string{"radio.delivered"}}
	report, err := Run(context.Background(), scenario, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Done, filepath.Base(report.Files[2]))
	// Output: 4 radio.delivered.png
}

func sweepOf(ctx context.Context, options Options, settings ...string) (*Report, error) {
	scenario, err := scenarios.Parse("a.toml", lossyBeacons, settings...)
	if err != nil {
		return nil, err
	}
	return Run(ctx, scenario, options)
}

func mustSweep(t *testing.T, options Options, settings ...string) *Report {
	t.Helper()
	report, err := sweepOf(t.Context(), options, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func read(t *testing.T, parts ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(parts...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// The mean is 5 and the variance 32/7; Student's t for 7 degrees of freedom is 2.365 in any table.
func TestIntervalAgainstAHandCalculation(t *testing.T) {
	e := estimateOf([]float64{2, 4, 4, 4, 5, 5, 7, 9})
	if half := 2.365 * math.Sqrt(32.0/7/8); e.mean != 5 || math.Abs(e.high-5-half) > 1e-3 || math.Abs(5-e.low-half) > 1e-3 {
		t.Errorf("got %+v, want 5 ± %.3f", e, half)
	}
	if one := estimateOf([]float64{3}); one.mean != 3 || !math.IsNaN(one.low) {
		t.Errorf("one sample gave %+v, want no interval", one)
	}
}

func TestTheSameTablesHoweverTheRunsAreDone(t *testing.T) {
	whole, pieces := t.TempDir(), t.TempDir()
	mustSweep(t, Options{Out: whole, Jobs: 1})
	// Three nodes send 20 beacons each, to two others.
	if points := read(t, whole, pointsTable); !strings.Contains(points, "\n0,radio.delivered,3,120,0,120,120\n") {
		t.Errorf("points.csv lacks the lossless point:\n%s", points)
	}

	ctx, cancel := context.WithCancel(t.Context())
	_, err := sweepOf(ctx, Options{Out: pieces, Jobs: 1, Seeds: 2, Vary: []string{"radio.loss=1,0.5"}, Progress: func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "3 of 4 runs") {
		t.Fatalf("error %v", err)
	}
	if report := mustSweep(t, Options{Out: pieces, Jobs: 4}); report.Kept != 3 || report.Done != 6 {
		t.Errorf("kept %d and did %d, want 3 and 6", report.Kept, report.Done)
	}
	for _, name := range []string{runsTable, pointsTable, chartsDir + "/radio.delivered.png"} {
		if read(t, whole, name) != read(t, pieces, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestEveryPointIsCheckedFirst(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "sweep")
	for vary, want := range map[string]string{"radio.loss=0,2": "radio.loss=2", "warmup=0s,2s": "shorter than the duration"} {
		if _, err := sweepOf(t.Context(), Options{Out: dir, Vary: []string{vary}}); err == nil || !strings.Contains(err.Error(), want) || folder.Exists(dir) {
			t.Errorf("%s: error %v, folder made: %v", vary, err, folder.Exists(dir))
		}
	}
}

func TestAFolderFromElsewhereIsRefused(t *testing.T) {
	dir, trace := t.TempDir(), filepath.Join(t.TempDir(), "a.tcl")
	write(t, trace, "$node_(0) set X_ 1\n")
	onTrace := []string{"mobility.model=trace", "mobility.file=" + trace}
	mustSweep(t, Options{Out: dir}, onTrace...)
	refused := func(want string, options Options, settings ...string) {
		t.Helper()
		options.Out = dir
		if _, err := sweepOf(t.Context(), options, append(onTrace, settings...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	refused("protocols.beacon.bytes was 300, and is now 100", Options{}, "protocols.beacon.bytes=100")
	refused("different varied keys", Options{Vary: []string{"duration=1s,2s"}})
	write(t, trace, "$node_(0) set X_ 2\n")
	refused("a.tcl has changed", Options{})

	manifest := read(t, dir, manifestFile)
	write(t, filepath.Join(dir, manifestFile), strings.Replace(manifest, `"program_sha256": "`, `"program_sha256": "0`, 1))
	refused("different build", Options{})
	write(t, filepath.Join(dir, manifestFile), strings.Replace(manifest, scenarios.Version, "0.0.1", 1))
	refused("different program version: 0.0.1", Options{})
	if report, err := Redraw(t.Context(), dir); err != nil || report.Kept != 9 {
		t.Errorf("redrawing gave %+v, %v", report, err)
	}

	dir = t.TempDir()
	write(t, filepath.Join(dir, runsTable), "mine")
	refused("not part of a sweep", Options{})
}

// fragile panics on seed 2.
type fragile struct{}

func (*fragile) Start(sim *emu.Sim) error {
	sim.At(1, emu.PhaseAgent, func() {
		if sim.Seed == 2 {
			panic("a bug")
		}
	})
	return nil
}

func init() { scenarios.RegisterProtocol("fragile", "", func() emu.Model { return &fragile{} }) }

func TestAFailedRunIsReportedAndTheRestGoOn(t *testing.T) {
	t.Chdir(t.TempDir())
	report := mustSweep(t, Options{Out: "my study"}, "protocols.fragile=true")
	want := Failure{"radio.loss=0 seed=2", "panic: a bug", "vanemu run 'my study/points/0001.toml' --seed 2"}
	if report.Done != 6 || len(report.Failures) != 3 || report.Failures[0] != want {
		t.Errorf("%d done, failures %+v", report.Done, report.Failures)
	}
	if rows := strings.Count(read(t, "my study", runsTable), "\n"); rows != 1+6 {
		t.Errorf("runs.csv has %d lines", rows)
	}
}

func TestTasksStayWithinTheArrayLimit(t *testing.T) {
	for _, c := range [][4]int{{48, 0, 1001, 6}, {49, 0, 1001, 7}, {100, 1, 3, 3}, {1, 50, 3, 1}} {
		tasks, dealt := deal(make([]job, c[0]), c[1], c[2]), 0
		for _, task := range tasks {
			dealt += len(task)
		}
		if len(tasks) != c[3] || dealt != c[0] {
			t.Errorf("%v: %d tasks with %d runs", c, len(tasks), dealt)
		}
	}
}

func TestLabelsCarryUnits(t *testing.T) {
	for name, want := range map[string]string{
		"traffic.mean_delay_s": "traffic mean delay (s)", "mobility.flow_per_leg_vph": "flow per leg (vehicles/h)", "radio.loss": "radio loss",
	} {
		if got := (&store{}).label(name); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAFolderInUseIsRefused(t *testing.T) {
	dir := t.TempDir()
	var second error
	mustSweep(t, Options{Out: dir, Progress: func(done, _ int) {
		if done == 0 {
			_, second = sweepOf(t.Context(), Options{Out: dir})
		}
	}})
	if second == nil || !strings.Contains(second.Error(), "in use by another sweep") {
		t.Errorf("the second sweep gave %v", second)
	}
	if report := mustSweep(t, Options{Out: dir}); report.Kept != 9 {
		t.Errorf("once the folder was free, %d runs were kept", report.Kept)
	}
}

func TestWarningsComeOnceAndBeforeAnyRun(t *testing.T) {
	var events []string
	mustSweep(t, Options{
		Out: t.TempDir(), Seeds: 1, Warn: func(w string) { events = append(events, w) },
		Progress: func(done, _ int) { events = append(events, fmt.Sprint(done)) },
	}, "radio.model=802.11p")
	if got, want := strings.Join(events, " "), `radio.loss has no effect with radio.model = "802.11p" 0 1 2 3`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSeedsDoNotWrapRound(t *testing.T) {
	if _, err := sweepOf(t.Context(), Options{Out: t.TempDir()}, "seed=9223372036854775806"); err == nil || !strings.Contains(err.Error(), "largest seed") {
		t.Errorf("error %v", err)
	}
}

func TestTheMetadataBesideATraceIsAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "01_tracks.csv", "frame,id,x,y,width,height,xVelocity,yVelocity\n1,1,0,0,4,2,9,0\n2,1,1,0,4,2,9,0\n")
	write(t, "01_recordingMeta.csv", "id,frameRate\n1,25\n")
	options, onTrace := Options{Out: "sweep", Seeds: 1}, []string{"mobility.model=trace", "mobility.file=01_tracks.csv"}
	mustSweep(t, options, onTrace...)
	write(t, "01_recordingMeta.csv", "id,frameRate\n1,10\n")
	if _, err := sweepOf(t.Context(), options, onTrace...); err == nil || !strings.Contains(err.Error(), "01_recordingMeta.csv has changed") {
		t.Errorf("error %v", err)
	}
}

func TestAKeyThatSomePointUsesGetsNoWarning(t *testing.T) {
	for vary, want := range map[string]int{"radio.model=802.11p,independent": 0, "radio.model=802.11p": 1} {
		warnings := 0
		mustSweep(t, Options{Out: t.TempDir(), Seeds: 1, Vary: []string{vary}, Warn: func(string) { warnings++ }}, "radio.loss=0.5")
		if warnings != want {
			t.Errorf("%s: %d warnings, want %d", vary, warnings, want)
		}
	}
}

func TestEditedFilesAreKept(t *testing.T) {
	dir := t.TempDir()
	mustSweep(t, Options{Out: dir, Seeds: 1})
	edited := []string{runsTable, distanceTable, "charts/radio.delivered.svg", "points/0002.toml"}
	for _, name := range edited {
		write(t, filepath.Join(dir, name), read(t, dir, name)+"# mine")
	}
	var warnings []string
	mustSweep(t, Options{Out: dir, Seeds: 2, Warn: func(w string) { warnings = append(warnings, w) }})
	for _, name := range edited {
		if !strings.HasSuffix(read(t, dir, name+".kept"), "# mine") || strings.HasSuffix(read(t, dir, name), "# mine") {
			t.Errorf("%s was not kept and written anew", name)
		}
	}
	if len(warnings) != len(edited) {
		t.Errorf("the warnings are %q", warnings)
	}
}

// sometimes reports a measure on seed 1 alone.
type sometimes struct{}

func (*sometimes) Start(sim *emu.Sim) error {
	if sim.Seed == 1 {
		sim.Publish("protocols.sometimes", func() emu.Findings {
			return emu.Findings{Values: map[string]any{"delay": map[string]int{"count": 6, "p05": 1}}}
		})
	}
	return nil
}

func init() { scenarios.RegisterProtocol("sometimes", "", func() emu.Model { return &sometimes{} }) }

func TestAMeasureThatARunLacksHasACountOfZero(t *testing.T) {
	dir := t.TempDir()
	mustSweep(t, Options{Out: dir, Vary: []string{"radio.loss=0"}}, "protocols.sometimes=true")
	if points := read(t, dir, pointsTable); !strings.Contains(points, "delay.count,3,2,") || !strings.Contains(points, "delay.p05,1,1,") {
		t.Errorf("points.csv is:\n%s", points)
	}
}
