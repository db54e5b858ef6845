// Package transcript runs protocol tests that are text files: commands, each followed by what it leads to.
// `go test -update` writes the results anew, to be reviewed as a diff.
//
// A line that starts with # is a comment, and one that starts with > is a command:
//
//	add N        enters N nodes, numbered from 1
//	lose A B     loses every frame from A to B, either of which may be *
//	heal         ends all losses
//	crash A      stops a node
//	run TIME     prints each frame and event for so long, and then each node whose status has changed
package transcript

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

var update = flag.Bool("update", false, "write the transcripts anew")

// A Player holds what a transcript needs to know of its protocol.
type Player struct {
	// Describe puts a frame into words. Frames for which it returns "" are left out.
	Describe func(payload []byte) string
	// Commands are the protocol's own. Their arguments are numbers.
	Commands map[string]func(args ...int)
}

type session struct {
	Player
	bed    *testbed.Bed
	out    strings.Builder
	losses [][2]string
	shown  map[emu.NodeID]string
}

// Check plays testdata/NAME.txt on a bed that runs one protocol, and fails if the results differ from the file's.
func (p Player) Check(t *testing.T, bed *testbed.Bed, name string) {
	t.Helper()
	path := filepath.Join("testdata", name+".txt")
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, s := strings.ReplaceAll(string(data), "\r\n", "\n"), &session{Player: p, bed: bed, shown: map[emu.NodeID]string{}}
	bed.Block(s.loses)
	bed.OnSend = s.onSend
	bed.OnEvent(func(e emu.Event) { s.log("%s", e.Text) })
	for line := range strings.Lines(want) {
		command, isCommand := strings.CutPrefix(line, ">")
		if isCommand || line == "\n" || line[0] == '#' {
			s.out.WriteString(line)
		}
		if isCommand && !s.do(strings.Fields(command)) {
			t.Fatalf("%s: bad command %s", path, line)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(s.out.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if got := s.out.String(); got != want {
		t.Errorf("%s differs from what happened:\n%s", path, got)
	}
}

func (s *session) do(words []string) (understood bool) {
	var numbers []int
	for _, word := range words {
		if number, err := strconv.Atoi(word); err == nil {
			numbers = append(numbers, number)
		}
	}
	switch shape := fmt.Sprint(words[0], len(words)-1); {
	case shape == "add1" && len(numbers) == 1:
		s.bed.Add(numbers[0])
	case shape == "crash1":
		s.bed.Crash(s.bed.Named(words[1]))
	case shape == "lose2":
		s.losses = append(s.losses, [2]string(words[1:]))
	case shape == "heal0":
		s.losses = nil
	case shape == "run1":
		span, err := time.ParseDuration(words[1])
		s.bed.Until(s.bed.Now() + span)
		s.showChanges()
		return err == nil
	case s.Commands[words[0]] != nil:
		s.Commands[words[0]](numbers...)
	default:
		return false
	}
	return true
}

func (s *session) loses(frame *emu.Frame, to *emu.Vehicle) bool {
	return slices.ContainsFunc(s.losses, func(link [2]string) bool {
		return (link[0] == "*" || link[0] == frame.From.Name) && (link[1] == "*" || link[1] == to.Name)
	})
}

func (s *session) log(format string, args ...any) {
	fmt.Fprintf(&s.out, "  %6.3f  %s\n", s.bed.Now().Seconds(), fmt.Sprintf(format, args...))
}

func (s *session) onSend(frame *emu.Frame) {
	text, to := s.Describe(frame.Payload), "all"
	if text == "" {
		return
	}
	if frame.To != emu.NoNode {
		to = fmt.Sprint(frame.To)
	}
	var deaf []emu.NodeID
	for _, v := range s.bed.Vehicles() {
		if v != frame.From && (frame.To == emu.NoNode || frame.To == v.ID) && s.loses(frame, v) {
			deaf = append(deaf, v.ID)
		}
	}
	if deaf != nil {
		text += fmt.Sprint("; lost at ", deaf)
	}
	s.log("%d to %s: %s", frame.From.ID, to, text)
}

func (s *session) showChanges() {
	for _, v := range s.bed.Vehicles() {
		status, running := s.bed.Status(v, s.bed.Protocols()[0].Name)
		text := status.Role
		add := func(present bool, format string, value any) {
			if present {
				text += fmt.Sprintf(format, value)
			}
		}
		add(status.Leader != emu.NoNode, ", leader %d", status.Leader)
		add(len(status.View) > 0, ", view %v", status.View)
		add(len(status.Stale) > 0, ", stale %v", status.Stale)
		add(len(status.Missing) > 0, ", missing %v", status.Missing)
		add(status.Unsafe, ", %s", "UNSAFE")
		if running && text != s.shown[v.ID] {
			s.shown[v.ID] = text
			fmt.Fprintf(&s.out, "          %d is %s\n", v.ID, text)
		}
	}
}
