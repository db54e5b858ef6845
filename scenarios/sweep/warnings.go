package sweep

import (
	"strings"
	"sync"

	"github.com/vanemu/vanemu/scenarios/internal/grid"
)

// mostWarnings keeps a warning that differs from run to run from flooding the terminal.
const mostWarnings = 20

// warnings passes on each distinct warning of the points once.
type warnings struct {
	to func(message string)
	// varied has the grid's keys, and points its size.
	varied []string
	points int

	lock sync.Mutex
	seen map[string]bool
	// idleAt counts, by key, the points at which a varied key leaves it without effect.
	idleAt map[string]int
}

// ofPoint takes a warning from the check of a point. A key that has an effect at some other point needs none.
func (w *warnings) ofPoint(message string) {
	if grid.IdleFor(message, w.varied) {
		key, _, _ := strings.Cut(message, " ")
		key = strings.TrimSuffix(key, ",")
		w.lock.Lock()
		w.idleAt[key]++
		everywhere := w.idleAt[key] == w.points
		w.lock.Unlock()
		if !everywhere {
			return
		}
	}
	w.once(message)
}

func (w *warnings) ofRun(message string) {
	if !grid.IdleFor(message, w.varied) {
		w.once(message)
	}
}

func (w *warnings) once(message string) {
	w.lock.Lock()
	defer w.lock.Unlock()
	if w.to != nil && !w.seen[message] && len(w.seen) < mostWarnings {
		w.seen[message] = true
		w.to(message)
	}
}

func newWarnings(d design, to func(message string)) *warnings {
	return &warnings{to: to, varied: d.keys(), points: len(d.grid), seen: map[string]bool{}, idleAt: map[string]int{}}
}
