package linkpictures

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
)

// A Matrix is a heat map of the share of frames delivered, with a row for each sender and a column for each receiver.
type Matrix struct {
	Title, Subtitle string
	// Nodes are the names, in the order of the rows and columns. If they are too many to label, like ones are grouped.
	Nodes []string
	Links []Link
	// DPI is the resolution in print; 0 gives one that suits a screen.
	DPI int
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

// A Link is the frames from one node to another.
type Link struct {
	// From and To are indexes into Matrix.Nodes.
	From, To           int
	Offered, Delivered int64
	// Asymmetric marks a link that differs from its reverse by more than chance.
	Asymmetric bool
}

const (
	// Past mostCells nodes, a cell pools the frames of several.
	mostCells = 700
	// The sizes of a cell, in units, from which it has room for its number, and for a mark.
	roomForNumber, roomForMark = 34, 9
	shareSteps                 = 100
	widestName                 = 130
)

var noFrames = canvas.Mix(canvas.Paper, canvas.Rule, 0.5)

// Write draws the matrix in the format "png", "svg" or "pdf".
func (m Matrix) Write(w io.Writer, format string) error {
	count := len(m.Nodes)
	if count == 0 || slices.ContainsFunc(m.Links, func(l Link) bool { return min(l.From, l.To) < 0 || max(l.From, l.To) >= count }) {
		return errors.New("a link matrix needs nodes, and links between them")
	}
	side := min(max(55*float64(count), 440), 880)
	panel := canvas.New(side, side, density(m.DPI))
	note := ""
	if every := m.labelEvery(side); every > 1 {
		if note = fmt.Sprintf("one name in %d shown", every); count <= mostCells {
			m, note = m.clustered(), "grouped by whom they hear; "+note
		}
		note = " (" + note + ")"
	}
	f := &frame{
		title: m.Title, subtitle: m.Subtitle,
		x: m.axis("Receiver"+note, panel), y: m.axis("Sender"+note, panel),
		bar: axis{label: "Frames delivered (%)", ticks: roundTicks(100, 0, 10)}, steps: shareSteps,
	}
	cell := side / float64(count)
	f.x.upright = f.x.widest(panel)+6 > cell*float64(m.labelEvery(side))
	m.paintCells(panel)
	f.legend.Add(1, "no frame offered", canvas.Swatch(noFrames, canvas.Rule))
	if cell >= roomForMark {
		m.annotate(panel, cell, &f.legend)
	}
	return f.write(w, panel, format, m.Warn)
}

// labelEvery returns how many nodes there are to each one that has room for its name.
func (m Matrix) labelEvery(side float64) int {
	return int(math.Ceil(1.3 * tickFont.Size * float64(len(m.Nodes)) / side))
}

func (m Matrix) axis(label string, panel *canvas.Canvas) axis {
	a, every := axis{label: label}, m.labelEvery(panel.Width)
	for i := 0; i < len(m.Nodes); i += every {
		a.ticks = append(a.ticks, tick{(float64(i) + 0.5) / float64(len(m.Nodes)), panel.Shorten(tickFont, m.Nodes[i], widestName)})
	}
	return a
}

func (l Link) share() float64 { return float64(l.Delivered) / float64(l.Offered) }

func (l Link) colour() color.NRGBA {
	if l.Offered <= 0 {
		return noFrames
	}
	return ramp(l.share(), shareSteps)
}

func (m Matrix) paintCells(panel *canvas.Canvas) {
	size := min(len(m.Nodes), mostCells, panel.Pixels(panel.Width))
	cells := make([]Link, size*size)
	for _, l := range m.Links {
		cell := &cells[l.From*size/len(m.Nodes)*size+l.To*size/len(m.Nodes)]
		cell.Offered, cell.Delivered = cell.Offered+l.Offered, cell.Delivered+l.Delivered
	}
	panel.Cells(panel.Bounds(), size, size, func(column, row int) color.NRGBA { return cells[row*size+column].colour() })
}

// annotate parts the cells, marks the asymmetric links, and writes the numbers if they fit.
func (m Matrix) annotate(panel *canvas.Canvas, cell float64, legend *canvas.Legend) {
	gap := canvas.Pen{Colour: canvas.Paper, Width: min(2, cell/25), Square: true}
	for i := 1; i < len(m.Nodes); i++ {
		at := float64(i) * cell
		panel.Line(gap, canvas.Pt(at, 0), canvas.Pt(at, panel.Height))
		panel.Line(gap, canvas.Pt(0, at), canvas.Pt(panel.Width, at))
	}
	for _, l := range m.Links {
		if l.Offered <= 0 {
			continue
		}
		area, ink := canvas.Rect(float64(l.To)*cell, float64(l.From)*cell, cell, cell), canvas.InkOn(l.colour())
		markAt, radius := area.Centre(), min(3.5, cell/6)
		if cell >= roomForNumber {
			panel.Text(canvas.Font{Size: min(18, cell/3), Colour: ink, Align: canvas.Centre}, area.Centre(), percent(l))
			markAt, radius = area.Min.Lerp(area.Max, 0.17), min(4, cell/15)
		}
		if l.Asymmetric {
			panel.Fill(ink, canvas.Circle.Ring(markAt, radius))
			legend.Add(0, "differs from the reverse link by more than chance", canvas.Mark{Colour: canvas.Ink, Shape: canvas.Circle}.Icon)
		}
	}
}

// percent keeps 0 and 100 for links that delivered none and all.
func percent(l Link) string { return strings.TrimSuffix(words.Percent(l.share(), 0), "%") }
