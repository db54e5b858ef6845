package animation

import (
	"bytes"
	"image"
	"image/draw"
	"image/gif"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/internal/canvas"
)

func TestPlayingTheFramesGivesThePicturesBack(t *testing.T) {
	// Frame 3 is not among those that the palette is drawn from, and frames 8 and 9 are the same.
	picture := func(i int) (*image.RGBA, error) {
		c, colour := canvas.New(60, 20, 1), canvas.Palette[0]
		if i == 3 {
			colour = canvas.Alarm
		}
		c.Fill(colour, canvas.Corners(canvas.Rect(float64(4*min(i, 8)), 5, 8, 8)))
		return c.Image(), nil
	}
	var file bytes.Buffer
	if err := Write(&file, 10, 250*time.Millisecond, picture); err != nil {
		t.Fatal(err)
	}
	movie, err := gif.DecodeAll(&file)
	if err != nil || !slices.Equal(movie.Delay, []int{25, 25, 25, 25, 25, 25, 25, 25, 25, 100}) {
		t.Fatalf("got %+v, %v", movie, err)
	}
	screen := image.NewRGBA(image.Rect(0, 0, 60, 20))
	for i, frame := range movie.Image {
		draw.Draw(screen, frame.Rect, frame, frame.Rect.Min, draw.Over)
		if want, _ := picture(i); !bytes.Equal(screen.Pix, want.Pix) {
			t.Errorf("frame %d differs", i)
		}
		if i > 0 && frame.Rect.Dx() > 12 {
			t.Errorf("frame %d holds %v, more than changed", i, frame.Rect)
		}
	}
}
