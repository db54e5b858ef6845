// Package grid describes a sweep: its scenario table, its axes and their points.
package grid

import (
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/keys"
)

// The ways in which a sweep gets its results.
const (
	Run        = "run"
	Exact      = "exact"
	ExactOrRun = "exact-or-run"
)

// A Study is the scenario table [sweep].
type Study struct {
	Vary     []string          `json:"vary" key:"vary" doc:"The axes of the grid, each as after --vary: \"KEY=A,B,C\" or \"KEY=FROM:TO:STEP\". The first is the charts' x axis."`
	Seeds    *int              `json:"seeds" key:"seeds" min:"1" max:"1000000" default:"5, or 1 if exact" doc:"Seeds at each point, counted up from the scenario's seed."`
	Method   string            `json:"method" key:"method" oneof:"run exact exact-or-run" doc:"Whether to run each point or analyse it exactly; exact-or-run runs only the points past the analysis's reach."`
	Measures []string          `json:"measures" key:"measures" default:"the main results that vary" doc:"The dotted names of the results to chart."`
	Together bool              `json:"together" key:"together" doc:"Draw all the measures in one chart."`
	LogY     bool              `json:"log_y" key:"log_y" doc:"Give the charts a logarithmic y axis."`
	Title    string            `json:"title" key:"title" doc:"The charts' title."`
	YLabel   string            `json:"y_label" key:"y_label" default:"the measure's label" doc:"The y axis's label."`
	Labels   map[string]string `json:"labels" key:"labels" default:"made from the name" doc:"Labels for varied keys and measures, by their dotted names in quotes."`
}

// SetDefaults is called before a table is decoded.
func (s *Study) SetDefaults() { s.Method = Run }

// Check is called after a table is decoded.
func (s *Study) Check() error {
	for i, text := range s.Vary {
		if _, err := ParseAxis(text); err != nil {
			return keys.Errorf("vary."+strconv.Itoa(i), "%v", err)
		}
	}
	return nil
}

// SeedCount returns the number of seeds at each point.
func (s *Study) SeedCount() int {
	switch {
	case s.Seeds != nil:
		return *s.Seeds
	case s.Method == Exact:
		return 1
	}
	return 5
}

// IdleFor reports whether a warning says that a key has no effect with the present value of one that is varied.
// Each of those is a KEY, or an axis.
func IdleFor(warning string, varied []string) bool {
	return slices.ContainsFunc(varied, func(axis string) bool {
		key, _, _ := strings.Cut(axis, "=")
		cause := " no effect with " + strings.ToLower(strings.TrimSpace(key))
		return strings.Contains(warning, cause+" = ") || strings.Contains(warning, cause+".model = ")
	})
}
