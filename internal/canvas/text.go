package canvas

import (
	"cmp"
	"image/color"
	"strings"
	"unicode"

	"golang.org/x/image/font"

	"github.com/vanemu/vanemu/emu/geom"
)

// TextSize is the height of ordinary text.
const TextSize = 13

// An Align says which part of a text lies at its point.
type Align float64

// The alignments.
const (
	Left   Align = 0
	Centre Align = 0.5
	Right  Align = 1
)

// A Font says how text is drawn. The zero value is ordinary text in Ink.
type Font struct {
	Size   float64
	Bold   bool
	Colour color.NRGBA
	Align  Align
	// Upward turns the text by a quarter, to read from the bottom up.
	Upward bool
}

// printable keeps a user's text on one line, and short enough for fixed-point widths.
func printable(text string) string {
	const longest = 1000
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text[:min(len(text), longest)])
}

// Measure returns the width of a line of text.
func (c *Canvas) Measure(f Font, text string) float64 {
	return float64(font.MeasureString(c.face(f), printable(text))) / 64 / c.density
}

// A textRun is a line of text in its place. Its font has a size and a colour.
type textRun struct {
	Font
	face *face
	text string
	// start is the beginning of the baseline.
	start geom.Point
	width float64
}

// along returns the direction in which the text reads.
func (f Font) along() geom.Point {
	if f.Upward {
		return Pt(0, -1)
	}
	return Pt(1, 0)
}

// Text draws one line, with the middle of its digits level with the point, and returns its width.
func (c *Canvas) Text(f Font, at geom.Point, text string) float64 {
	width := c.Measure(f, text)
	if !c.draft && text != "" && c.Bounds().Grow(width).Contains(at) {
		f.Size, f.Colour = cmp.Or(f.Size, TextSize), cmp.Or(f.Colour, Ink)
		start := at.Sub(f.along().Scale(float64(f.Align) * width)).Add(Across(f.along()).Scale(0.36 * f.Size))
		run := textRun{f, c.face(f), printable(text), start, width}
		run.face.noteLacking(run.text)
		c.add(func(s surface) { s.text(run) })
	}
	return width
}

// Shorten cuts a text to a width, and ends it with an ellipsis if it had to.
func (c *Canvas) Shorten(f Font, text string, width float64) string {
	runes := []rune(printable(text))
	for full := c.Measure(f, text); full > width && len(runes) > 0; full = c.Measure(f, text) {
		runes = runes[:min(len(runes)-1, max(0, int(float64(len(runes))*width/full)+1))]
		text = string(runes) + "…"
	}
	return text
}

// Wrap breaks a text into at most limit lines of a width.
func (c *Canvas) Wrap(f Font, text string, width float64, limit int) []string {
	var lines []string
	for _, word := range unbreakable(printable(text)) {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == limit || c.Measure(f, lines[last]+" "+word) <= width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = c.Shorten(f, line, width)
	}
	return lines
}

// unbreakable splits a text into words, and keeps each count with the word after it.
func unbreakable(text string) []string {
	var parts []string
	afterCount := false
	for word := range strings.FieldsSeq(text) {
		if afterCount {
			parts[len(parts)-1] += " " + word
		} else {
			parts = append(parts, word)
		}
		afterCount = !afterCount && strings.Trim(word, "0123456789.") == ""
	}
	return parts
}
