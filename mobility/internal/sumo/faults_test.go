package sumo_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
)

// Under the name "sumo", the test program stands in for a SUMO that goes wrong.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "sumo" {
		misbehave(os.Getenv("FAULT"))
	}
	os.Exit(m.Run())
}

func misbehave(fault string) {
	_ = os.WriteFile(os.Getenv("PID_FILE"), []byte(strconv.Itoa(os.Getpid())), 0o666)
	fmt.Fprintln(os.Stderr, "Warning: loading.")
	switch fault {
	case "refuses":
		fmt.Fprintln(os.Stderr, "Error: The edge 'x' is not known.\nQuitting (on error).")
		os.Exit(1)
	case "never listens":
		time.Sleep(time.Minute)
	}
	listener, err := net.Listen("tcp4", "127.0.0.1:"+os.Args[slices.Index(os.Args, "--remote-port")+1])
	if err != nil {
		panic(err)
	}
	client, _ := listener.Accept()
	skipMessage := func() {
		var size uint32
		_ = binary.Read(client, binary.BigEndian, &size)
		_, _ = io.CopyN(io.Discard, client, int64(size)-4)
	}
	version := "\x14"
	if fault == "is too new" {
		version = "\x63"
	}
	skipMessage()
	_, _ = io.WriteString(client, "\x00\x00\x00\x1b"+"\x07\x00\x00\x00\x00\x00\x00"+"\x10\x00\x00\x00\x00"+version+"\x00\x00\x00\x06SUMO 9")
	skipMessage()
	switch fault {
	case "dies":
		fmt.Fprintln(os.Stderr, "out of memory")
		os.Exit(3)
	case "babbles":
		_, _ = io.WriteString(client, "\x00\x00\x00\x06no")
	}
	time.Sleep(time.Minute)
}

// withFaultySUMO returns the temporary folder that runs will use, and the file in which the stand-in leaves its process id.
func withFaultySUMO(t *testing.T, fault string) (temporary, pidFile string) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a symbolic link")
	}
	home, temporary := t.TempDir(), t.TempDir()
	self, err := os.Executable()
	if err == nil && fault != "is missing" {
		err = errors.Join(os.Mkdir(filepath.Join(home, "bin"), 0o777), os.Symlink(self, filepath.Join(home, "bin", "sumo")))
	}
	if err != nil {
		t.Fatal(err)
	}
	pidFile = filepath.Join(home, "pid")
	for name, value := range map[string]string{"PATH": "", "SUMO_HOME": home, "TMPDIR": temporary, "FAULT": fault, "PID_FILE": pidFile} {
		t.Setenv(name, value)
	}
	return temporary, pidFile
}

func leavesNothing(t *testing.T, temporary, pidFile string) {
	t.Helper()
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
	if text, err := os.ReadFile(pidFile); err == nil && len(text) > 0 {
		pid, _ := strconv.Atoi(string(text))
		if process, _ := os.FindProcess(pid); process.Signal(syscall.Signal(0)) == nil {
			t.Error("SUMO still runs")
		}
	}
}

func TestEachFaultOfSUMOsIsNamed(t *testing.T) {
	for fault, want := range map[string]string{
		"is missing":    "SUMO is not installed: sumo is neither on the PATH nor in $SUMO_HOME/bin",
		"refuses":       "district.sumocfg: sumo refused the scenario, and said:\n  Error: The edge 'x' is not known.",
		"is too new":    `"SUMO 9" speaks version 99`,
		"never listens": "sumo has not answered for 100ms",
		"hangs":         "sumo has not answered for",
		"dies":          "(exit status 3), and said:\n  Warning: loading.\n  out of memory",
		"babbles":       "is not TraCI",
	} {
		t.Run(fault, func(t *testing.T) {
			temporary, pidFile := withFaultySUMO(t, fault)
			timeout := "1m"
			if strings.Contains(want, "has not answered") {
				timeout = "20ms"
			}
			s, err := scenarios.Load("district", "mobility.timeout="+timeout)
			if err != nil {
				t.Fatal(err)
			}
			_, err = s.Run(t.Context(), scenarios.Options{Out: filepath.Join(temporary, "out")})
			if _, isInput := errors.AsType[*input.Error](err); err == nil || !strings.Contains(err.Error(), want) || isInput != (fault == "refuses") {
				t.Errorf("got %#v, want %q", err, want)
			}
			leavesNothing(t, temporary, pidFile)
		})
	}
}

func TestAnInterruptEndsASUMOThatHangs(t *testing.T) {
	temporary, pidFile := withFaultySUMO(t, "hangs")
	s, err := scenarios.Load("district", "mobility.timeout=1h")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer cancel()
	if _, err := s.Run(ctx, scenarios.Options{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	leavesNothing(t, temporary, pidFile)
}

func TestCheckingAScenarioDoesNotStartSUMO(t *testing.T) {
	_, pidFile := withFaultySUMO(t, "refuses")
	for setting, want := range map[string]string{
		"mobility.junctions=all":     "",
		"mobility.junctions=harbour": `mobility.junctions: the network has no junction or signal "harbour"`,
		"mobility.junctions=[]":      "would change nothing",
		"mobility.junctions=west":    "west cannot, since the network gives it no right-of-way rules",
	} {
		s, err := scenarios.Load("district", setting)
		if err == nil {
			err = s.Validate(nil)
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
	if _, err := os.Stat(pidFile); err == nil {
		t.Error("SUMO was started")
	}
}
