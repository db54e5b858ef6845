package sweep

import (
	"cmp"
	"context"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/viz/chart"
)

const (
	// mostSeries is the number of lines past which the last keys get a chart for each value.
	mostSeries = 8
	// mostPanels is the number of charts of one measure past which only the tables can help.
	mostPanels = 24
)

var chartFormats = []string{"png", "svg", "pdf"}

type namedChart struct {
	name string
	chart.Lines
}

// measureCharts plots each measure against the first varied key.
func (s *store) measureCharts(t *table, measures []string) (charts []*namedChart) {
	if len(s.axes) == 0 || len(measures) == 0 {
		return nil
	}
	if s.Study.Together {
		return s.chartsOf(t, measures)
	}
	for _, measure := range measures {
		charts = append(charts, s.chartsOf(t, []string{measure})...)
	}
	return charts
}

// drawCharts draws each chart in every format, and returns the files.
func (s *store) drawCharts(ctx context.Context, draft *folder.Draft, charts []*namedChart, jobs int) ([]string, error) {
	var files []string
	drawing, _ := errgroup.WithContext(ctx)
	drawing.SetLimit(jobs)
	for _, c := range charts {
		c.Warn = draft.Warn
		name := filepath.Join(chartsDir, unsafeInName.ReplaceAllString(c.name, "_"))
		for slices.Contains(files, s.path(name+".png")) {
			name += "_"
		}
		for _, format := range chartFormats {
			files = append(files, s.path(name+"."+format))
			drawing.Go(func() error { return writeChart(ctx, c.Lines, draft.Path(name+"."+format), format) })
		}
	}
	return files, drawing.Wait()
}

var unsafeInName = regexp.MustCompile(`[^\w.-]+`)

func writeChart(ctx context.Context, c chart.Lines, path, format string) error {
	file, err := output.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := cmp.Or(ctx.Err(), c.Write(file, format)); err != nil {
		return err
	}
	return file.Commit()
}

// chartsOf draws the measures in one chart, or in one for each value of the keys that would make too many lines.
func (s *store) chartsOf(t *table, measures []string) []*namedChart {
	firstPanelAxis, lines := 1, len(measures)
	for ; firstPanelAxis < len(s.axes); firstPanelAxis++ {
		if lines *= len(s.axes[firstPanelAxis].Values); lines > mostSeries && (firstPanelAxis > 1 || len(measures) > 1) {
			break
		}
	}
	xs, _ := s.axes[0].Numbers()
	var charts []*namedChart
	for point, values := range s.grid {
		name := strings.Join(append([]string{chartName(measures)}, values[firstPanelAxis:]...), "-")
		i := slices.IndexFunc(charts, func(c *namedChart) bool { return c.name == name })
		if i < 0 && len(charts) == mostPanels {
			continue
		} else if i < 0 {
			i, charts = len(charts), append(charts, &namedChart{name, s.emptyChart(t, measures, s.legend(values, firstPanelAxis, len(values)))})
		}
		position := point / (len(s.grid) / len(s.axes[0].Values))
		x := float64(position)
		if xs != nil {
			x = xs[position]
		}
		for _, measure := range measures {
			series := s.legend(values, 1, firstPanelAxis)
			if len(measures) > 1 {
				series = strings.TrimSuffix(s.label(measure)+", "+series, ", ")
			}
			charts[i].add(series, t.bandAt(point, measure, x))
		}
	}
	return charts
}

func chartName(measures []string) string {
	if len(measures) > 1 {
		return "measures"
	}
	return measures[0]
}

func (s *store) emptyChart(t *table, measures []string, panel string) chart.Lines {
	c := chart.Lines{
		Title:  strings.Trim(s.Study.Title+": "+panel, ": "),
		XLabel: s.label(s.axes[0].Key),
		YLabel: s.Study.YLabel,
		LogY:   s.Study.LogY,
	}
	if c.YLabel == "" && len(measures) == 1 {
		if c.YLabel = s.label(measures[0]); s.Study.Labels[measures[0]] == "" && t.looksLikeShare(measures[0]) {
			c.YLabel += " (share)"
		}
	}
	c.YLabel = cmp.Or(c.YLabel, "mean")
	xs, areTimes := s.axes[0].Numbers()
	if areTimes && s.Study.Labels[s.axes[0].Key] == "" {
		c.XLabel += " (s)"
	}
	if xs == nil {
		for _, value := range s.axes[0].Values {
			c.Categories = append(c.Categories, grid.Plain(value))
		}
	}
	return c
}

func (c *namedChart) add(series string, point chart.Point) {
	i := slices.IndexFunc(c.Series, func(s chart.Series) bool { return s.Name == series })
	if i < 0 {
		i, c.Series = len(c.Series), append(c.Series, chart.Series{Name: series})
	}
	c.Series[i].Points = append(c.Series[i].Points, point)
}

// bandAt does not draw a band below 0 for samples that never are, nor above 1 for a share.
func (t *table) bandAt(point int, measure string, x float64) chart.Point {
	e := t.at(point, measure)
	band := chart.Point{X: x, Y: e.mean, Low: e.low, High: e.high}
	if e.least >= 0 {
		band.Low = max(band.Low, 0)
	}
	if band.High > 1 && t.looksLikeShare(measure) {
		band.High = 1
	}
	return band
}

// looksLikeShare reports whether a measure has no unit, and takes values from 0 to 1 that are not just counts.
func (t *table) looksLikeShare(measure string) bool {
	fractions := false
	for point := range t.points {
		e := t.at(point, measure)
		if e.least < 0 || e.most > 1 {
			return false
		}
		fractions = fractions || e.least > 0 && e.least < 1 || e.most > 0 && e.most < 1
	}
	_, unit := splitUnit(measure)
	return fractions && unit == ""
}
