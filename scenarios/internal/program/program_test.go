//go:build unix

package program_test

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/needs"
	"github.com/vanemu/vanemu/internal/python"
	"github.com/vanemu/vanemu/scenarios"
)

const pair = `duration = "3s"
mobility = { count = 2, spacing_m = 100 }
radio = { model = "independent", loss = 0, delay = "1ms" }
protocols.program.settings = { Hops = 3, deep = { list = [1.5, "x"] } }
`

func run(ctx context.Context, t testing.TB, options scenarios.Options, settings ...string) (*scenarios.Result, error) {
	t.Helper()
	scenario, err := scenarios.Parse("pair", pair, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return scenario.Run(ctx, options)
}

// script is a program that gives these lists of actions in turn, after the empty one for the first line.
func script(answers ...string) string {
	text := `read -r line; echo '{"actions":[]}'; `
	for _, actions := range answers {
		text += `read -r line; echo '{"actions":[` + actions + `]}'; `
	}
	return text
}

const idle = `while read -r line; do echo '{"actions":[]}'; done; `

func TestTheWireFormat(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	command := "tee '" + log + "' | (" + script(
		`{"type":"timer","node":"1","after_ns":1e9,"tag":"go"},{"type":"timer","node":"2","after_ns":1e9,"tag":[7]},`+
			`{"type":"timer","node":"2","after_ns":5,"tag":"no"},{"type":"cancel","node":"2","tag":"no"}`,
		`{"type":"unicast","node":"1","to":"2","payload":"aWNl"}`,
	) + `read -r line; echo '{"ask":{"type":"busy_ratio","node":"2"}}'; ` + idle + `echo '{"final":[{"type":"measure","name":"last","value":2}]}')`
	result, err := run(t.Context(), t, scenarios.Options{Program: command}, `faults=[{kind="crash",node="1",at="2s"}]`)
	if err != nil {
		t.Fatal(err)
	}
	const one, two = `"node":"1","x":0,"y":0,"heading_rad":0,"speed_mps":0`, `"node":"2","x":100,"y":0,"heading_rad":0,"speed_mps":0`
	data, _ := os.ReadFile(log)
	got := strings.Split(strings.TrimSpace(string(data)), "\n")
	want := []string{
		`{"format":1,"seed":1,"settings":{"Hops":3,"deep":{"list":[1.5,"x"]}}}`,
		`{"t_ns":0,"events":[{"type":"start",` + one + `,"id":1,"seed":`,
		`{"t_ns":1000000000,"events":[{"type":"timer",` + one + `,"tag":"go"},{"type":"timer",` + two + `,"tag":[7]}]}`,
		`{"t_ns":1001000000,"events":[{"type":"receive",` + two + `,"from":"1","payload":"aWNl","rssi_dbm":null}]}`,
		`{"reply":null}`,
		`{"t_ns":2000000000,"events":[{"type":"stop",` + one + `}]}`,
		`{"t_ns":3000000000,"events":[{"type":"stop",` + two + `}]}`,
	}
	if len(got) != len(want) {
		t.Fatalf("the program read:\n%s", data)
	}
	for i := range want {
		if !strings.HasPrefix(got[i], want[i]) {
			t.Errorf("got  %s\nwant %s", got[i], want[i])
		}
	}
	if last, _ := result.Number("protocols.program.last.mean"); last != 2 {
		t.Errorf("the final measure is %v", last)
	}
}

func TestAProgramThatMisbehavesIsExplained(t *testing.T) {
	t.Parallel()
	const both = `at 0s on nodes "1", "2", the program `
	wakeTwo := `{"type":"timer","node":"2","after_ns":1500000000}`
	on2 := func(fields string) string { return script(`{"node":"2",`+fields+`}`) + idle }
	for _, c := range []struct{ command, want string }{
		{"true", "at its start, the program ended without an answer"},
		{script(wakeTwo) + "read -r line; exit 3", `at 1.5s on node "2", the program ended with exit status 3`},
		{script() + "read -r line; echo hello there; " + idle, both + `printed "hello there" where {"actions": [...]} was due`},
		{script() + "read -r line; echo '{}'; " + idle, both + `printed "{}"`},
		{script() + `read -r line; echo '{"error":"no tea","node":"2"}'`, `at 0s on node "2", the program failed: no tea`},
		{script("") + idle + `echo '{"actions":[]}'`, "at the end of the run, the program printed"},
		{script("") + idle + "exit 4", "at the end of the run, the program ended with exit status 4"},
		{script() + `read -r line; printf '{"actions":[]}\nagain\n'; ` + idle, both + `printed "again" after its answer`},
		{script() + `while read -r line; do echo '{"actions":[{"type":"timer","node":"1","after_ns":0}]}'; done`, "keeps the clock from advancing"},
		{on2(`"type":"fly"`), `at 0s on node "2", the program gave a "fly" action that is of no known type`},
		{on2(`"type":"timer","after":1`), `on node "2", the program gave the action {"node":"2","type":"timer","after":1}, in which the field "after" is unknown`},
		{on2(`"type":"timer","after_ns":"1s"`), `in which "after_ns" cannot be a JSON string`},
		{on2(`"type":"timer","after_ns":-1`), `has -1 for "after_ns", which must be at least 0`},
		{on2(`"type":"rounds","every_ns":0.1`), `has 0.1 for "every_ns"`},
		{on2(`"type":"broadcast","payload":"?"`), "not base64"},
		{on2(`"type":"broadcast","payload":"` + strings.Repeat("AAAA", 766) + `"`), "has 2298 bytes; a frame holds at most 2296"},
		{on2(`"type":"unicast","payload":"","to":"9"`), `names "9", and no such node has entered the run`},
		{on2(`"type":"status","light":"blue"`), `has the light "blue"`},
		{on2(`"type":"event","kind":"two words"`), "must be one word"},
		{on2(`"type":"measure","name":"a.b","value":1`), `a measure's name is a letter`},
		{on2(`"type":"radio","rate_mbps":7`), "at 0s protocol program on node 2 asked for a rate of 7 Mb/s"},
		{script(`{"type":"cancel","node":"9"}`) + idle, `on node "9", the program gave a "cancel" action that is for a node on which the program has not started`},
	} {
		out := filepath.Join(t.TempDir(), "out")
		_, err := run(t.Context(), t, scenarios.Options{Program: "echo out of coffee >&2; " + c.command, Out: out})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), "its error output:\nout of coffee") {
			t.Errorf("%.200s\n got %v\nwant %s", c.command, err, c.want)
		}
		if left, _ := os.ReadDir(out); len(left) > 0 {
			t.Errorf("%.200s left %v", c.command, left)
		}
	}
}

