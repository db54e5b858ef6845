// Package comparison holds the table [compare], and lays out its results.
package comparison

import (
	"cmp"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/scenariofile"
	"github.com/vanemu/vanemu/scenarios/internal/summary"
)

// Settings are the keys of the table.
type Settings struct {
	Key      string   `key:"key" default:"required" doc:"The dotted key that differs, such as mobility.control."`
	Values   []any    `key:"values" doc:"Its values, one a column. All run with the same seed, so the arrivals are the same."`
	Measures []string `key:"measures" default:"required" doc:"The dotted names of the results to print, one a row."`
}

// Check is called after a table is decoded.
func (c *Settings) Check() error {
	if len(c.Values) > 0 && (c.Key == "" || len(c.Measures) == 0) {
		return keys.Errorf("", "needs a key, its values, and the measures to print")
	}
	return nil
}

// A Column is the results with one value of the key.
type Column struct {
	Value   any                 `json:"value"`
	Results map[string]*float64 `json:"results"`
}

// Column picks the measures from the run with the i-th value. One that the run lacks is nil.
func (c *Settings) Column(i int, number func(name string) (float64, bool)) Column {
	column := Column{c.Values[i], map[string]*float64{}}
	for _, measure := range c.Measures {
		column.Results[measure] = nil
		if x, measured := number(measure); measured {
			column.Results[measure] = &x
		}
	}
	return column
}

// Findings sets the runs side by side.
func (c *Settings) Findings(runs []Column) emu.Findings {
	table := emu.Table{Name: "compare", Columns: append([]string{c.Key}, c.Measures...)}
	var rows [][]string
	for _, name := range table.Columns {
		rows = append(rows, []string{name})
	}
	for _, run := range runs {
		heading := grid.Plain(scenariofile.Text(run.Value))
		cells := []any{heading}
		rows[0] = append(rows[0], heading)
		for i, measure := range c.Measures {
			cells = append(cells, run.Results[measure])
			rows[i+1] = append(rows[i+1], summary.Roughly(*cmp.Or(run.Results[measure], new(math.NaN())), 3))
		}
		table.Rows = append(table.Rows, cells)
	}
	return emu.Findings{
		Values: map[string]any{"key": c.Key, "runs": runs},
		Lines:  words.Table(rows),
		Tables: []emu.Table{table},
	}
}
