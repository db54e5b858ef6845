package server

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/processgroup"
)

// ErrMissing marks a program of SUMO's that is not installed.
var ErrMissing = errors.New("SUMO is not installed")

// Find returns the path of one of SUMO's programs, such as "sumo" or "netconvert".
func Find(program string) (string, error) {
	path, err := exec.LookPath(program)
	if home := os.Getenv("SUMO_HOME"); err != nil && home != "" {
		path, err = exec.LookPath(filepath.Join(home, "bin", program))
	}
	if err != nil {
		return "", fmt.Errorf("%w: %s is neither on the PATH nor in $SUMO_HOME/bin. Get it from https://eclipse.dev/sumo, "+
			"or on Debian and Ubuntu with `apt install sumo sumo-tools`", ErrMissing, program)
	}
	return path, nil
}

// A process is one of SUMO's programs, running.
type process struct {
	name   string
	cmd    *exec.Cmd
	stderr transcript
	// exited is closed once status is set.
	exited chan struct{}
	status error
}

func startProcess(program string, arguments []string) (*process, error) {
	path, err := Find(program)
	if err != nil {
		return nil, err
	}
	if os.Getenv("SUMO_HOME") == "" {
		// Without its own copy of the schemas, SUMO would fetch them from the web.
		arguments = append(arguments, "--xml-validation", "never", "--xml-validation.net", "never")
		if program != "netconvert" {
			arguments = append(arguments, "--xml-validation.routes", "never")
		}
	}
	p := &process{name: program, cmd: exec.Command(path, arguments...), exited: make(chan struct{})}
	// In a group of its own, SUMO does not die of the user's Ctrl-C, and can be ended behind a wrapper script.
	p.cmd.Stderr, p.cmd.WaitDelay, p.cmd.SysProcAttr = &p.stderr, time.Second, processgroup.Own()
	if err := p.cmd.Start(); err != nil {
		return nil, fmt.Errorf("%s cannot be started: %w", program, err)
	}
	go func() {
		p.status = p.cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

// await reports whether the process ends before the time is up and before ctx ends. A limit of 0 is none.
func (p *process) await(ctx context.Context, limit time.Duration) bool {
	var timeout <-chan time.Time
	if limit > 0 {
		timeout = time.After(limit)
	}
	select {
	case <-p.exited:
		return true
	case <-timeout:
	case <-ctx.Done():
	}
	return false
}

func (p *process) kill() {
	select {
	case <-p.exited:
	default:
		processgroup.Kill(p.cmd.Process)
		<-p.exited
	}
}

// failure explains why a process has ended. An error that SUMO itself reports is the fault of the user's file.
func (p *process) failure(file string) error {
	said := p.stderr.lastWords()
	if strings.HasPrefix(said, errorPrefix) && p.cmd.ProcessState.Exited() {
		return input.Errorf(file, 0, "%s refused the scenario%s", p.name, quote(said))
	}
	return fmt.Errorf("%s ended before the run did (%v)%s", p.name, p.cmd.ProcessState, quote(said))
}

func quote(said string) string {
	if said == "" {
		return ", and said nothing"
	}
	return ", and said:\n  " + strings.ReplaceAll(said, "\n", "\n  ")
}

// Netconvert runs SUMO's network converter on behalf of a configuration file.
func Netconvert(ctx context.Context, config string, arguments ...string) error {
	p, err := startProcess("netconvert", arguments)
	if err != nil {
		return err
	}
	defer p.kill()
	if !p.await(ctx, 0) {
		return ctx.Err()
	}
	if p.status != nil {
		return p.failure(config)
	}
	return nil
}

const errorPrefix = "Error: "

// A transcript keeps the beginning and the end of what a process writes.
type transcript struct {
	lock       sync.Mutex
	head, tail []byte
}

func (t *transcript) Write(text []byte) (int, error) {
	const headSize, tailSize = 1 << 20, 16 << 10
	t.lock.Lock()
	defer t.lock.Unlock()
	t.head = append(t.head, text[:min(len(text), headSize-len(t.head))]...)
	if t.tail = append(t.tail, text...); len(t.tail) > 2*tailSize {
		t.tail = append(t.tail[:0], t.tail[len(t.tail)-tailSize:]...)
	}
	return len(text), nil
}

// lastWords returns the lines from the first error on or, without one, the last few.
func (t *transcript) lastWords() string {
	const mostLines = 8
	t.lock.Lock()
	defer t.lock.Unlock()
	lines := strings.FieldsFunc(string(t.tail), func(r rune) bool { return r == '\n' || r == '\r' })
	for i, line := range lines {
		if strings.HasPrefix(line, errorPrefix) {
			return strings.Join(lines[i:min(len(lines), i+mostLines)], "\n")
		}
	}
	return strings.Join(lines[max(0, len(lines)-mostLines):], "\n")
}
