package scenarios

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func filesUnder(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if files[name] = "a folder"; err == nil && !entry.IsDir() {
			files[name] = string(must(os.ReadFile(filepath.Join(dir, name))))
		}
		return err
	})
	return files
}

type observer func(*emu.Sim)

func (o observer) Start(sim *emu.Sim) error {
	o(sim)
	return nil
}

func TestAnInterruptedRunChangesNothing(t *testing.T) {
	dir := t.TempDir()
	options := Options{Out: filepath.Join(dir, "run"), Pcap: filepath.Join(dir, "a.pcap")}
	scenario := must(Parse("a", threeBeacons))
	interrupt := func() {
		before := filesUnder(dir)
		ctx, cancel := context.WithCancel(t.Context())
		stopping := options
		stopping.Observers = []emu.Model{observer(func(sim *emu.Sim) { sim.At(5*time.Second, emu.PhaseObserve, cancel) })}
		if _, err := must(scenario.With("seed=2")).Run(ctx, stopping); !errors.Is(err, context.Canceled) {
			t.Fatalf("error %v", err)
		}
		if !maps.Equal(filesUnder(dir), before) {
			t.Error("the files changed")
		}
	}
	interrupt()
	must(scenario.Run(t.Context(), options))
	interrupt()
}

func TestARunReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := t.TempDir()
	extraTable := observer(func(sim *emu.Sim) {
		sim.Publish("extra", func() emu.Findings { return emu.Findings{Tables: []emu.Table{{Name: "extra"}}} })
	})
	scenario := must(Parse("a", threeBeacons))
	must(scenario.Run(t.Context(), Options{Out: dir, Observers: []emu.Model{extraTable}}))
	writeFile(t, filepath.Join(dir, "notes.txt"), "mine")
	writeFile(t, filepath.Join(dir, "events.csv"), "edited")

	must(must(scenario.With("seed=2")).Run(t.Context(), Options{Out: dir}))
	files := filesUnder(dir)
	if files["notes.txt"] != "mine" || files["events.csv.kept"] != "edited" || !strings.HasPrefix(files["events.csv"], "at_s") {
		t.Error("a file of the user's was lost")
	}
	if _, stale := files["extra.csv"]; stale || !strings.Contains(files[summaryFile], `"seed": 2`) {
		t.Error("the earlier result is still there")
	}

	writeFile(t, filepath.Join(dir, scenarioFile), "# edited")
	if _, err := scenario.Run(t.Context(), Options{Out: dir}); err == nil || filesUnder(dir)[scenarioFile] != "# edited" {
		t.Errorf("an edited scenario gave %v", err)
	}
}

func TestAnExportDoesNotOverwriteAnInput(t *testing.T) {
	trace := writeFile(t, filepath.Join(t.TempDir(), "a.tcl"), "$node_(0) set X_ 1\n")
	scenario := must(Parse("a", `duration = "1s"`, "mobility.model=trace", "mobility.file="+trace))
	if _, err := scenario.Run(t.Context(), Options{NS2: trace}); err == nil || !strings.Contains(err.Error(), "an input of this run") {
		t.Errorf("error %v", err)
	}
}

func TestARunFolderRepeatsItsRun(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "in", "a.tcl"), "$node_(0) set X_ 1\n$node_(1) set X_ 400\n")
	path := writeFile(t, filepath.Join(dir, "in", "a.toml"), "duration = '1s'\nmobility = {model = 'trace', file = 'a.tcl'}\n[protocols.beacon]")
	first, second := filepath.Join(dir, "out", "1"), filepath.Join(dir, "out", "2")
	must(must(Load(path, "seed=5")).Run(t.Context(), Options{Out: first}))
	must(must(Load(filepath.Join(first, scenarioFile))).Run(t.Context(), Options{Out: second}))
	if filesUnder(first)[summaryFile] != filesUnder(second)[summaryFile] {
		t.Error("the summaries differ")
	}
}

func TestAnExportToAFolderIsRefusedBeforeTheRun(t *testing.T) {
	dir := t.TempDir()
	_, err := must(Parse("a", threeBeacons)).Run(t.Context(), Options{Pcap: dir + "/new/"})
	if err == nil || !strings.Contains(err.Error(), "names a folder") || len(filesUnder(dir)) != 1 {
		t.Errorf("error %v, files %v", err, filesUnder(dir))
	}
}

func TestAStoredRunFindsItsInputAfterAMove(t *testing.T) {
	for _, move := range []struct {
		trace, from, to string
	}{{"$DIR/project/a.tcl", "project/run", "archive/old/run"}, {"project/a.tcl", "project/run", "archive/old/run"}, {"$DIR/project/a.tcl", "project", "archive"}} {
		dir := t.TempDir()
		t.Chdir(dir)
		writeFile(t, "project/a.tcl", "$node_(0) set X_ 1\n")
		trace := strings.Replace(move.trace, "$DIR", filepath.ToSlash(dir), 1)
		must(must(Parse("a", `duration = "1s"`, "mobility.model=trace", "mobility.file="+trace)).Run(t.Context(), Options{Out: "project/run"}))
		if err := errors.Join(os.MkdirAll(filepath.Dir(move.to), 0o777), os.Rename(move.from, move.to)); err != nil {
			t.Fatal(err)
		}
		moved := strings.NewReplacer(move.from, move.to)
		for _, changed := range []bool{false, true} {
			if changed {
				writeFile(t, moved.Replace("project/a.tcl"), "$node_(0) set X_ 2\n")
			}
			warnings := ""
			must(must(Load(moved.Replace("project/run/scenario.toml"))).Run(t.Context(), Options{Warn: func(w string) { warnings += w }}))
			if strings.Contains(warnings, "a.tcl has changed") != changed {
				t.Errorf("%+v, changed %v: the warnings are %q", move, changed, warnings)
			}
		}
	}
}

func TestResultsAreStoredBeforeThePictures(t *testing.T) {
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	_, err := must(Parse("a", threeBeacons)).Run(ctx, Options{Out: dir, Stage: func(string, int64, int64) { cancel() }})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "not all the pictures") || filesUnder(dir)[summaryFile] == "" {
		t.Errorf("error %v, with a summary of %d bytes", err, len(filesUnder(dir)[summaryFile]))
	}
}
