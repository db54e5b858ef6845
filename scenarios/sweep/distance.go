package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/traces/export"
	"github.com/vanemu/vanemu/viz/chart"
)

// A linkClass is a row's part of the receptions: all of them, or those of one sight.
type linkClass struct {
	name, label string
	counts      func(*linkstats.Bin) (offered, delivered int64)
}

const allLinks = "all"

func linkClasses() []linkClass {
	classes := []linkClass{{allLinks, "all links", func(b *linkstats.Bin) (int64, int64) { return b.Offered, b.Delivered }}}
	for _, sight := range linkstats.Sights {
		classes = append(classes, linkClass{sight.String(), sight.Label(), func(b *linkstats.Bin) (int64, int64) { return b.Of(sight) }})
	}
	return classes
}

// timeliness names the measures that a bin has for all its links together.
var timeliness = []struct {
	name string
	of   func(*linkstats.Bin) *float64
}{
	{"mean_irt_s", func(b *linkstats.Bin) *float64 { return b.MeanIRT }},
	{"p95_irt_s", func(b *linkstats.Bin) *float64 { return b.P95IRT }},
	{"mean_aoi_s", func(b *linkstats.Bin) *float64 { return b.MeanAoI }},
	{"awareness_ratio", func(b *linkstats.Bin) *float64 { return b.Awareness }},
}

// A band is one range of distance at one point, with each seed's bin.
type band []*linkstats.Bin

// A delivery is the packet delivery ratio of one class of links in a band.
type delivery struct {
	offered, delivered int64
	estimate
}

// deliveryIn pools the seeds: R = Σd/Σo. The receptions of one run are not independent, so the interval comes from the
// spread between seeds, as for any ratio estimator: it is Student's, over the values R + (d - R·o)/mean(o).
func deliveryIn(seeds band, class linkClass) (d delivery) {
	seeds = slices.DeleteFunc(slices.Clone(seeds), func(bin *linkstats.Bin) bool {
		offered, delivered := class.counts(bin)
		d.offered, d.delivered = d.offered+offered, d.delivered+delivered
		return offered == 0
	})
	ratio, values := float64(d.delivered)/float64(d.offered), make([]float64, len(seeds))
	for i, bin := range seeds {
		offered, delivered := class.counts(bin)
		values[i] = ratio + (float64(delivered)-ratio*float64(offered))*float64(len(seeds))/float64(d.offered)
	}
	d.estimate = estimateOf(values)
	d.mean = ratio
	return d
}

// bandsAt returns a point's bands, nearest first.
func (s *store) bandsAt(values []string) ([]band, error) {
	byStart := map[int64]band{}
	for _, j := range s.jobsAt(values) {
		var run struct {
			Radio struct {
				ByDistance []*linkstats.Bin `json:"by_distance"`
			} `json:"radio"`
		}
		if _, err := s.readRun(j, func(data []byte) error { return json.Unmarshal(data, &run) }); err != nil {
			return nil, err
		}
		for _, bin := range run.Radio.ByDistance {
			if bin != nil {
				byStart[bin.From] = append(byStart[bin.From], bin)
			}
		}
	}
	return slices.SortedFunc(maps.Values(byStart), func(a, b band) int { return cmp.Compare(a[0].From, b[0].From) }), nil
}

// curves has, for each class of links by name, the line of each point that is charted. An empty line has no receptions.
type curves map[string][]chart.Series

// mostCurvePanels is the number of charts of one class of links past which only the table can help.
const mostCurvePanels = 6

// writeByDistance writes by_distance.csv.
func (s *store) writeByDistance(draft *folder.Draft) (curves, error) {
	columns := []string{"sight", "from_m", "to_m", "n", "offered", "delivered", "delivery_ratio", "sd", "ci95_low", "ci95_high"}
	for _, measure := range timeliness {
		columns = append(columns, measure.name, measure.name+"_ci95_low", measure.name+"_ci95_high")
	}
	lines := curves{}
	return lines, s.writeCSV(draft, distanceTable, columns, func(csv *export.CSV) error {
		for point, values := range s.grid {
			bands, err := s.bandsAt(values)
			if err != nil {
				return err
			}
			for _, class := range linkClasses() {
				line := chart.Series{Name: s.legend(values, 0, len(values))}
				for _, b := range bands {
					d := deliveryIn(b, class)
					if d.n > 0 {
						csv.Row(slices.Concat(cellsOf(values), b.cells(class, d))...)
					}
					line.Points = append(line.Points, chart.Point{X: float64(b[0].From+b[0].To) / 2, Y: d.mean, Low: max(d.low, 0), High: min(d.high, 1)})
				}
				if point < mostCurvePanels*mostSeries && slices.ContainsFunc(line.Points, func(p chart.Point) bool { return !math.IsNaN(p.Y) }) {
					lines[class.name] = append(lines[class.name], line)
				}
			}
		}
		return nil
	})
}

func (b band) cells(class linkClass, d delivery) []any {
	cells := []any{class.name, b[0].From, b[0].To, d.n, d.offered, d.delivered, d.mean, d.sd, d.low, d.high}
	for _, measure := range timeliness {
		var samples []float64
		for _, bin := range b {
			if x := measure.of(bin); x != nil && class.name == allLinks {
				samples = append(samples, *x)
			}
		}
		e := estimateOf(samples)
		cells = append(cells, e.mean, e.low, e.high)
	}
	return cells
}

// deliveryCharts has a chart for each class of links with a line for each point or, if there is only one point,
// one chart with a line for each class. A sight that is the only one would repeat the line of all links.
func (s *store) deliveryCharts(lines curves) (charts []*namedChart) {
	classes := slices.DeleteFunc(linkClasses(), func(class linkClass) bool {
		return lines[class.name] == nil || class.name != allLinks && len(lines) == 2
	})
	add := func(name, title string, series []chart.Series) {
		charts = append(charts, &namedChart{name, chart.Lines{Title: title, XLabel: "distance (m)", YLabel: "packet delivery ratio", Series: withoutTail(series)}})
	}
	const name = "delivery_by_distance"
	if len(s.grid) == 1 && len(classes) > 0 {
		var series []chart.Series
		for _, class := range classes {
			series = append(series, chart.Series{Name: class.label, Points: lines[class.name][0].Points})
		}
		add(name, "", series)
		return charts
	}
	for _, class := range classes {
		for panel, series := range slices.Collect(slices.Chunk(lines[class.name], mostSeries)) {
			file, title := name, ""
			if class.name != allLinks {
				file, title = name+"-"+class.name, class.label
			}
			if panel > 0 {
				file += fmt.Sprintf("-%d", panel+1)
			}
			add(file, title, series)
		}
	}
	return charts
}

// withoutTail cuts the lines off soon after the last distance at which any of them delivers 1%. The radio's horizon
// is often several times further.
func withoutTail(lines []chart.Series) []chart.Series {
	const least, margin = 0.01, 1.25
	reach := 0.0
	for _, line := range lines {
		for _, p := range line.Points {
			if p.Y >= least {
				reach = max(reach, p.X)
			}
		}
	}
	for i, line := range lines {
		if end := slices.IndexFunc(line.Points, func(p chart.Point) bool { return p.X > margin*reach }); end > 0 {
			lines[i].Points = line.Points[:end+1]
		}
	}
	return lines
}
