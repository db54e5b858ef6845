package canvas

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"github.com/fogleman/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"

	"github.com/vanemu/vanemu/emu/geom"
)

// A raster is the surface of a PNG or of an animation's frame.
type raster struct {
	density float64
	pixels  *image.RGBA
	context *gg.Context
	// done is how much of the display list the pixels show.
	done int
}

// Image returns the pixels of what has been drawn, which are nil on a draft. The canvas keeps them, so a panel that
// many pictures share need be rasterised only once.
func (c *Canvas) Image() *image.RGBA {
	if c.draft {
		return nil
	}
	if c.raster == nil {
		c.raster = newRaster(image.NewRGBA(image.Rect(0, 0, c.Pixels(c.Width), c.Pixels(c.Height))), c.density)
	}
	c.raster.catchUp(c.list)
	return c.raster.pixels
}

func newRaster(pixels *image.RGBA, density float64) *raster {
	draw.Draw(pixels, pixels.Rect, image.NewUniform(Paper), image.Point{}, draw.Src)
	return &raster{density: density, pixels: pixels, context: gg.NewContextForRGBA(pixels)}
}

func (r *raster) catchUp(list []drawing) {
	for ; r.done < len(list); r.done++ {
		list[r.done](r)
	}
}

func (r *raster) round(units float64) int { return int(math.Round(units * r.density)) }

func (r *raster) pixel(p geom.Point) image.Point { return image.Pt(r.round(p.X), r.round(p.Y)) }

func (r *raster) trace(points []geom.Point) {
	r.context.NewSubPath()
	for _, p := range points {
		r.context.LineTo(p.X*r.density, p.Y*r.density)
	}
}

func (r *raster) fill(colour color.NRGBA, rings [][]geom.Point) {
	for _, ring := range rings {
		r.trace(ring)
		r.context.ClosePath()
	}
	r.context.SetFillRuleEvenOdd()
	r.context.SetColor(colour)
	r.context.Fill()
}

func (r *raster) stroke(pen Pen, lines [][]geom.Point) {
	for _, line := range lines {
		r.trace(line)
	}
	dash := make([]float64, len(pen.Dash))
	for i, length := range pen.Dash {
		dash[i] = length * r.density
	}
	r.context.SetDash(dash...)
	r.context.SetLineCapRound()
	if pen.Square {
		r.context.SetLineCapButt()
	}
	r.context.SetLineWidth(pen.Width * r.density)
	r.context.SetColor(pen.Colour)
	r.context.Stroke()
}

func (r *raster) text(t textRun) {
	start, ink := r.pixel(t.start), image.NewUniform(t.Colour)
	if !t.Upward {
		(&font.Drawer{Dst: r.pixels, Src: ink, Face: t.face, Dot: fixed.P(start.X, start.Y)}).DrawString(t.text)
		return
	}
	size, length := r.round(t.Size), r.round(t.width)
	level := image.NewAlpha(image.Rect(-size, -2*size, length+size, size))
	(&font.Drawer{Dst: level, Src: image.Opaque, Face: t.face}).DrawString(t.text)
	turned := image.NewAlpha(image.Rect(-2*size, -length-size, size, size))
	for y := turned.Rect.Min.Y; y < turned.Rect.Max.Y; y++ {
		for x := turned.Rect.Min.X; x < turned.Rect.Max.X; x++ {
			turned.SetAlpha(x, y, level.AlphaAt(-1-y, x))
		}
	}
	draw.DrawMask(r.pixels, turned.Rect.Add(start), ink, image.Point{}, turned, turned.Rect.Min, draw.Over)
}

func (r *raster) cells(g cellGrid) {
	area := image.Rectangle{Min: r.pixel(g.area.Min), Max: r.pixel(g.area.Max)}
	shown := area.Intersect(r.pixels.Rect)
	for y := shown.Min.Y; y < shown.Max.Y; y++ {
		row := g.colours[(y-area.Min.Y)*g.rows/area.Dy()*g.columns:]
		for x := shown.Min.X; x < shown.Max.X; x++ {
			if colour := row[(x-area.Min.X)*g.columns/area.Dx()]; colour.A > 0 {
				r.pixels.SetRGBA(x, y, color.RGBA{colour.R, colour.G, colour.B, 0xff})
			}
		}
	}
}

func (r *raster) paste(panel *Canvas, at geom.Point) {
	area := image.Rect(0, 0, panel.Pixels(panel.Width), panel.Pixels(panel.Height)).Add(r.pixel(at))
	if panel.raster != nil || !area.Min.In(r.pixels.Rect) {
		draw.Draw(r.pixels, area, panel.Image(), image.Point{}, draw.Src)
		return
	}
	// The panel is drawn in place, so that a picture takes its own pixels' memory however deep its panels nest.
	area = area.Intersect(r.pixels.Rect)
	newRaster(&image.RGBA{
		Pix: r.pixels.Pix[r.pixels.PixOffset(area.Min.X, area.Min.Y):], Stride: r.pixels.Stride, Rect: image.Rectangle{Max: area.Size()},
	}, r.density).catchUp(panel.list)
}

// WritePNG writes the picture, with the resolution at which it should be printed.
func (c *Canvas) WritePNG(w io.Writer) error {
	var encoded bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, c.Image()); err != nil {
		return err
	}
	// The encoder has no way to add a pHYs chunk, which goes after the signature and the IHDR chunk.
	const head, metresPerInch, unitIsMetre = 8 + 25, 0.0254, 1
	order, perMetre := binary.BigEndian, uint32(math.Round(c.density*UnitsPerInch/metresPerInch))
	chunk := append(order.AppendUint32(order.AppendUint32([]byte("\x00\x00\x00\x09pHYs"), perMetre), perMetre), unitIsMetre)
	chunk = order.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(encoded.Next(head)), bytes.NewReader(chunk), &encoded))
	return err
}
