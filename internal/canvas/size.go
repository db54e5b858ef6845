package canvas

import (
	"cmp"
	"math"

	"github.com/vanemu/vanemu/emu/input"
)

// A Size is that of a whole picture, in units. A Height of 0 takes what the content needs.
type Size struct {
	Width, Height, Density float64
	// Pixels, unless it is 0, is the most that such a picture may come to.
	Pixels float64
}

// A Medium is a kind of picture's usual size and its limits.
type Medium struct {
	units, density float64
	// side and area are the most pixels.
	side, area int
}

// The media.
var (
	Still = Medium{PageWidth, Density, 16_000, 64_000_000}
	Movie = Medium{1000, 1, 2400, 3_000_000}
)

// Size turns what a user asked for, in pixels and dots per inch, into units. Each may be 0, for the usual.
// A size that cannot be drawn is an *input.Error.
func (m Medium) Size(pixelsWide, pixelsHigh int, dpi float64) (Size, error) {
	const leastDPI, mostDPI, leastPixels, leastUnits, mostUnits = 72, 1200, 240, 240, 8000
	refuse := func(format string, args ...any) (Size, error) { return Size{}, input.Errorf("", 0, format, args...) }
	if dpi != 0 && !(dpi >= leastDPI && dpi <= mostDPI) {
		return refuse("the resolution must be from %d to %d dpi, not %g", leastDPI, mostDPI, dpi)
	}
	width, density := float64(pixelsWide), dpi/UnitsPerInch
	if pixelsWide == 0 {
		width = math.Round(m.units * cmp.Or(density, m.density))
	}
	density = cmp.Or(density, max(1, width/m.units))
	// A picture that takes the height it needs is never much higher than wide.
	switch height := cmp.Or(float64(pixelsHigh), math.Round(0.75*width)); {
	case width < leastPixels || pixelsHigh < 0:
		return refuse("a picture must be at least %d pixels wide", leastPixels)
	case max(width, height) > float64(m.side) || width*height > float64(m.area):
		return refuse("%.0f by %.0f pixels is too large; the limits are %d a side and %d million in all", width, height, m.side, m.area/1e6)
	case width/density < leastUnits:
		return refuse("%.0f pixels at %g dpi is too narrow for text; the least is 47 mm", width, dpi)
	case width/density > mostUnits:
		return refuse("%.0f pixels at %g dpi is too wide; the most is 1.5 m", width, dpi)
	}
	return Size{Width: width / density, Height: float64(pixelsHigh) / density, Density: density, Pixels: float64(m.area)}, nil
}
