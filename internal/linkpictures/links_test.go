package linkpictures

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

func decode(t *testing.T, write func(io.Writer, string) error) image.Image {
	t.Helper()
	var data bytes.Buffer
	if err := write(&data, "png"); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&data)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

// patch returns how many pixels have a colour, and their middle.
func patch(picture image.Image, colour color.NRGBA) (count float64, middle geom.Point) {
	pixels := picture.(*image.RGBA)
	for y := range pixels.Rect.Dy() {
		for x := range pixels.Rect.Dx() {
			if pixels.RGBAAt(x, y) == color.RGBA(colour) {
				count, middle = count+1, middle.Add(geom.Point{X: float64(x), Y: float64(y)})
			}
		}
	}
	return count, middle.Scale(1 / count)
}

func TestMatrixHasSendersInRows(t *testing.T) {
	for _, count := range []int{2, 40, 1500} {
		// The first half sends to the second with no loss, and half of what comes back is lost.
		m := Matrix{DPI: 72}
		for from := range count {
			m.Nodes = append(m.Nodes, strings.Repeat("long", from%30)+strconv.Itoa(from))
			for to := count / 2; to < count && from < count/2; to += 1 + count/1000 {
				m.Links = append(m.Links, Link{from, to, 8, 8, false}, Link{to, from, 8, 4, false})
			}
		}
		picture := decode(t, m.Write)
		_, whole := patch(picture, canvas.Ramp(1))
		_, half := patch(picture, canvas.Ramp(0.5))
		if way := whole.Sub(half); !(way.X > 100 && math.Abs(way.X+way.Y) < 5) {
			t.Errorf("%d nodes: full delivery is at %v and half at %v, want top right and bottom left", count, whole, half)
		}
	}
}

func TestClusteringPutsAChainInOrderAndKeepsEachLink(t *testing.T) {
	// Each node hears those whose number is within two of its own. Offered names the sender.
	m, numbers := Matrix{}, []int64{4, 0, 7, 2, 9, 5, 1, 8, 3, 6}
	for from, a := range numbers {
		m.Nodes = append(m.Nodes, strconv.FormatInt(a, 10))
		for to, b := range numbers {
			if a != b && max(a-b, b-a) <= 2 {
				m.Links = append(m.Links, Link{From: from, To: to, Offered: a + 1, Delivered: a + 1})
			}
		}
	}
	got := m.clustered()
	if order := strings.Join(got.Nodes, ""); order != "0123456789" {
		t.Fatalf("the order is %s", order)
	}
	for _, l := range got.Links {
		if l.Offered != int64(l.From+1) || max(l.From-l.To, l.To-l.From) > 2 {
			t.Errorf("%+v is in the wrong cell", l)
		}
	}
}

func TestPercentDoesNotRoundToNoneOrAll(t *testing.T) {
	for delivered, want := range map[int64]string{0: "0", 1: "<1", 374: "37", 999: ">99", 1000: "100"} {
		if got := percent(Link{Offered: 1000, Delivered: delivered}); got != want {
			t.Errorf("%d of 1000 reads %s, want %s", delivered, got, want)
		}
	}
}

func TestCoverageHasNorthUpAndGreyUnderTheSensitivity(t *testing.T) {
	origin := geom.Point{X: 644000, Y: 5493000}
	picture := decode(t, Coverage{
		Region: geom.Bounds(origin).Grow(100), Sender: &emu.Vehicle{Pose: emu.Pose{Position: origin}}, Sensitivity: -90, DPI: 72,
		Power: func(p geom.Point) float64 {
			if p.X > origin.X && p.Y > origin.Y {
				return -70
			}
			return -90.1
		},
	}.Write)
	// The colours run from -90 to -50 dBm.
	covered, northEast := patch(picture, canvas.Ramp(0.5))
	grey, rest := patch(picture, tooWeak)
	if math.Abs(grey/covered-3) > 0.1 || northEast.X <= rest.X || northEast.Y >= rest.Y {
		t.Errorf("%g pixels covered at %v, and %g grey at %v; want a quarter, at the top right", covered, northEast, grey, rest)
	}
}

func TestSampleKeepsEdgesSharpAndAsksLittle(t *testing.T) {
	value := func(x, y int) float32 {
		if 2*x > 3*y {
			return 20 + float32(x)/64
		}
		return float32(y) / 32
	}
	size, asked := image.Pt(201, 150), 0
	for i, got := range sample(size, func(x, y int) float32 { asked++; return value(x, y) }) {
		if want := value(i%size.X, i/size.X); math.Abs(float64(got-want)) > 1e-4 {
			t.Fatalf("pixel %d is %g, want %g", i, got, want)
		}
	}
	if asked > size.X*size.Y/3 {
		t.Errorf("asked at %d pixels", asked)
	}
}

func TestWhatCannotBeDrawnIsAnError(t *testing.T) {
	for _, write := range []func(io.Writer, string) error{Matrix{}.Write, Matrix{Nodes: []string{"a"}, Links: []Link{{To: 1}}}.Write, Coverage{}.Write} {
		if write(io.Discard, "png") == nil {
			t.Error("no error")
		}
	}
}
