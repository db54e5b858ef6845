package canvas

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// The fonts are parsed on first use, so that a run without pictures does not pay for them.
var (
	regular = sync.OnceValue(func() *sfnt.Font { return must(sfnt.Parse(goregular.TTF)) })
	bold    = sync.OnceValue(func() *sfnt.Font { return must(sfnt.Parse(gobold.TTF)) })
)

func must[T any](value T, err error) T {
	if err != nil {
		panic("canvas: an embedded font is damaged: " + err.Error())
	}
	return value
}

// faces is shared by a canvas and its panels.
type faces map[Font]*face

// A face is an embedded font at one size, with the system's fonts for the characters that it lacks.
type face struct {
	font.Face
	embedded *sfnt.Font
	pixels   float64
	borrowed map[*sfnt.Font]font.Face
	buffer   sfnt.Buffer
	// lacking holds the characters that were drawn as boxes.
	lacking []rune
}

func (c *Canvas) face(f Font) *face {
	key := Font{Size: cmp.Or(f.Size, TextSize), Bold: f.Bold}
	if c.faces[key] == nil {
		made := &face{embedded: regular(), pixels: key.Size * c.density, borrowed: map[*sfnt.Font]font.Face{}}
		if f.Bold {
			made.embedded = bold()
		}
		made.Face, c.faces[key] = made.sized(made.embedded), made
	}
	return c.faces[key]
}

func (f *face) sized(typeface *sfnt.Font) font.Face {
	return must(opentype.NewFace(typeface, &opentype.FaceOptions{Size: f.pixels, DPI: 72}))
}

// box stands for a character that no font can set.
const box = '□'

// glyph returns the font that sets a character, and the character that it draws for it.
func (f *face) glyph(r rune) (*sfnt.Font, rune) {
	if index, _ := f.embedded.GlyphIndex(&f.buffer, r); index != 0 {
		return f.embedded, r
	}
	if typeface := systemFontWith(r); typeface != nil {
		return typeface, r
	}
	return f.embedded, box
}

func (f *face) faceOf(r rune) (font.Face, rune) {
	typeface, r := f.glyph(r)
	if typeface == f.embedded {
		return f.Face, r
	}
	if f.borrowed[typeface] == nil {
		f.borrowed[typeface] = f.sized(typeface)
	}
	return f.borrowed[typeface], r
}

// Glyph is that of font.Face.
func (f *face) Glyph(dot fixed.Point26_6, r rune) (image.Rectangle, image.Image, image.Point, fixed.Int26_6, bool) {
	chosen, r := f.faceOf(r)
	return chosen.Glyph(dot, r)
}

// GlyphAdvance is that of font.Face.
func (f *face) GlyphAdvance(r rune) (fixed.Int26_6, bool) {
	chosen, r := f.faceOf(r)
	return chosen.GlyphAdvance(r)
}

func (f *face) noteLacking(text string) {
	for _, r := range text {
		if _, drawn := f.glyph(r); drawn != r && !slices.Contains(f.lacking, r) {
			f.lacking = append(f.lacking, r)
		}
	}
}

// WarnOfBoxes calls warn, unless it is nil, if the picture shows boxes for some characters in a format.
func (c *Canvas) WarnOfBoxes(format string, warn func(string)) {
	const shown = 12
	var lacking []rune
	for _, f := range c.faces {
		lacking = append(lacking, f.lacking...)
	}
	slices.Sort(lacking)
	if lacking = slices.Compact(lacking); len(lacking) == 0 || format == "svg" || warn == nil {
		return
	}
	remedy := "no installed font has them; install one, such as Noto Sans, or use SVG"
	if slices.ContainsFunc(lacking, needsShaping) {
		remedy = "scripts that join their letters or run from right to left show only in SVG and on the replay page"
	}
	warn(fmt.Sprintf("characters such as %q are drawn as boxes: %s", string(lacking[:min(len(lacking), shown)]), remedy))
}
