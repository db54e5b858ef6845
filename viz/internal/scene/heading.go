package scene

import (
	"fmt"
	"image/color"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

func (f *Figure) heading(c *canvas.Canvas, s shot, draw bool) float64 {
	return f.writeHeading(c, story.Clock(s.At), f.caption(s), f.event(s), draw)
}

// writeHeading returns the heading's height.
func (f *Figure) writeHeading(c *canvas.Canvas, clock, caption string, event *emu.Event, draw bool) float64 {
	const line, linesAtMost = 18, 3
	if !f.shows(Title) {
		return canvas.Margin
	}
	if !draw {
		c = c.Draft()
	}
	left, width := float64(canvas.Margin), f.Width-2*canvas.Margin
	large, small := canvas.Font{Size: 17, Bold: true}, canvas.Font{Colour: canvas.Muted}
	room := width - 16 - c.Text(canvas.Font{Size: 17, Bold: true, Align: canvas.Right}, canvas.Pt(left+width, 22), clock)
	used := 12 + c.Text(large, canvas.Pt(left, 22), c.Shorten(large, f.Scenario, room))
	if about := strings.TrimPrefix(fmt.Sprintf("%s, seed %d", f.Protocol(), f.Seed), ", "); used+c.Measure(small, about) <= room {
		c.Text(small, canvas.Pt(left+used, 23.5), about)
	}
	y := 35.0
	for _, text := range c.Wrap(canvas.Font{}, caption, width, linesAtMost) {
		c.Text(canvas.Font{}, canvas.Pt(left, y+line/2), text)
		y += line
	}
	if event != nil {
		font := canvas.Font{Bold: true, Colour: canvas.Paper}
		lines := c.Wrap(font, story.EventText(event), width-16, linesAtMost)
		c.Fill(eventColour(event), canvas.Rounded(canvas.Rect(left, y+4, width, float64(len(lines))*line+6), 3))
		for y += 7; len(lines) > 0; lines, y = lines[1:], y+line {
			c.Text(font, canvas.Pt(left+8, y+line/2), lines[0])
		}
		y += 3
	}
	return y + 6
}

func eventColour(e *emu.Event) color.NRGBA {
	if e.Unsafe {
		return canvas.Alarm
	}
	return canvas.Muted
}

// caption counts the whole run, in sight or not, unless a region was asked for.
func (f *Figure) caption(s shot) string {
	switch {
	case s.frame != nil:
		return f.DescribeFates(s.frame)
	case f.Region != nil:
		return "In this region: " + f.Caption(s.Within(f.Region))
	}
	return f.Caption(s.Moment)
}

// event returns the one that a shot's heading tells of, or nil.
func (f *Figure) event(s shot) *emu.Event { return s.Within(f.Region).Event }

func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}
