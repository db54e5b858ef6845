package traces

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/internal/tracks"
)

// MarshalJSON encodes the counts, the positions, and what was skipped.
func (r *Report) MarshalJSON() ([]byte, error) { return json.Marshal(r.values) }

// String returns a few lines on each file, and the positions if a time was given.
func (r *Report) String() string {
	var text reportText
	v := r.values
	if v.Trace != nil {
		text.trace(v)
	}
	inFiles := 0
	for _, m := range v.Maps {
		text.layer(m)
		inFiles += m.layer.Buildings
	}
	if v.Buildings > inFiles {
		fmt.Fprintf(&text, "Buildings in the scenario itself: %d\n", v.Buildings-inFiles)
	}
	if v.At != nil {
		fmt.Fprintf(&text, "Vehicles at %s s: %d\n", number(*v.At), len(v.Positions))
		for _, name := range slices.SortedFunc(maps.Keys(v.Positions), tracks.ShortestFirst) {
			text.row(name, "%.2f, %.2f", v.Positions[name][0], v.Positions[name][1])
		}
	}
	return text.String()
}

type reportText struct{ strings.Builder }

func (t *reportText) row(label, format string, args ...any) {
	fmt.Fprintf(t, "  %-11s %s\n", printable(label), printable(fmt.Sprintf(format, args...)))
}

// list writes a row for each of the first few items, with the label on the first.
func (t *reportText) list(label string, items []string) {
	const most = 12
	if len(items) > most {
		items = append(items[:most-1:most-1], words.More(len(items)-most+1)+", which --json lists")
	}
	for _, item := range items {
		t.row(label, "%s", item)
		label = ""
	}
}

func (t *reportText) trace(v reportValues) {
	trace := v.Trace
	fmt.Fprintf(t, "%s: %s\n", trace.File, trace.Kind)
	t.row("vehicles", "%d, in %d samples", v.Vehicles, trace.Samples)
	if v.Start != nil {
		every := ""
		if trace.Interval != nil {
			every = ", every " + number(*trace.Interval) + " s"
		}
		t.row("time", "%s to %s s%s", number(*v.Start), number(*v.End), every)
		t.area(trace.Bounds, trace.Unit)
	}
	if trace.Gaps+trace.Jumps > 0 {
		t.row("breaks", "gaps: %d, jumps: %d", trace.Gaps, trace.Jumps)
	}
	var types []string
	for _, name := range slices.Sorted(maps.Keys(trace.Types)) {
		of := trace.Types[name]
		types = append(types, fmt.Sprintf("%s: %d, of %.3g x %.3g x %.3g m", name, of.Vehicles, of.Length, of.Width, of.Height))
	}
	t.list("types", types)
	if len(trace.Recordings) > 1 {
		t.list("recordings", trace.Recordings)
	}
	t.list("skipped", counts(trace.skipped))
}

func (t *reportText) layer(m layerValues) {
	fmt.Fprintf(t, "%s: %s\n", m.File, m.Kind)
	layer := m.layer
	if layer.Buildings > 0 || layer.Lanes == 0 {
		t.row("buildings", "%d", layer.Buildings)
		t.row("courtyards", "%d", layer.Courtyards)
	}
	if layer.Lanes > 0 {
		t.row("lanes", "%d", layer.Lanes)
		t.row("junctions", "%d of three or more roads", layer.Junctions)
	}
	if m.layer.InDegrees {
		t.area(m.Bounds, "degrees")
	} else {
		t.area(m.Bounds, "m")
	}
	t.list("types read", counts(m.Types))
	t.list("skipped", counts(m.layer.Skipped))
}

func (t *reportText) area(bounds *[4]float64, unit string) {
	if bounds == nil {
		return
	}
	box := geom.Bounds(geom.Point{X: bounds[0], Y: bounds[1]}, geom.Point{X: bounds[2], Y: bounds[3]})
	if unit == "m" {
		t.row("area", "%s m", describeBox(box))
	} else {
		t.row("area", "%s m, from %s", describeBox(box), unit)
	}
}

// counts lists the commonest first.
func counts(of map[string]int) []string {
	names := slices.SortedFunc(maps.Keys(of), func(a, b string) int { return cmp.Or(of[b]-of[a], strings.Compare(a, b)) })
	for i, name := range names {
		names[i] = fmt.Sprintf("%s: %d", name, of[name])
	}
	return names
}

func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// printable keeps a file's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
