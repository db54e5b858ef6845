// Package animation encodes a run of pictures as a small GIF: one palette, and in each frame only what changed.
package animation

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"image/gif"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/vanemu/vanemu/internal/canvas"
)

// transparent is the palette's first index, so that a new frame starts out transparent.
const transparent = 0

// PaletteSamples is how many frames Write asks for first, to choose the palette.
const PaletteSamples = 5

// Write encodes count frames, all of one size, and holds the last a little longer.
func Write(w io.Writer, count int, delay time.Duration, frame func(i int) (*image.RGBA, error)) error {
	const hundredth, quickest, lastHold = 10 * time.Millisecond, 2, 100
	counts := map[pixel]int{}
	for _, i := range slices.Compact(spread(count, PaletteSamples)) {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		for at := 0; at < len(picture.Pix); at += 4 {
			counts[pixelAt(picture, at)]++
		}
	}
	p := &painter{palette: choosePalette(counts), indexes: map[pixel]uint8{}}
	var before *image.RGBA
	for i := range count {
		picture, err := frame(i)
		if err != nil {
			return err
		}
		hold := max(quickest, int(delay/hundredth))
		if i == count-1 {
			hold = max(hold, lastHold)
		}
		if err := writeFrame(w, p.changes(before, picture), picture.Rect.Size(), hold, i == 0); err != nil {
			return err
		}
		before = picture
	}
	_, err := io.WriteString(w, trailer)
	return err
}

// These blocks are from the GIF89a specification, and Netscape's extension that makes an animation loop.
const (
	trailer     = ";"
	loopForEver = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
)

// writeFrame cuts a frame out of a GIF that holds nothing else, since the library would hold all frames in memory.
func writeFrame(w io.Writer, frame *image.Paletted, size image.Point, hundredths int, first bool) error {
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, &gif.GIF{
		Image: []*image.Paletted{frame}, Delay: []int{hundredths}, Disposal: []byte{gif.DisposalNone},
		Config: image.Config{ColorModel: frame.Palette, Width: size.X, Height: size.Y},
	}); err != nil {
		return err
	}
	// The header is 13 bytes and the palette, whose size is in the low bits of byte 10.
	header := file.Next(13 + 3*(2<<(file.Bytes()[10]&7)))
	blocks := bytes.TrimSuffix(file.Bytes(), []byte(trailer))
	if first {
		blocks = slices.Concat(header, []byte(loopForEver), blocks)
	}
	_, err := w.Write(blocks)
	return err
}

func spread(count, samples int) []int {
	indexes := make([]int, samples)
	for i := range indexes {
		indexes[i] = i * (count - 1) / (samples - 1)
	}
	return indexes
}

// A pixel is an opaque colour, with red in its lowest byte.
type pixel uint32

func pixelAt(picture *image.RGBA, offset int) pixel {
	return pixel(binary.LittleEndian.Uint32(picture.Pix[offset:]))
}

func (p pixel) colour() color.NRGBA {
	return color.NRGBA{uint8(p), uint8(p >> 8), uint8(p >> 16), 0xff}
}

func distance(a, b color.NRGBA) int {
	red, green, blue := int(a.R)-int(b.R), int(a.G)-int(b.G), int(a.B)-int(b.B)
	return red*red + green*green + blue*blue
}

// choosePalette starts from the colours that carry meaning, which a sampled frame may lack, and keeps adding
// the colour whose absence costs most.
func choosePalette(counts map[pixel]int) color.Palette {
	pixels := slices.Sorted(maps.Keys(counts))
	costs := make([]int, len(pixels))
	weights := make([]int, len(pixels))
	for i, p := range pixels {
		weights[i] = counts[p]
	}
	palette := color.Palette{transparent: color.NRGBA{}}
	add := func(colour color.NRGBA) {
		for i, p := range pixels {
			if cost := weights[i] * distance(p.colour(), colour); cost < costs[i] || len(palette) == 1 {
				costs[i] = cost
			}
		}
		palette = append(palette, colour)
	}
	for _, colour := range canvas.Meaningful() {
		add(colour)
		add(canvas.Mix(colour, canvas.Ground, 0.5))
	}
	for len(palette) < 256 && slices.Max(costs) > 0 {
		add(pixels[slices.Index(costs, slices.Max(costs))].colour())
	}
	return palette
}

type painter struct {
	palette color.Palette
	indexes map[pixel]uint8
}

func (p *painter) index(of pixel) uint8 {
	index, known := p.indexes[of]
	if !known {
		index = uint8(1 + p.palette[1:].Index(of.colour()))
		p.indexes[of] = index
	}
	return index
}

// changes returns the part of a picture that differs from the one before, which may be nil.
func (p *painter) changes(before, picture *image.RGBA) *image.Paletted {
	frame := image.NewPaletted(picture.Rect, p.palette)
	var changed image.Rectangle
	for i := range frame.Pix {
		if now := pixelAt(picture, 4*i); before == nil || now != pixelAt(before, 4*i) {
			frame.Pix[i] = p.index(now)
			x, y := i%frame.Stride, i/frame.Stride
			changed = changed.Union(image.Rect(x, y, x+1, y+1))
		}
	}
	return frame.SubImage(cmp.Or(changed, image.Rect(0, 0, 1, 1))).(*image.Paletted)
}
