package summary

import (
	"math"
	"strconv"
)

// Roughly writes x with some significant figures, or whole if it has more before the point. NaN is a dash.
func Roughly(x float64, figures int) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case math.Abs(x) >= math.Pow10(figures-1):
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', figures, 64)
}
