package program

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vanemu/vanemu/internal/processgroup"
)

const (
	maxLineBytes = 64 << 20
	// grace is how long a program that has closed its output, or was asked to stop, has to say why.
	grace = time.Second
)

var (
	errLongLine = fmt.Errorf("a line of over %d MB", maxLineBytes>>20)
	errTimeout  = errors.New("no answer")
)

// A process is a running command, and all that it has started, with a pipe each way.
type process struct {
	command       *exec.Cmd
	input, output *os.File
	reader        *bufio.Reader
	line          []byte
	log           logTail

	// waits counts the starts and the ends of waiting for the program, so it is odd during one.
	waits    atomic.Uint64
	timedOut atomic.Bool
	// exited is closed once the command has ended, with exitErr.
	exited  chan struct{}
	exitErr error
}

func startProcess(ctx context.Context, command string, timeout time.Duration, log io.Writer) (*process, error) {
	p := &process{command: shell(command), exited: make(chan struct{}), log: logTail{also: log}}
	stdin, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer stdin.Close()
	output, stdout, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, input.Close())
	}
	defer stdout.Close()
	p.input, p.output, p.reader = input, output, bufio.NewReaderSize(output, 1<<16)
	p.command.Stdin, p.command.Stdout, p.command.Stderr, p.command.WaitDelay = stdin, stdout, &p.log, grace
	// Python orders a set of strings by a hash that is otherwise seeded anew in each process.
	// VANEMU_PROGRAM tells the Python helper to guard standard output as soon as it is imported.
	p.command.Env = append([]string{"PYTHONHASHSEED=0", "VANEMU_PROGRAM=1"}, os.Environ()...)
	if err := p.command.Start(); err != nil {
		return nil, errors.Join(err, input.Close(), output.Close())
	}
	processgroup.Tether(p.command.Process)
	go p.reap()
	go p.watch(ctx, timeout)
	return p, nil
}

func (p *process) reap() {
	// ErrWaitDelay means that it ended well, and left a child behind.
	if err := p.command.Wait(); !errors.Is(err, exec.ErrWaitDelay) {
		p.exitErr = err
	}
	processgroup.Kill(p.command.Process)
	close(p.exited)
}

// watch ends the process when ctx ends, or when one wait lasts for the timeout. It counts ticks and not time, so
// that a run that the user suspends for a while goes on afterwards.
func (p *process) watch(ctx context.Context, timeout time.Duration) {
	const ticksPerTimeout = 10
	ticker := time.NewTicker(timeout / ticksPerTimeout)
	defer ticker.Stop()
	for seen, ticks := uint64(0), 0; ticks < ticksPerTimeout; {
		select {
		case <-ctx.Done():
			p.stop()
			return
		case <-p.exited:
			// A process that has left its group may still hold the pipe.
			_ = p.output.SetReadDeadline(time.Now().Add(max(timeout, grace)))
			_ = p.input.SetWriteDeadline(time.Now())
			return
		case <-ticker.C:
		}
		if waits := p.waits.Load(); waits == seen && waits%2 == 1 {
			ticks++
		} else {
			seen, ticks = waits, 0
		}
	}
	p.timedOut.Store(true)
	processgroup.Terminate(p.command.Process)
	p.exitsWithin(grace)
	p.stop()
}

// await runs talk, which writes and reads lines, under the timeout.
func (p *process) await(talk func() error) error {
	p.waits.Add(1)
	err := talk()
	p.waits.Add(1)
	if p.timedOut.Load() {
		return errors.Join(errTimeout, err)
	}
	return err
}

// writeLine has no error: a program that has gone is found out by the read that follows, after its last words.
func (p *process) writeLine(line []byte) { _, _ = p.input.Write(line) }

// readLine returns a line that is valid until the next call, or io.EOF if the output has ended.
func (p *process) readLine() ([]byte, error) {
	p.line = p.line[:0]
	for {
		part, err := p.reader.ReadSlice('\n')
		p.line = append(p.line, part...)
		switch {
		case len(p.line) > maxLineBytes:
			return nil, errLongLine
		case errors.Is(err, bufio.ErrBufferFull):
		case len(p.line) == 0:
			return nil, io.EOF
		default:
			return p.line, nil
		}
	}
}

func (p *process) exitsWithin(wait time.Duration) bool {
	select {
	case <-p.exited:
		return true
	case <-time.After(wait):
		return false
	}
}

// stop leaves nothing running. It may be called more than once, from any goroutine.
func (p *process) stop() {
	select {
	case <-p.exited:
	default:
		processgroup.Kill(p.command.Process)
		<-p.exited
	}
	_, _ = p.input.Close(), p.output.Close() // all that matters has been read
}

// A logTail keeps the end of a program's error output.
type logTail struct {
	lock sync.Mutex
	text []byte
	cut  bool
	also io.Writer
}

func (t *logTail) Write(data []byte) (int, error) {
	const keptBytes = 4000
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.text = append(t.text, data...); len(t.text) > keptBytes {
		t.text, t.cut = t.text[len(t.text)-keptBytes:], true
	}
	if t.also != nil {
		_, _ = t.also.Write(data) // a closed terminal is no reason to stop the program
	}
	return len(data), nil
}

func (t *logTail) String() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	text := strings.TrimSpace(strings.ToValidUTF8(string(t.text), "?"))
	if t.cut {
		return "..." + text
	}
	return text
}
