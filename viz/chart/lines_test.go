package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func ExampleLines() {
	chart := Lines{XLabel: "loss", YLabel: "perfect views", Series: []Series{
		{Name: "timeout 1 s", Points: []Point{{X: 0.1, Y: 0.98, Low: 0.97, High: 0.99}, {X: 0.7, Y: 0.34, Low: 0.3, High: 0.38}}},
	}}
	var file bytes.Buffer
	if err := chart.Write(&file, "png"); err != nil {
		fmt.Println(err)
	}
	size, _ := png.DecodeConfig(&file)
	fmt.Println(size.Width, size.Height)
	// Output: 945 591
}

func TestTextStaysTextInSVG(t *testing.T) {
	const hostile = `</text><script>&`
	var file bytes.Buffer
	chart := Lines{Title: hostile, Categories: []string{hostile}, Series: []Series{{Name: hostile, Points: []Point{{Y: 1}}}}}
	if err := chart.Write(&file, "svg"); err != nil {
		t.Fatal(err)
	}
	found := 0
	for decoder := xml.NewDecoder(&file); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && string(text) == hostile {
			found++
		}
	}
	if found != 3 {
		t.Errorf("the text stands %d times, want in the title, the tick and the legend", found)
	}
}

func TestAwkwardDataIsDrawn(t *testing.T) {
	for name, points := range map[string][]Point{
		"none": nil, "only gaps": {{Y: math.NaN()}}, "zeros": {{X: 1}, {X: 2}}, "one": {{X: 3, Y: 5, Low: -4, High: 6}},
		"tiny": {{X: 1, Y: 1e-200}, {X: 2, Y: 1}}, "almost flat": {{X: 1, Y: 1 - 1e-16}, {X: 2, Y: 1}},
	} {
		for _, logY := range []bool{false, true} {
			var file strings.Builder
			err := Lines{LogY: logY, Series: []Series{{Points: points}}}.Write(&file, "svg")
			if err != nil || strings.Contains(file.String(), "NaN") {
				t.Errorf("%s, log %v: error %v, or NaN in the drawing", name, logY, err)
			}
		}
	}
}

func TestAPDFNeedsNoFontClockOrTemporaryFile(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	var file strings.Builder
	if err := (Lines{YLabel: "λ (m/s²)"}).Write(&file, "pdf"); err != nil {
		t.Fatal(err)
	}
	if pdf := file.String(); !strings.HasPrefix(pdf, "%PDF") || strings.Contains(pdf, "/BaseFont") || strings.Contains(pdf, "Date (") {
		t.Error("it is no PDF, or has a font or a date")
	}
}

// Both axes run from 0 to 1, so the band from 0.2 to 0.6 covers two fifths of the height at any x.
func TestABandLiesWhereItsValuesAre(t *testing.T) {
	var file bytes.Buffer
	points := []Point{{X: 0, Y: 1, Low: 0.2, High: 0.6}, {X: 1, Y: 1, Low: 0.2, High: 0.6}}
	if err := (Lines{Series: []Series{{Points: points}}}).Write(&file, "png"); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	var line, band, axis []float64
	for y := range picture.Bounds().Dy() {
		switch r, _, b, _ := picture.At(450, y).RGBA(); {
		case r < 0x4000 && b > 0x9000:
			line = append(line, float64(y))
		case b > r+0x1500 && r > 0xa000 && y > 40:
			band = append(band, float64(y))
		case b < 0x9000:
			axis = append(axis, float64(y))
		}
	}
	value := func(y float64) float64 { return (axis[0] - y) / (axis[0] - line[0]) }
	if low, high := value(slices.Max(band)), value(band[0]); math.Abs(low-0.2) > 0.01 || math.Abs(high-0.6) > 0.01 {
		t.Errorf("the band runs from %.3f to %.3f", low, high)
	}
}

func TestTextThatCannotBeSetIsWarnedOf(t *testing.T) {
	for format, want := range map[string]int{"png": 1, "pdf": 1, "svg": 0} {
		var warnings []string
		chart := Lines{Title: "λ سلام", Warn: func(message string) { warnings = append(warnings, message) }}
		if err := chart.Write(io.Discard, format); err != nil || len(warnings) != want || strings.Contains(fmt.Sprint(warnings), "λ") {
			t.Errorf("%s: error %v, warnings %q", format, err, warnings)
		}
	}
}
