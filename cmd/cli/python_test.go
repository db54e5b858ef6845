package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// withHelper returns a folder that holds the Python helper.
func withHelper(t *testing.T) string {
	needs(t, "python3")
	t.Parallel()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "vanemu.py"), succeed(t, dir, nil, "vanemu", "python"))
	return dir
}

func wantAll(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestPythonCanDoWhatGoCan(t *testing.T) {
	dir := withHelper(t)
	write(t, filepath.Join(dir, "everything.py"), read(t, "testdata/everything.py"))
	write(t, filepath.Join(dir, "a.toml"), `duration = "2s"
mobility = { count = 3, spacing_m = 100 }
map.polygons = [{ outline = [[150, -5], [160, -5], [160, 5]] }]
radio = { tx_power_dbm = 20, fading = "none", shadowing = "none" }
faults = [{ kind = "crash", node = "3", at = "1.2s" }]
protocols.program.settings.wait = "1m0.5s"`)
	run := func(more ...string) string {
		return succeed(t, dir, nil, append([]string{"vanemu", "run", "a.toml", "--program", "python3 everything.py"}, more...)...)
	}
	// The building hides the third car from the other two.
	wantAll(t, run(), "printing is harmless", "never: no samples", "seen: mean 0.6667", "drop_db: 10, one sample",
		"from 1 to 1, 30 samples", "stops: mean 1, median 1, 95th percentile 1, from 1 to 1, 3 samples", "mobility model cannot follow it")
	wantAll(t, read(t, filepath.Join(dir, "out/a/events.csv")), "program,whisper,false,2,heard it")
	draws := regexp.MustCompile(`(?s)"draw": \{.*?\}`)
	first := draws.FindString(read(t, filepath.Join(dir, "out/a/summary.json")))
	if strings.Contains(first, `"sd": 0,`) || draws.FindString(run("--json")) != first || draws.FindString(run("--json", "--seed", "2")) == first {
		t.Errorf("the draws must differ by node and seed, and repeat: %s", first)
	}
}

func TestAPythonErrorNamesItsNodeTimeAndLine(t *testing.T) {
	dir := withHelper(t)
	for body, want := range map[string]string{
		"1 / 0": `at 1.5s on node "2", the program failed: ZeroDivisionError`,
		// This is how a program that hangs is stopped.
		"signal.raise_signal(signal.SIGTERM)": `at 1.5s on node "2"`,
	} {
		write(t, filepath.Join(dir, "bad.py"), "import signal, vanemu\nclass Bad(vanemu.Agent):\n"+
			"  def on_start(self):\n    self.node.after(1.5, lambda: self.node.id == 2 and "+body+")\nvanemu.run(Bad)\n")
		printed, _ := attempt(t, dir, nil, "vanemu", "run", "beacons", "--program", "python3 bad.py")
		wantAll(t, printed, want, `bad.py", line 4`)
	}
}

func TestTheHazardWarningIsTheSameInGoAndPython(t *testing.T) {
	dir := withHelper(t)
	write(t, filepath.Join(dir, "hazard.py"), succeed(t, dir, nil, "vanemu", "python", "hazard"))
	// Sums may round differently in the two languages.
	lastDigits := regexp.MustCompile(`(\.\d{9})\d+`)
	run := func(more ...string) string {
		args := []string{"vanemu", "run", "hazard-warning", "--json", "--set", "duration=30s", "--set", "protocols.cam=false"}
		return lastDigits.ReplaceAllString(succeed(t, dir, nil, append(args, more...)...), "$1")
	}
	inGo, inPython := run(), run("--program", "python3 hazard.py", "--set", "protocols.program.replaces=hazard")
	if inGo != inPython || strings.Contains(inGo, `"notice_m": {`+"\n        \"count\": 0") {
		t.Errorf("in Go:\n%s\nin Python:\n%s", inGo, inPython)
	}
}

func TestThePythonTutorialRunsAsWritten(t *testing.T) {
	needs(t, "python3", "sh")
	t.Parallel()
	dir := t.TempDir()
	_, tutorial, _ := strings.Cut(strings.ReplaceAll(read(t, "../../docs/programs.md"), "\r", ""), "## A protocol in Python")
	tutorial, _, _ = strings.Cut(tutorial, "\n## ")
	printed := ""
	for _, block := range regexp.MustCompile("(?ms)^```(\\w+)\n(?:# (\\S+)\n)?(.*?)^```").FindAllStringSubmatch(tutorial, -1) {
		switch kind, file, text := block[1], block[2], block[3]; {
		case file != "":
			write(t, filepath.Join(dir, file), text)
		case kind == "text":
			wantAll(t, printed, strings.Split(strings.TrimSpace(text), "\n")...)
		default:
			printed += succeed(t, dir, nil, "sh", "-ec", text)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "out/flood-sweep/runs.csv")); err != nil {
		t.Error(err)
	}
}
