package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/summary"
	"github.com/vanemu/vanemu/traces/export"
)

// An estimate is a measure's mean over seeds, with Student's 95% interval. What n does not allow is NaN.
type estimate struct {
	n                   int
	mean, sd, low, high float64
	// least and most are the extreme samples.
	least, most float64
}

func estimateOf(samples []float64) estimate {
	nan := math.NaN()
	e := estimate{len(samples), nan, nan, nan, nan, nan, nan}
	if e.n == 0 {
		return e
	}
	e.least, e.most = slices.Min(samples), slices.Max(samples)
	// Equal samples give their own value, free of rounding.
	if e.mean, e.sd = e.least, 0; e.least != e.most {
		e.mean, e.sd = stat.MeanStdDev(samples, nil)
	}
	if e.n == 1 {
		e.sd = nan
		return e
	}
	half := distuv.StudentsT{Sigma: 1, Nu: float64(e.n - 1)}.Quantile(0.975) * e.sd / math.Sqrt(float64(e.n))
	e.low, e.high = e.mean-half, e.mean+half
	return e
}

// A table has the estimates of a sweep, by point in the grid's order and by measure.
type table struct {
	names  summary.Names
	points []map[string]estimate
}

func (t *table) at(point int, measure string) estimate {
	if e, measured := t.points[point][measure]; measured {
		return e
	}
	return estimateOf(nil)
}

// eachRun calls f with the scalars of each run that a point has.
func (s *store) eachRun(values []string, f func(job, []summary.Scalar)) error {
	for _, j := range s.jobsAt(values) {
		var result summary.Object
		if found, err := s.readRun(j, func(data []byte) error { return json.Unmarshal(data, &result) }); err != nil {
			return err
		} else if found {
			f(j, slices.DeleteFunc(result.Scalars(), func(scalar summary.Scalar) bool { return scalar.Name == "seed" }))
		}
	}
	return nil
}

// tabulate writes runs.csv and points.csv. It reads the runs twice, so as to hold only one point's at a time.
func (s *store) tabulate(draft *folder.Draft) (*table, error) {
	t := &table{}
	for _, values := range s.grid {
		if err := s.eachRun(values, func(_ job, scalars []summary.Scalar) { t.names.Add(scalars) }); err != nil {
			return nil, err
		}
	}
	if err := s.writeRuns(draft, t); err != nil {
		return nil, err
	}
	return t, s.writeEstimates(draft, t)
}

func (s *store) writeCSV(draft *folder.Draft, name string, columns []string, rows func(*export.CSV) error) error {
	file, err := output.Create(draft.Path(name))
	if err != nil {
		return err
	}
	defer file.Discard()
	csv := export.NewCSV(file, append(s.keys(), columns...)...)
	if err := errors.Join(rows(csv), csv.Flush()); err != nil {
		return err
	}
	return file.Commit()
}

func cellsOf(values []string) []any {
	cells := make([]any, len(values))
	for i, value := range values {
		cells[i] = grid.Plain(value)
	}
	return cells
}

// writeRuns also fills in the table's points.
func (s *store) writeRuns(draft *folder.Draft, t *table) error {
	columns := []string{"seed"}
	for _, name := range t.names.All {
		if slices.Contains(s.keys(), name) {
			name = "result." + name
		}
		columns = append(columns, name)
	}
	absent := absentValues(t.names.All)
	return s.writeCSV(draft, runsTable, columns, func(csv *export.CSV) error {
		for _, values := range s.grid {
			samples := map[string][]float64{}
			if err := s.eachRun(values, func(j job, scalars []summary.Scalar) {
				row, byName := append(cellsOf(values), j.Seed), maps.Clone(absent)
				for _, scalar := range scalars {
					byName[scalar.Name] = scalar
				}
				for _, name := range t.names.All {
					row = append(row, byName[name].Value)
					if x, isNumber := byName[name].Number(); isNumber && name != "format" {
						samples[name] = append(samples[name], x)
					}
				}
				csv.Row(row...)
			}); err != nil {
				return err
			}
			estimates := map[string]estimate{}
			for name, xs := range samples {
				estimates[name] = estimateOf(xs)
			}
			t.points = append(t.points, estimates)
		}
		return nil
	})
}

// absentValues has what a run means by leaving a result out. A protocol's measure that it never reported has a count
// of 0; without that, the mean count would be that of the runs which had some.
func absentValues(names []string) map[string]summary.Scalar {
	absent := map[string]summary.Scalar{}
	for _, name := range names {
		if measure, isQuantile := strings.CutSuffix(name, ".p05"); isQuantile && strings.HasPrefix(name, "protocols.") {
			absent[measure+".count"] = summary.Scalar{Value: json.Number("0")}
		}
	}
	return absent
}

func (s *store) writeEstimates(draft *folder.Draft, t *table) error {
	return s.writeCSV(draft, pointsTable, []string{"measure", "n", "mean", "sd", "ci95_low", "ci95_high"}, func(csv *export.CSV) error {
		for point, values := range s.grid {
			for _, name := range t.names.All {
				if e := t.at(point, name); e.n > 0 {
					csv.Row(append(cellsOf(values), name, e.n, e.mean, e.sd, e.low, e.high)...)
				}
			}
		}
		return nil
	})
}

// printMeans returns the first measures at each point, if they fit on a screen.
func (s *store) printMeans(t *table, measures []string) string {
	const mostPoints, mostMeasures = 30, 4
	if len(s.grid) > mostPoints || len(measures) == 0 {
		return ""
	}
	measures = measures[:min(len(measures), mostMeasures)]
	header := strings.Join(append(s.keys(), measures...), "\t")
	lines := "  " + strings.ReplaceAll(header, "protocols.", "") + "\n"
	for point, values := range s.grid {
		cells := slices.Clone(values)
		for _, measure := range measures {
			cells = append(cells, t.at(point, measure).String())
		}
		lines += "  " + strings.Join(cells, "\t") + "\n"
	}
	return words.Align(lines)
}

func (e estimate) String() string {
	if e.n < 2 {
		return summary.Roughly(e.mean, 4)
	}
	return fmt.Sprintf("%s ± %s", summary.Roughly(e.mean, 4), summary.Roughly(e.high-e.mean, 2))
}
