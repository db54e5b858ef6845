package canvas

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/gomono"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/needs"
)

// sampler uses every kind of drawing, and is 2 by 1 inches.
func sampler() *Canvas {
	c := New(2*UnitsPerInch, UnitsPerInch, 2)
	panel := c.Panel(80, 60)
	panel.Fill(Palette[0], Corners(Rect(-10, 10, 200, 45)), Corners(Rect(20, 20, 20, 20)))
	panel.Fill(Fade(Alarm, 0.5), Circle.Ring(Pt(60, 20), 30))
	c.Paste(panel, Pt(10, 10))
	c.Line(Pen{Colour: Ink, Width: 8, Dash: []float64{20, 10}, Square: true}, Pt(10, 90), Pt(120, 90))
	c.Line(Pen{Colour: Caution, Width: 12}, Pt(20, 115), Pt(100, 115))
	c.Text(Font{Size: 40, Bold: true, Align: Right}, Pt(210, 30), "λH8")
	c.Text(Font{Size: 40, Bold: true, Align: Centre, Upward: true}, Pt(235, 65), "Fig")
	c.Cells(Rect(140, 70, 60, 40), 3, 2, func(column, row int) color.NRGBA { return []color.NRGBA{Ink, {}, Palette[2]}[(column+row)%3] })
	return c
}

// Poppler is an independent reader of the file.
func TestAPDFLooksLikeThePNG(t *testing.T) {
	needs.Programs(t, "pdftoppm")
	var file, complaints bytes.Buffer
	if err := sampler().Write(&file, "pdf"); err != nil {
		t.Fatal(err)
	}
	poppler := exec.CommandContext(t.Context(), "pdftoppm", "-png", "-r", "260", "-")
	poppler.Stdin, poppler.Stderr = &file, &complaints
	drawn, err := poppler.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatal(err, complaints.String())
	}
	got, err := png.Decode(bytes.NewReader(drawn))
	if err != nil || got.Bounds() != image.Rect(0, 0, 520, 260) {
		t.Fatalf("error %v, or the wrong size", err)
	}
	want, differing := sampler().Image(), 0
	for y := range 260 {
		for x := range 520 {
			_, green, _, _ := got.At(x, y).RGBA()
			if difference := int(green>>8) - int(want.RGBAAt(x, y).G); max(difference, -difference) > 60 {
				differing++
			}
		}
	}
	// Edges are smoothed differently.
	if differing > 1800 {
		t.Errorf("%d pixels differ", differing)
	}
}

func TestAnSVGHasItsSizeInPrintAndCutsItsPanels(t *testing.T) {
	var file strings.Builder
	if err := sampler().Write(&file, "svg"); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`width="50.8mm" height="25.4mm" viewBox="0 0 260 130"`,
		`<rect width="80" height="60"/></clipPath>` + "\n" + `<g transform="translate(10 10)" clip-path="url(#panel1)">`,
		`<path d="M10 90 120 90" stroke="#1f2430" fill="none" stroke-width="8" stroke-linecap="butt" stroke-dasharray="20 10"/>`,
		`<text x="210" y="44.4" font-size="40" fill="#1f2430" text-anchor="end" font-weight="bold" textLength="`,
		`transform="rotate(-90 249.4 65)">Fig`,
	} {
		if !strings.Contains(file.String(), want) {
			t.Errorf("it lacks %s", want)
		}
	}
}

func TestAPanelIsCutAtItsEdgeWhereverItLies(t *testing.T) {
	for _, at := range []geom.Point{{X: 5, Y: 5}, {X: -5, Y: 5}, {X: 15, Y: 15}} {
		c := New(20, 20, 1)
		panel := c.Panel(10, 10)
		panel.Fill(Ink, Corners(Rect(-8, -8, 30, 30)))
		c.Paste(panel, at)
		for i := range 400 {
			if inside := Rect(at.X, at.Y, 10, 10).Contains(Pt(float64(i%20)+0.5, float64(i/20)+0.5)); inside != (colourAt(c, i%20, i/20) == Ink) {
				t.Fatalf("with the panel at %v, pixel %d, %d is wrong", at, i%20, i/20)
			}
		}
	}
}

func TestASystemFontIsFoundAmongBadFiles(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string][]byte{"a.ttf": []byte("no font"), "b.TTF": gomono.TTF} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	fonts := fontsIn([]string{filepath.Join(folder, "absent"), folder})
	if firstWith(fonts, 'Ж') == nil || firstWith(fonts, '車') != nil {
		t.Error("Go Mono has Cyrillic, and no Chinese")
	}
}

func TestTicksAreRound(t *testing.T) {
	for want, span := range map[string][3]float64{"0.1 0.2 0.3 0.4 0.5 0.6 0.7": {0.1, 0.7, 8}, "-50 0 50 100": {-70, 130, 5}, "0 2 4 6 8 10": {0, 10, 5}} {
		var labels []string
		for _, tick := range Ticks(span[0], span[1], span[2]) {
			labels = append(labels, tick.Label)
		}
		if !slices.Equal(labels, strings.Fields(want)) {
			t.Errorf("got %v, want %v", labels, want)
		}
	}
}
