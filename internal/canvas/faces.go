package canvas

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"strings"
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

func (f *face) lacks(r rune) bool {
	_, drawn := f.glyph(r)
	return drawn != r
}

func (f *face) noteLacking(text string) {
	for _, r := range text {
		if f.lacks(r) && !slices.Contains(f.lacking, r) {
			f.lacking = append(f.lacking, r)
		}
	}
}

// WarnOfBoxes calls warn, unless it is nil, if the picture shows boxes for some characters in a format.
func (c *Canvas) WarnOfBoxes(format string, warn func(string)) {
	const shown = 6
	var lacking []rune
	for _, f := range c.faces {
		lacking = append(lacking, f.lacking...)
	}
	slices.Sort(lacking)
	if lacking = slices.Compact(lacking); len(lacking) == 0 || format == "svg" || warn == nil {
		return
	}
	var reasons []string
	for _, shaped := range []bool{false, true} {
		some := slices.DeleteFunc(slices.Clone(lacking), func(r rune) bool { return needsShaping(r) != shaped })
		switch examples := string(some[:min(len(some), shown)]); {
		case examples == "":
		case shaped:
			reasons = append(reasons, fmt.Sprintf("%q is of a script that joins its letters or runs from right to left", examples))
		default:
			reasons = append(reasons, fmt.Sprintf("no installed font has %q (Noto Sans has most scripts)", examples))
		}
	}
	warn("some characters are drawn as boxes: " + strings.Join(reasons, ", and ") + "; SVG keeps them as text")
}
