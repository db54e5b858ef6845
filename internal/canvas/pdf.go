package canvas

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"fmt"
	"image/color"
	"io"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/vanemu/vanemu/emu/geom"
)

// A pdf is the surface of a page's content stream (ISO 32000-1, section 8). Its text is outlines, so that the
// file needs no font, and it has no date, so that the same picture is the same bytes.
type pdf struct {
	*bufio.Writer
	// opacities marks those in use. Each needs a graphics state among the page's resources.
	opacities [256]bool
}

func (c *Canvas) writePDF(w io.Writer) error {
	const pointsPerUnit = 72.0 / UnitsPerInch
	var content bytes.Buffer
	packer := zlib.NewWriter(&content)
	p := &pdf{Writer: bufio.NewWriter(packer)}
	// From units with y down to points with y up; round joins.
	p.printf("%f 0 0 %f 0 %f cm 1 j\n", pointsPerUnit, -pointsPerUnit, c.Height*pointsPerUnit)
	c.play(p)
	if err := cmp.Or(p.Flush(), packer.Close()); err != nil {
		return err
	}
	states := ""
	for alpha, used := range p.opacities {
		if used {
			states += fmt.Sprintf("/A%d<</ca %.3f/CA %.3[2]f>>", alpha, float64(alpha)/0xff)
		}
	}
	return writeObjects(w,
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Type/Pages/Kids[3 0 R]/Count 1>>",
		fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 %s]/Resources<</ExtGState<<%s>>>>/Contents 4 0 R>>",
			shortList(c.Width*pointsPerUnit, c.Height*pointsPerUnit), states),
		fmt.Sprintf("<</Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", content.Len(), content.Bytes()))
}

// writeObjects writes a file of objects, numbered from 1, with the table of their offsets. The first is the root.
func writeObjects(w io.Writer, objects ...string) error {
	file := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	table := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	_, err := w.Write(fmt.Appendf(file, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, len(file)))
	return err
}

// printf leaves any error to Flush.
func (p *pdf) printf(format string, args ...any) { _, _ = fmt.Fprintf(p.Writer, format, args...) }

// setColour takes the operator "rg" for filling, or "RG" for stroking.
func (p *pdf) setColour(operator string, c color.NRGBA) {
	p.opacities[c.A] = true
	p.printf("/A%d gs %.3f %.3f %.3f %s\n", c.A, float64(c.R)/0xff, float64(c.G)/0xff, float64(c.B)/0xff, operator)
}

func (p *pdf) trace(lines [][]geom.Point) {
	for _, line := range lines {
		operator := "m"
		for _, at := range line {
			p.printf("%s %s %s\n", short(at.X), short(at.Y), operator)
			operator = "l"
		}
	}
}

func (p *pdf) fill(colour color.NRGBA, rings [][]geom.Point) {
	p.setColour("rg", colour)
	p.trace(rings)
	p.printf("f*\n")
}

func (p *pdf) stroke(pen Pen, lines [][]geom.Point) {
	lineCap := 1
	if pen.Square {
		lineCap = 0
	}
	p.setColour("RG", pen.Colour)
	p.printf("%s w %d J [%s] 0 d\n", short(pen.Width), lineCap, shortList(pen.Dash...))
	p.trace(lines)
	p.printf("S\n")
}

func (p *pdf) text(t textRun) {
	// Outlines are loaded large, as their coordinates have only six bits after the point.
	const em = fixed.Int26_6(1024 << 6)
	along, scale := t.along(), t.Size/float64(em)
	p.setColour("rg", t.Colour)
	origin := t.start
	for _, r := range t.text {
		typeface, r := t.face.glyph(r)
		// glyph has made sure that the font has the character.
		index, _ := typeface.GlyphIndex(&t.face.buffer, r)
		segments, _ := typeface.LoadGlyph(&t.face.buffer, index, em, nil)
		p.glyph(segments, func(at fixed.Point26_6) geom.Point {
			return origin.Add(along.Scale(scale * float64(at.X))).Add(Across(along).Scale(scale * float64(at.Y)))
		})
		advance, _ := t.face.GlyphAdvance(r)
		origin = origin.Add(along.Scale(float64(advance) / 64 * t.Size / t.face.pixels))
	}
}

func (p *pdf) glyph(segments sfnt.Segments, place func(fixed.Point26_6) geom.Point) {
	var pen geom.Point
	for _, segment := range segments {
		a, b, c := place(segment.Args[0]), place(segment.Args[1]), place(segment.Args[2])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			p.printf("%s m\n", shortList(a.X, a.Y))
			pen = a
		case sfnt.SegmentOpLineTo:
			p.printf("%s l\n", shortList(a.X, a.Y))
			pen = a
		case sfnt.SegmentOpQuadTo:
			// PDF has only cubic curves.
			a, b, c = pen.Lerp(a, 2.0/3), b.Lerp(a, 2.0/3), b
			fallthrough
		case sfnt.SegmentOpCubeTo:
			p.printf("%s c\n", shortList(a.X, a.Y, b.X, b.Y, c.X, c.Y))
			pen = c
		}
	}
	if len(segments) > 0 {
		p.printf("f\n")
	}
}

func (p *pdf) cells(g cellGrid) {
	g.rectangles(func(colour color.NRGBA, areas []geom.Rect) {
		p.setColour("rg", colour)
		for _, r := range areas {
			p.printf("%s re\n", shortList(r.Min.X, r.Min.Y, r.Size().X, r.Size().Y))
		}
		p.printf("f\n")
	})
}

func (p *pdf) paste(panel *Canvas, at geom.Point) {
	p.printf("q 1 0 0 1 %s cm 0 0 %s re W n\n", shortList(at.X, at.Y), shortList(panel.Width, panel.Height))
	panel.play(p)
	p.printf("Q\n")
}
