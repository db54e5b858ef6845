package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vanemu/vanemu/emu"
)

const (
	// Work that is over within quietFor shows no bar.
	quietFor    = 500 * time.Millisecond
	redrawEvery = 100 * time.Millisecond
)

// A progressBar shows the time left, on standard error if that is a terminal. Any goroutine may set it.
type progressBar struct {
	mutex    sync.Mutex
	terminal io.Writer
	columns  int
	now      func() time.Time

	label          string
	done, total    int64
	began, drawnAt time.Time
	// shown is the length of the line on the terminal.
	shown int
}

func newProgressBar(command *cobra.Command, label string) *progressBar {
	p := &progressBar{label: label, now: time.Now, began: time.Now(), columns: 80}
	if file, ok := command.ErrOrStderr().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
		if columns, _, err := term.GetSize(int(file.Fd())); err == nil && columns > 0 {
			p.columns = columns
		}
	}
	return p
}

// set says how far the work is. With a total of 0, the bar shows only the time taken.
func (p *progressBar) set(done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.total = done, total
	p.redraw()
}

// stage is set for work in several parts. A new label starts the bar afresh.
func (p *progressBar) stage(label string, done, total int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if label != p.label {
		p.label, p.began = label, p.now()
	}
	p.done, p.total = done, total
	p.redraw()
}

// ofRun returns what shows a run's clock under a label.
func (p *progressBar) ofRun(label string) func(done, total emu.Time) {
	return func(done, total emu.Time) { p.stage(label, done.Milliseconds(), total.Milliseconds()) }
}

func (p *progressBar) redraw() {
	if p.terminal == nil {
		return
	}
	now := p.now()
	if now.Sub(p.drawnAt) >= redrawEvery && (p.shown > 0 || now.Sub(p.began) >= quietFor) {
		p.drawnAt = now
		p.show(p.line(now.Sub(p.began)))
	}
}

func (p *progressBar) line(taken time.Duration) string {
	const cells = 24
	state := fmt.Sprintf(" %v", taken.Round(time.Second))
	if p.total > 0 && p.done > 0 {
		share := min(float64(p.done)/float64(p.total), 1)
		left := time.Duration(min(float64(taken)*(1-share)/share, float64(1000*time.Hour)))
		state = fmt.Sprintf(" %3d%% [%-*s] %v left", int(100*share), cells, strings.Repeat("=", int(cells*share)), left.Round(time.Second))
	}
	// A line that wraps cannot be redrawn, so the label gives way first.
	label := []rune(p.label)
	line := []rune(string(label[:min(len(label), max(0, p.columns-1-len(state)))]) + state)
	return string(line[:min(len(line), p.columns-1)])
}

// show overwrites with blanks, which every terminal understands.
func (p *progressBar) show(line string) {
	text := fmt.Sprintf("\r%-*s\r", p.shown, line)
	p.shown = len([]rune(line))
	// A bar that cannot be drawn is no reason to stop the work.
	_, _ = io.WriteString(p.terminal, text)
}

// above returns warn, made to take the bar's line. The bar comes back on the next.
func (p *progressBar) above(warn func(string)) func(string) {
	return func(message string) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.erase()
		warn(message)
	}
}

func (p *progressBar) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
}

func (p *progressBar) erase() {
	if p.shown > 0 {
		p.show("")
	}
}

// await runs work that may not watch the context. It keeps the bar's clock going, clears the bar at the end, and
// returns as soon as the context is cancelled. The work is then abandoned, so it must have no files to remove.
func await[T any](ctx context.Context, bar *progressBar, work func() (T, error)) (T, error) {
	var result, none T
	finished := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		finished <- err
	}()
	ticker := time.NewTicker(redrawEvery)
	defer ticker.Stop()
	for {
		select {
		case err := <-finished:
			bar.clear()
			return result, err
		case <-ctx.Done():
			bar.mutex.Lock()
			bar.erase()
			bar.terminal = nil
			bar.mutex.Unlock()
			return none, ctx.Err()
		case <-ticker.C:
			bar.mutex.Lock()
			bar.redraw()
			bar.mutex.Unlock()
		}
	}
}