func TestACommandThatDoesNotExistIsBadInput(t *testing.T) {
	_, err := run(t.Context(), t, scenarios.Options{Program: "./no-such-program"})
	if cause, isInput := errors.AsType[*input.Error](err); !isInput || cause.File != "--program ./no-such-program" {
		t.Errorf("got %v", err)
	}
}

// onLog calls itself when the program writes to its error output.
type onLog func()

func (f onLog) Write(text []byte) (int, error) { f(); return len(text), nil }

// A child of the program holds a named pipe open, which therefore reaches its end only once the child has gone.
func TestNothingIsLeftRunning(t *testing.T) {
	for name, c := range map[string]struct{ rest, timeout, want string }{
		"hangs":       {"trap '' TERM; sleep 600", "3s", `on nodes "1", "2", the program gave no answer within 3s`},
		"interrupted": {"echo now >&2; sleep 600", "10m", "context canceled"},
		"ends well":   {idle, "10m", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fifo := filepath.Join(t.TempDir(), "fifo")
			if err := syscall.Mkfifo(fifo, 0o600); err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			gone := make(chan error)
			go func() {
				_, err := os.ReadFile(fifo)
				gone <- err
			}()
			options := scenarios.Options{Program: "exec 3>'" + fifo + "'; sleep 600 & " + script() + c.rest, ProgramLog: onLog(cancel)}
			if _, err := run(ctx, t, options, "protocols.program.timeout="+c.timeout); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
			select {
			case err := <-gone:
				if err != nil {
					t.Error(err)
				}
			case <-time.After(time.Minute):
				t.Error("the program's child still runs")
			}
		})
	}
}

// The test runs itself as the vanemu that is killed. The named pipe reaches its end once the program has gone.
func TestNothingOutlivesAKilledRun(t *testing.T) {
	const variable = "VANEMU_TEST_FIFO"
	if os.Getenv(variable) != "" {
		_, err := run(t.Context(), t, scenarios.Options{Program: script() + `read -r line; sleep 90 >"$` + variable + `"; true`})
		t.Fatal("the run was not killed: ", err)
	}
	t.Parallel()
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	vanemu := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	vanemu.Env = append(os.Environ(), variable+"="+fifo)
	if err := vanemu.Start(); err != nil {
		t.Fatal(err)
	}
	gone := make(chan error, 1)
	go func() {
		pipe, err := os.Open(fifo) // waits until the program is busy
		_, _ = vanemu.Process.Kill(), vanemu.Wait()
		if err == nil {
			_, err = io.ReadAll(pipe)
			_ = pipe.Close()
		}
		gone <- err
	}()
	select {
	case err := <-gone:
		if err != nil {
			t.Error(err)
		}
	case <-time.After(30 * time.Second):
		t.Error("the program still runs")
	}
}

func TestOnStopHasTheLastTimeAndPose(t *testing.T) {
	needs.Programs(t, "python3")
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", fstest.MapFS{
		"vanemu.py": {Data: []byte(python.Helper)},
		"drive.csv": {Data: []byte("time,id,x,y\n0,a,0,0\n1,a,10,0\n2,a,20,0\n3,a,30,0\n")},
		"last.py": {Data: []byte(`import vanemu
class Last(vanemu.Agent):
    def on_stop(self):
        self.node.measure("t", self.node.now)
        self.node.measure("x", self.node.pose.x)
vanemu.run(Last)
`)},
	}); err != nil {
		t.Fatal(err)
	}
	result, err := run(t.Context(), t, scenarios.Options{Program: "python3 last.py"}, `mobility={model="trace",file="drive.csv"}`, "duration=2.05s")
	if err != nil {
		t.Fatal(err)
	}
	// The last step of the traffic is at 2 s.
	for name, want := range map[string]float64{"t.count": 1, "t.mean": 2.05, "x.mean": 20} {
		if got, _ := result.Number("protocols.program." + name); got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
}

func TestValidatingStartsNothing(t *testing.T) {
	scenario, err := scenarios.Parse("pair", pair)
	if err == nil {
		err = scenario.Validate(func(warning string) { t.Error(warning) })
	}
	if err != nil || scenario.Check(t.Context(), scenarios.Options{}) == nil {
		t.Errorf("it must be valid, and yet need the option; got %v", err)
	}
}
