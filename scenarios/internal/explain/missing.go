package explain

import (
	"fmt"
	"strconv"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// missingEnd says why there is no such link now, if there is none.
func (s *session) missingEnd() error {
	sim, now, timeGiven := s.sim, schema.FormatTime(s.sim.Now()), s.At != nil
	for _, name := range s.Ends {
		_, hasLeft := s.left[name]
		switch v := sim.Named(name); {
		case v == nil && !hasLeft && timeGiven && sim.Now() < sim.Duration:
			return input.Errorf("", 0, "no node named %q has entered the run by %s%s", name, now, s.someNames())
		case v == nil && !hasLeft:
			return input.Errorf("", 0, "no node of the run is named %q%s", name, s.someNames())
		case v != nil && v.Unequipped:
			return input.Errorf("", 0, "%q has no radio", name)
		}
	}
	for _, name := range s.Ends {
		if sim.Named(name) == nil && timeGiven {
			return input.Errorf("", 0, "%q is not in the run at %s: it left at %s", name, now, schema.FormatTime(s.left[name]))
		} else if sim.Named(name) == nil {
			return input.Errorf("", 0, "%q and %q are never in the run at the same time", s.Ends[0], s.Ends[1])
		}
	}
	return nil
}

// someNames shows how the run's nodes are named.
func (s *session) someNames() string {
	const most = 8
	var names []string
	for _, v := range s.sim.Vehicles() {
		names = append(names, strconv.Quote(v.Name))
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("; at %s it has %s", schema.FormatTime(s.sim.Now()), words.List(names, most))
}
