package canvas

import (
	"image/color"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/geom"
)

func colourAt(c *Canvas, x, y int) color.NRGBA { return color.NRGBA(c.Image().RGBAAt(x, y)) }

func TestLabelsKeepClearOfEverything(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	c := New(400, 300, 1)
	p := c.Placer()
	for range 80 {
		p.ReserveSubject(geom.Bounds(Pt(400*random.Float64(), 300*random.Float64())).Grow(4))
	}
	for _, subject := range p.subjects {
		p.Label(Label{Text: strings.Repeat("x", 1+random.IntN(9)), Prefer: geom.Unit(7 * random.Float64()), Reach: 40}, subject)
	}
	labels := p.taken[len(p.subjects):]
	if len(labels) < 60 {
		t.Errorf("only %d of 80 labels found room", len(labels))
	}
	for i, label := range labels {
		for _, other := range p.taken[:len(p.subjects)+i] {
			if label.Overlaps(other) || !c.Bounds().Contains(label.Min) || !c.Bounds().Contains(label.Max) {
				t.Fatalf("the label at %v covers %v, or leaves the canvas", label, other)
			}
		}
	}
}

func TestShapesFarBeyondTheCanvasAreDrawnRight(t *testing.T) {
	c := New(40, 40, 1)
	c.Fill(Alarm, geom.Ring{Pt(-1e9, -1e9), Pt(1e9, -1e9), Pt(1e9, 20), Pt(-1e9, 20)})
	c.Line(Pen{Colour: Ink, Width: 4}, Pt(-1e9, 30), Pt(1e9, 30))
	c.Line(Pen{Colour: Ink, Width: 4, Dash: []float64{1, 1}}, Pt(math.NaN(), 0), Pt(math.Inf(1), 5))
	for y, want := range map[int]color.NRGBA{10: Alarm, 24: Paper, 30: Ink} {
		if got := colourAt(c, 20, y); got != want {
			t.Errorf("row %d is %v, want %v", y, got, want)
		}
	}
}

func TestTheScaleBarIsAsLongAsItSays(t *testing.T) {
	c := New(600, 100, 1)
	// 0.3 units a metre, so the longest round length within 130 units is 200 m, or 60 units.
	c.ScaleBar(Fit(geom.Rect{Max: Pt(2000, 10)}, 600, 100))
	length := 0
	for x := range 76 {
		if colourAt(c, x, 88).R < 180 {
			length++
		}
	}
	if length < 60 || length > 62 {
		t.Errorf("the bar is %d pixels long, want 60", length)
	}
}

func TestAViewportHasNorthUpAndCanBeUndone(t *testing.T) {
	v := Fit(geom.Rect{Min: Pt(1000, 5000), Max: Pt(1100, 5050)}, 200, 200)
	if at := v.At(Pt(1000, 5050)); at != Pt(0, 50) {
		t.Errorf("the north-west corner is at %v", at)
	}
	v.Right, v.ScaleUp = geom.Unit(1), 7
	if p := Pt(1020, 5031); v.World(v.At(p)).Dist(p) > 1e-9 {
		t.Errorf("%v came back as %v", p, v.World(v.At(p)))
	}
}

func TestAHullHoldsItsPointsAndLittleMore(t *testing.T) {
	hull := Hull([]geom.Point{Pt(0, 0), Pt(10, 0), Pt(5, 1), Pt(0, 10), Pt(10, 0)}, 2)
	for p, want := range map[geom.Point]bool{Pt(-1.9, 5): true, Pt(6.3, 6.3): true, Pt(11.8, 0): true, Pt(-2.1, 5): false, Pt(6.5, 6.5): false} {
		if hull.Contains(p) != want {
			t.Errorf("holds %v: %v", p, !want)
		}
	}
}

func TestTextIsCutToItsRoom(t *testing.T) {
	c := New(1, 1, 1)
	for _, line := range c.Wrap(Font{}, "one two three\nfour five six seven "+strings.Repeat("é", 5000), 90, 2) {
		if c.Measure(Font{}, line) > 90 {
			t.Errorf("%q is too wide", line)
		}
	}
	if got := c.Shorten(Font{}, "word", -5); got != "…" {
		t.Errorf("with no room: %q", got)
	}
}

func TestNumbers(t *testing.T) {
	for metres, want := range map[float64]string{0.5: "0.5 m", -0.0001: "0 m", 950: "950 m", -1250: "-1.25 km"} {
		if got := Metres(metres); got != want {
			t.Errorf("%g is written %q, want %q", metres, got, want)
		}
	}
}
