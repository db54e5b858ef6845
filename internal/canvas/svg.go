package canvas

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
)

// An svg is the surface of an SVG file. Its text stays text, for an editor to change and a viewer to shape.
type svg struct {
	*bufio.Writer
	panels int
}

func (c *Canvas) writeSVG(w io.Writer) error {
	const mmPerUnit = 25.4 / UnitsPerInch
	s := &svg{Writer: bufio.NewWriter(w)}
	// Go's widths are close to those of Arial and Helvetica.
	s.printf(`<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="%smm" height="%smm" viewBox="0 0 %s %s" xml:space="preserve"`+
		` font-family="Go, Arial, Helvetica, 'Liberation Sans', sans-serif" stroke-linecap="round" stroke-linejoin="round">`+"\n",
		short(c.Width*mmPerUnit), short(c.Height*mmPerUnit), short(c.Width), short(c.Height))
	c.play(s)
	s.printf("</svg>\n")
	return s.Flush()
}

// printf leaves any error to Flush.
func (s *svg) printf(format string, args ...any) { _, _ = fmt.Fprintf(s.Writer, format, args...) }

// short writes a length to a hundredth of a unit, which is 2 µm on paper.
func short(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100+0, 'f', -1, 64) }

func (s *svg) paint(attribute string, c color.NRGBA) {
	s.printf(` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 0xff {
		s.printf(` %s-opacity="%.3f"`, attribute, float64(c.A)/0xff)
	}
}

func (s *svg) openPath(lines [][]geom.Point, end string) {
	s.printf(`<path d="`)
	for _, line := range lines {
		before := "M"
		for _, p := range line {
			s.printf("%s%s %s", before, short(p.X), short(p.Y))
			before = " "
		}
		s.printf("%s", end)
	}
	s.printf(`"`)
}

func (s *svg) fill(colour color.NRGBA, rings [][]geom.Point) {
	s.openPath(rings, "Z")
	s.paint("fill", colour)
	s.printf(` fill-rule="evenodd"/>` + "\n")
}

func (s *svg) stroke(pen Pen, lines [][]geom.Point) {
	s.openPath(lines, "")
	s.paint("stroke", pen.Colour)
	s.printf(` fill="none" stroke-width="%s"`, short(pen.Width))
	if pen.Square {
		s.printf(` stroke-linecap="butt"`)
	}
	if pen.Dash != nil {
		s.printf(` stroke-dasharray="%s"`, shortList(pen.Dash...))
	}
	s.printf("/>\n")
}

func shortList(lengths ...float64) string {
	texts := make([]string, len(lengths))
	for i, length := range lengths {
		texts[i] = short(length)
	}
	return strings.Join(texts, " ")
}

func (s *svg) text(t textRun) {
	anchor := t.start.Add(t.along().Scale(float64(t.Align) * t.width))
	s.printf(`<text x="%s" y="%s" font-size="%s"`, short(anchor.X), short(anchor.Y), short(t.Size))
	s.paint("fill", t.Colour)
	if name := map[Align]string{Centre: "middle", Right: "end"}[t.Align]; name != "" {
		s.printf(` text-anchor="%s"`, name)
	}
	if t.Bold {
		s.printf(` font-weight="bold"`)
	}
	if !strings.ContainsFunc(t.text, t.face.lacks) {
		// Whatever font the viewer takes, the text keeps to its room.
		s.printf(` textLength="%s" lengthAdjust="spacingAndGlyphs"`, short(t.width))
	}
	if t.Upward {
		s.printf(` transform="rotate(-90 %s)"`, shortList(anchor.X, anchor.Y))
	}
	s.printf(">")
	_ = xml.EscapeText(s, []byte(t.text))
	s.printf("</text>\n")
}

func (s *svg) cells(g cellGrid) {
	g.rectangles(func(colour color.NRGBA, areas []geom.Rect) {
		s.printf(`<path d="`)
		for _, r := range areas {
			s.printf("M%sH%sV%sH%sZ", shortList(r.Min.X, r.Min.Y), short(r.Max.X), short(r.Max.Y), short(r.Min.X))
		}
		s.printf(`"`)
		s.paint("fill", colour)
		s.printf("/>\n")
	})
}

func (s *svg) paste(panel *Canvas, at geom.Point) {
	s.panels++
	s.printf(`<clipPath id="panel%d"><rect width="%s" height="%s"/></clipPath>`+"\n", s.panels, short(panel.Width), short(panel.Height))
	s.printf(`<g transform="translate(%s)" clip-path="url(#panel%d)">`+"\n", shortList(at.X, at.Y), s.panels)
	panel.play(s)
	s.printf("</g>\n")
}
