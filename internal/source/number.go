package source

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
)

// MaxCoordinate is the furthest that anything may lie from the origin, in metres.
const MaxCoordinate = 1e8

// Number reads a finite decimal number, with a point and perhaps an exponent.
func Number[T string | []byte](text T) (float64, bool) {
	if x, ok := shortDecimal(text); ok {
		return x, true
	}
	trimmed := strings.TrimSpace(string(text))
	x, err := strconv.ParseFloat(trimmed, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || strings.ContainsAny(trimmed, "xX_") {
		return 0, false
	}
	return x, true
}

// shortDecimal is exact for up to 15 digits, since they and their power of ten are both whole float64 values.
func shortDecimal[T string | []byte](text T) (float64, bool) {
	var whole int64
	sign, digits, point := 1.0, 0, -1
	for i := range len(text) {
		switch c := text[i]; {
		case c-'0' <= 9:
			whole = whole*10 + int64(c-'0')
			digits++
		case c == '.' && point < 0:
			point = digits
		case c == '-' && i == 0:
			sign = -1
		default:
			return 0, false
		}
	}
	if point >= 0 {
		sign *= math.Pow10(digits - point)
	}
	return float64(whole) / sign, digits > 0 && digits <= 15
}

// CheckPoint refuses a point that lies too far out to be a place.
func CheckPoint(p geom.Point) error {
	if math.Abs(p.X) <= MaxCoordinate && math.Abs(p.Y) <= MaxCoordinate {
		return nil
	}
	return fmt.Errorf("the point %g, %g lies beyond the limit of %g m from the origin", p.X, p.Y, MaxCoordinate)
}

// InDegrees reports whether a box could be one of longitudes and latitudes.
func InDegrees(box geom.Rect) bool {
	return box.Min.X >= -180 && box.Max.X <= 180 && box.Min.Y >= -90 && box.Max.Y <= 90
}
