package scenarios

import (
	"context"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/scenarios/internal/comparison"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/scenariofile"
	"github.com/vanemu/vanemu/scenarios/internal/summary"
)

// alternatives returns the scenario with each value of the comparison.
func (s *Scenario) alternatives(ctx context.Context, options Options) ([]*Scenario, error) {
	c := s.checked.Compare
	if c == nil {
		return nil, nil
	}
	var alternatives []*Scenario
	for i, value := range c.Values {
		alternative, err := s.With(c.Key+"="+scenariofile.Text(value), "compare.values=[]")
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

// compare runs the alternatives, and adds them to the result.
func (r *run) compare(ctx context.Context, alternatives []*Scenario, result *Result) error {
	if len(alternatives) == 0 {
		return nil
	}
	s, c := r.scenario, r.doc.Compare
	var runs []comparison.Column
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
		runs = append(runs, c.Column(i, other.Number))
	}
	// The names are known only now, and a misspelt one must not cost the runs.
	if err := names.Check(c.Measures); err != nil {
		r.sim.Warnf("%v", s.source.Locate(keys.Errorf("compare.measures", "%v", err)))
	}
	return result.add(emu.Section{Name: "compare", Findings: c.Findings(runs)})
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
