package sweep

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
)

// units are the endings of names, longer ones first.
var units = [][2]string{
	{"_per_minute", "per minute"}, {"_per_km", "per km"}, {"_per_s", "per s"}, {"_per_m", "per m"}, {"_vph", "vehicles/h"},
	{"_mps2", "m/s²"}, {"_mps", "m/s"}, {"_mbps", "Mb/s"}, {"_kmh", "km/h"}, {"_dbm", "dBm"}, {"_db", "dB"},
	{"_ghz", "GHz"}, {"_deg", "°"}, {"_ms", "ms"}, {"_m", "m"}, {"_s", "s"},
}

func splitUnit(name string) (bare, unit string) {
	for _, u := range units {
		if bare, found := strings.CutSuffix(name, u[0]); found {
			return bare, u[1]
		}
	}
	return name, ""
}

var separators = strings.NewReplacer("_", " ", ".", " ")

// label turns "traffic.mean_delay_s" into "traffic mean delay (s)", unless the study has its own.
func (s *store) label(name string) string {
	if own := s.Study.Labels[name]; own != "" {
		return own
	}
	bare, unit := splitUnit(strings.TrimPrefix(strings.TrimPrefix(name, "protocols."), "mobility."))
	if bare = separators.Replace(bare); unit != "" {
		return bare + " (" + unit + ")"
	}
	return bare
}

// legend names a point's values on some axes. A word speaks for itself; a number needs its key.
func (s *store) legend(values []string, from, to int) string {
	var parts []string
	for i := from; i < to; i++ {
		key, value := s.axes[i].Key, grid.Plain(values[i])
		_, notBool := strconv.ParseBool(value)
		if numbers, _ := s.axes[i].Numbers(); numbers != nil || notBool == nil || strings.HasPrefix(value, "[") {
			if s.Study.Labels[key] == "" {
				key = key[strings.LastIndex(key, ".")+1:]
			}
			value = s.label(key) + " = " + value
		}
		parts = append(parts, value)
	}
	return strings.Join(parts, ", ")
}

// headlines are charted first when the user names no measure.
var headlines = regexp.MustCompile(`^(protocols\.\w+\.(perfect|complete|accuracy|unsafe|agree|abort|multi_leader_s|messages|[^.]+\.mean)` +
	`|traffic\.(mean_delay_s|conflicts)|radio\.(delivery_ratio|busy_ratio))$`)

// measuresToChart returns those named or else a few that differ between points, the protocols' before the others.
func (t *table) measuresToChart(named []string) ([]string, error) {
	const mostCharts = 6
	if len(named) > 0 {
		if err := t.names.Check(named); err != nil {
			return nil, input.Errorf("", 0, "the runs and tables are kept, but %v", err)
		}
		return named, nil
	}
	rank := func(name string) int {
		rank := 0
		for _, falls := range []bool{!t.varies(name), !headlines.MatchString(name), !strings.HasPrefix(name, "protocols."), strings.HasPrefix(name, "radio.")} {
			if rank *= 2; falls {
				rank++
			}
		}
		return rank
	}
	first := t.comparedMeasures()
	names := slices.DeleteFunc(slices.Clone(t.names.All), func(name string) bool {
		return !strings.Contains(name, ".") || !t.measured(name) || slices.Contains(first, name)
	})
	slices.SortStableFunc(names, func(a, b string) int { return rank(a) - rank(b) })
	return append(first, names[:min(len(names), mostCharts)]...), nil
}

func (t *table) measured(name string) bool {
	return slices.ContainsFunc(t.points, func(estimates map[string]estimate) bool { return estimates[name].n > 0 })
}

// varies reports whether a result differs between the points or, if there is only one, between its seeds.
func (t *table) varies(name string) bool {
	if e := t.points[0][name]; len(t.points) == 1 {
		return e.least != e.most
	}
	return slices.ContainsFunc(t.points, func(estimates map[string]estimate) bool { return estimates[name].mean != t.points[0][name].mean })
}
