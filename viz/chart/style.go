package chart

import (
	"image/color"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
)

var (
	// Okabe and Ito's colour-blind-safe set, without its yellow.
	colours = []color.NRGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
	}
	// Shapes and dashes tell the series apart in grey too.
	shapes = []canvas.Shape{canvas.Circle, canvas.Square, canvas.Triangle, canvas.Diamond, canvas.Wedge, canvas.Cross}
	dashes = [][]float64{nil, {11, 4}, {3, 4}, {11, 4, 3, 4}}
)

const markRadius = 4.2

// A style is how one series is drawn.
type style struct {
	pen    canvas.Pen
	shape  canvas.Shape
	marked bool
}

// A placer takes a pair of values to the page.
type placer func(x, y float64) geom.Point

func (c Lines) styleOf(index int) style {
	return style{
		canvas.Pen{Colour: colours[index%len(colours)], Width: 2.3, Dash: dashes[index%len(dashes)], Square: true},
		shapes[index%len(shapes)], len(c.Series[index].Points) <= mostMarks,
	}
}

// drawBand gives a lone point an error bar, as its band would have no width.
func (s style) drawBand(page *canvas.Canvas, stretch []Point, place placer) {
	if p := stretch[0]; len(stretch) == 1 && p.Low < p.High {
		pen, serif := canvas.Pen{Colour: s.pen.Colour, Width: 1.6, Square: true}, canvas.Pt(4, 0)
		low, high := place(p.X, p.Low), place(p.X, p.High)
		page.Line(pen, low, high)
		page.Line(pen, low.Sub(serif), low.Add(serif))
		page.Line(pen, high.Sub(serif), high.Add(serif))
		return
	}
	var outline geom.Ring
	for _, p := range stretch {
		outline = append(outline, place(p.X, p.High))
	}
	for _, p := range slices.Backward(stretch) {
		outline = append(outline, place(p.X, p.Low))
	}
	if slices.ContainsFunc(stretch, func(p Point) bool { return p.Low < p.High }) {
		page.Fill(canvas.Fade(s.pen.Colour, 0.2), outline)
	}
}

func (s style) drawLine(page *canvas.Canvas, stretch []Point, place placer) {
	line := make([]geom.Point, len(stretch))
	for i, p := range stretch {
		line[i] = place(p.X, p.Y)
	}
	page.Line(s.pen, line...)
	for _, at := range line {
		if s.marked || len(line) == 1 {
			page.Fill(s.pen.Colour, s.shape.Ring(at, markRadius))
		}
	}
}

// drawLegend sets the named series in rows at the foot, where they cover no data, and returns where it begins.
func (c Lines) drawLegend(page *canvas.Canvas) float64 {
	const sample, gap, rowHeight, mostRows, room = 48, 24, 23, 8, width - 2*canvas.Margin
	font := canvas.Font{Size: 16}
	name := func(i int) string { return page.Shorten(font, c.Series[i].Name, room-sample) }
	var rows [][]int
	var widths []float64
	for i, series := range c.Series {
		if series.Name == "" {
			continue
		}
		needs := sample + page.Measure(font, name(i)) + gap
		if len(rows) == 0 || widths[len(rows)-1]+needs-gap > room {
			rows, widths = append(rows, nil), append(widths, 0)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], i)
		widths[len(rows)-1] += needs
	}
	top := height - 8 - rowHeight*float64(min(len(rows), mostRows))
	for r, row := range rows {
		at := canvas.Pt((width-widths[r]+gap)/2, top+rowHeight*(float64(r)+0.5))
		if r == mostRows-1 && len(rows) > mostRows {
			page.Text(canvas.Font{Size: font.Size, Align: canvas.Centre}, canvas.Pt(width/2, at.Y), words.More(len(slices.Concat(rows[r:]...))))
			break
		}
		for _, i := range row {
			s := c.styleOf(i)
			if c.Categories == nil {
				page.Line(s.pen, at, at.Add(canvas.Pt(sample-7, 0)))
			}
			if s.marked || c.Categories != nil {
				page.Fill(s.pen.Colour, s.shape.Ring(at.Add(canvas.Pt((sample-7)/2.0, 0)), markRadius))
			}
			at.X += sample + page.Text(font, at.Add(canvas.Pt(sample, 0)), name(i)) + gap
		}
	}
	return top
}
