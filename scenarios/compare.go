package scenarios

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/source"
	"github.com/vanemu/vanemu/scenarios/internal/summary"
)

type comparison struct {
	Key      string   `key:"key" default:"required" doc:"The dotted key that differs, such as mobility.control."`
	Values   []any    `key:"values" doc:"Its values, one a column. All run with the same seed, so the arrivals are the same."`
	Measures []string `key:"measures" default:"required" doc:"The dotted names of the results to print, one a row."`
}

func (c *comparison) Check() error {
	if len(c.Values) > 0 && (c.Key == "" || len(c.Measures) == 0) {
		return keys.Errorf("", "needs a key, its values, and the measures to print")
	}
	return nil
}

// alternatives returns the scenario with each value of the comparison.
func (s *Scenario) alternatives(ctx context.Context, options Options) ([]*Scenario, error) {
	c := s.checked.Compare
	if c == nil {
		return nil, nil
	}
	var alternatives []*Scenario
	for i, value := range c.Values {
		alternative, err := s.With(c.Key+"="+source.Text(value), "compare.values=[]")
		if err == nil {
			err = alternative.Check(ctx, options.forAlternative())
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, s.source.Locate(keys.Errorf("compare.values."+strconv.Itoa(i), "%v", err))
		}
		alternatives = append(alternatives, alternative)
	}
	return alternatives, nil
}

// forAlternative keeps what a compared run needs. It writes no file, and gives no warning.
func (o Options) forAlternative() Options {
	return Options{Cores: o.Cores, Program: o.Program, Realtime: o.Realtime}
}

type comparedRun struct {
	Value   any                 `json:"value"`
	Results map[string]*float64 `json:"results"`
}

// compare runs the alternatives, and adds them to the result.
func (r *run) compare(ctx context.Context, alternatives []*Scenario, result *Result) error {
	if len(alternatives) == 0 {
		return nil
	}
	s, c := r.scenario, r.doc.Compare
	var runs []comparedRun
	var names summary.Names
	for i, alternative := range alternatives {
		other := result
		if !alternative.sameAs(s) {
			var err error
			if other, err = alternative.Run(ctx, r.options.forAlternative()); err != nil {
				return err
			}
		}
		names.Add(other.values.Scalars())
		run := comparedRun{c.Values[i], map[string]*float64{}}
		for _, measure := range c.Measures {
			run.Results[measure] = nil
			if x, measured := other.Number(measure); measured {
				run.Results[measure] = &x
			}
		}
		runs = append(runs, run)
	}
	// The names are known only now, and a misspelt one must not cost the runs.
	if err := names.Check(c.Measures); err != nil {
		r.sim.Warnf("%v", s.source.Locate(keys.Errorf("compare.measures", "%v", err)))
	}
	return result.add(emu.Section{Name: "compare", Findings: c.findings(runs)})
}

// sameAs reports whether an alternative is the scenario itself, which has already run.
func (s *Scenario) sameAs(original *Scenario) bool {
	plain, err := original.With("compare.values=[]")
	if err != nil {
		return false
	}
	own, err := s.TOML(folder.PathFrom(""))
	other, otherErr := plain.TOML(folder.PathFrom(""))
	return err == nil && otherErr == nil && own == other
}

func (c *comparison) findings(runs []comparedRun) emu.Findings {
	table := emu.Table{Name: "compare", Columns: append([]string{c.Key}, c.Measures...)}
	rows := make([]string, len(table.Columns))
	copy(rows, table.Columns)
	for _, run := range runs {
		heading := grid.Plain(source.Text(run.Value))
		cells := []any{heading}
		rows[0] += "\t" + heading
		for i, measure := range c.Measures {
			cells = append(cells, run.Results[measure])
			rows[i+1] += "\t" + summary.Roughly(*cmp.Or(run.Results[measure], new(math.NaN())), 3)
		}
		table.Rows = append(table.Rows, cells)
	}
	return emu.Findings{
		Values: map[string]any{"key": c.Key, "runs": runs},
		Lines:  strings.Split(words.Align(strings.Join(rows, "\n")), "\n"),
		Tables: []emu.Table{table},
	}
}
