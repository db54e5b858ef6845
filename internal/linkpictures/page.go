package linkpictures

import (
	"image/color"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/canvas"
)

// A Page is the frame of a picture that the commands draw from a run's link statistics.
type Page struct {
	Title, Subtitle string
	// Format is "png", "svg" or "pdf".
	Format string
	// Width and Height are in pixels and DPI in dots per inch. Each may be 0, for the usual.
	Width, Height int
	DPI           float64
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

// write lays out the titles, a panel and its legend. Unless the page has a height, heightFor gives the panel's.
func (p Page) write(w io.Writer, heightFor func(width float64) float64, draw func(*canvas.Canvas, *canvas.Legend)) error {
	size, err := canvas.Still.Size(p.Width, p.Height, p.DPI)
	if err != nil {
		return err
	}
	const gap, leastPanel = 8, 120
	blank := canvas.New(size.Width, size.Height, size.Density)
	width, draft := size.Width-2*canvas.Margin, blank.Draft()
	top, height := p.drawTitles(draft, width), heightFor(width)
	if size.Height > 0 {
		var legend canvas.Legend
		draw(draft.Panel(width, height), &legend)
		if height = size.Height - top - legend.Draw(draft, geom.Point{}, width) - 2*gap; height < leastPanel {
			return input.Errorf("", 0, "%d pixels is too low for this picture with its titles and legend", p.Height)
		}
	}
	var legend canvas.Legend
	panel := blank.Panel(width, height)
	draw(panel, &legend)
	foot := top + height + gap
	if size.Height == 0 {
		size.Height = foot + legend.Draw(draft, geom.Point{}, width) + gap
	}
	page := blank.Panel(size.Width, size.Height)
	p.drawTitles(page, width)
	page.Paste(panel, canvas.Pt(canvas.Margin, top))
	legend.Draw(page, canvas.Pt(canvas.Margin, foot), width)
	page.WarnOfBoxes(p.Format, p.Warn)
	return page.Write(w, p.Format)
}

// drawTitles returns the height that they take.
func (p Page) drawTitles(page *canvas.Canvas, width float64) float64 {
	y := 10.0
	for _, part := range []struct {
		font canvas.Font
		text string
	}{{canvas.Font{Size: 17, Bold: true}, p.Title}, {canvas.Font{Size: canvas.TextSize, Colour: canvas.Muted}, p.Subtitle}} {
		for _, line := range page.Wrap(part.font, part.text, width, 3) {
			page.Text(part.font, canvas.Pt(canvas.Margin, y+0.7*part.font.Size), line)
			y += 1.35 * part.font.Size
		}
	}
	return math.Round(y + 7)
}

// mapHeight returns the height of a panel that suits a region, within the shapes that a page takes.
func mapHeight(region geom.Rect) func(width float64) float64 {
	return func(width float64) float64 {
		shape := region.Size().Y / max(region.Size().X, 1)
		return math.Round(min(max(width*shape, 0.28*width, 190), max(0.72*width, min(1.1*width, 480))))
	}
}

// withMargin leaves room round a region for the labels at its edges.
func withMargin(region geom.Rect) geom.Rect {
	return region.Grow(max(15, 0.1*max(region.Size().X, region.Size().Y)))
}

// drawMap draws the ground, and returns its viewport and a placer for labels. Call finishMap when the rest is drawn.
func drawMap(panel *canvas.Canvas, m *emu.Map, region geom.Rect, legend *canvas.Legend) (canvas.Viewport, *canvas.Placer) {
	view, placer := canvas.Fit(region, panel.Width, panel.Height), panel.Placer()
	panel.Map(view, m, legend)
	placer.Reserve(panel.Draft().ScaleBar(view))
	return view, placer
}

func finishMap(panel *canvas.Canvas, view canvas.Viewport) {
	panel.ScaleBar(view)
	panel.Border()
}

// directionColours stand for the two directions of one link.
var directionColours = [2]color.NRGBA{canvas.Palette[0], canvas.Caution}

var (
	interfererMark = canvas.FateMark(emu.LostCollision)
	interfererPen  = canvas.Pen{Colour: canvas.Alarm, Width: 1.3, Dash: []float64{1, 4}}
)

func interfererIcon(c *canvas.Canvas, at geom.Point) {
	c.Line(interfererPen, at.Sub(canvas.Pt(6, 0)), at.Add(canvas.Pt(12, 0)))
	c.Mark(interfererMark, at.Sub(canvas.Pt(7, 0)), 4.5)
}
