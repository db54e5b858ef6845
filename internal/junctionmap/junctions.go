// Package junctionmap draws a map of the delay at each junction, and of where traffic was unsafe.
package junctionmap

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/junctionstats"
	"github.com/vanemu/vanemu/internal/words"
)

// A junction is one place on the map.
type junction junctionstats.Junction

// A Map is the picture.
type Map struct {
	junctionstats.Report
	Subtitle string
	World    *emu.Map
	// Format is "png", "svg" or "pdf". DPI may be 0, for the usual, and Warn nil.
	Format string
	DPI    float64
	Warn   func(message string)
}

var (
	crashRing   = canvas.Pen{Colour: canvas.Alarm, Width: 3}
	episodeRing = canvas.Pen{Colour: canvas.Caution, Width: 2, Dash: []float64{4, 3}}
	crash       = canvas.Mark{Colour: canvas.Alarm, Shape: canvas.Cross}
)

// Write draws the map.
func (m Map) Write(w io.Writer) error {
	size, err := canvas.Still.Size(0, 0, m.DPI)
	if err != nil {
		return err
	}
	const lowest, highest = 320, 900
	region, width := m.region(), size.Width-2*canvas.Margin
	c := canvas.New(width, min(max(width*region.Size().Y/region.Size().X, lowest), highest), size.Density)
	view := canvas.Fit(region, c.Width, c.Height)
	var legend canvas.Legend
	c.Map(view, m.World, &legend)
	m.draw(c, view, &legend)
	page := canvas.Page("Delay and safety at each junction", m.Subtitle, c, &legend)
	page.WarnOfBoxes(m.Format, m.Warn)
	return page.Write(w, m.Format)
}

func (m Map) region() geom.Rect {
	region := geom.Bounds(m.CollisionsElsewhere...)
	for _, j := range m.Junctions {
		region = region.Include(j.Centre)
	}
	if region.Empty() {
		region = geom.Bounds(geom.Point{})
	}
	const leastMargin = 120
	return region.Grow(max(leastMargin, 0.08*region.Size().Len()))
}

func (j junction) delay() float64 { return *cmp.Or(j.Delay, new(-1.0)) }

func (j junction) unsafe() bool { return j.Conflicts+j.Collisions+j.Episodes > 0 }

func (m Map) draw(c *canvas.Canvas, view canvas.Viewport, legend *canvas.Legend) {
	// The worst come first, so that they get their labels if there is no room for all.
	var order []junction
	for _, j := range m.Junctions {
		order = append(order, junction(j))
	}
	slices.SortStableFunc(order, func(a, b junction) int { return cmp.Compare(b.delay(), a.delay()) })
	top := 1.0
	if len(order) > 0 {
		top = max(top, math.Ceil(order[0].delay()))
	}
	const mostLabels = 40
	radius := min(max(60/math.Sqrt(float64(len(order))), 3), 11)
	spot := func(j junction) geom.Rect { return geom.Bounds(view.At(j.Centre)).Grow(1.7 * radius) }
	placer := c.Placer()
	placer.Reserve(c.ScaleBar(view))
	for _, j := range slices.Backward(order) {
		j.draw(c, view.At(j.Centre), radius, top, legend)
		placer.Reserve(spot(j))
	}
	for _, p := range m.CollisionsElsewhere {
		c.Mark(crash, view.At(p), 5)
		legend.Add(5, "collision elsewhere", crash.Icon)
	}
	for _, unsafe := range []bool{true, false} {
		for i, j := range order {
			if j.unsafe() == unsafe && (unsafe || i < mostLabels && j.Delay != nil) {
				placer.Label(canvas.Label{Text: j.label()}, spot(j))
			}
		}
	}
}

func (j junction) draw(c *canvas.Canvas, at geom.Point, radius, top float64, legend *canvas.Legend) {
	mark := canvas.Mark{Colour: canvas.Neutral}
	if j.Delay == nil {
		legend.Add(1, "no vehicle came", mark.Icon)
	} else {
		mark.Colour = canvas.Ramp(max(0, *j.Delay) / top)
		legend.Add(0, fmt.Sprintf("mean delay, from 0 to %.0f s", top), canvas.RampIcon)
	}
	if j.OwnControl {
		mark.Shape = canvas.Square
		legend.Add(2, "keeps its own control", canvas.Mark{Colour: canvas.Muted, Shape: canvas.Square}.Icon)
	}
	c.Mark(mark, at, radius)
	ring := func(pen canvas.Pen, radius float64, order int, label string) {
		c.Outline(pen, canvas.Circle.Ring(at, radius))
		legend.Add(order, label, func(c *canvas.Canvas, at geom.Point) { c.Outline(pen, canvas.Circle.Ring(at, 6)) })
	}
	if j.Conflicts+j.Collisions > 0 {
		ring(crashRing, radius+3, 3, "conflicts or collisions")
	}
	if j.Episodes > 0 {
		ring(episodeRing, radius+7, 4, "unsafe episodes of the protocol")
	}
}

func (j junction) label() string {
	var parts []string
	if j.Delay != nil {
		parts = append(parts, fmt.Sprintf("%.1f s", max(0, *j.Delay)))
	}
	nouns := []string{"conflict", "collision", "episode"}
	for i, count := range []int{j.Conflicts, j.Collisions, j.Episodes} {
		if count > 0 {
			parts = append(parts, words.Count(count, nouns[i]))
		}
	}
	return strings.Join(parts, ", ")
}
