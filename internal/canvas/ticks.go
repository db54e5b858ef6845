package canvas

import (
	"math"
	"strconv"
)

// A Tick is a round value on an axis.
type Tick struct {
	Value float64
	Label string
}

// TickStep returns the smallest of 1, 2 or 5 times a power of ten that cuts a range into at most so many intervals.
func TickStep(low, high, intervals float64) float64 {
	least := max(high-low, math.Abs(high)*1e-9, 1e-300) / max(intervals, 2)
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	for _, multiple := range []float64{1, 2, 5} {
		if decade*multiple >= least*(1-1e-9) {
			return decade * multiple
		}
	}
	return decade * 10
}

// Ticks returns the multiples of TickStep from low to high. Their labels all have the same number of decimals.
func Ticks(low, high, intervals float64) []Tick {
	step := TickStep(low, high, intervals)
	decimals := max(0, int(-math.Floor(math.Log10(step)+1e-9)))
	first := math.Ceil(low/step - 1e-9)
	var ticks []Tick
	for i := 0.0; i <= math.Floor(high/step+1e-9)-first; i++ {
		value := (first + i) * step
		label := strconv.FormatFloat(value, 'f', decimals, 64)
		if decimals > 6 || math.Abs(value) >= 1e12 {
			label = strconv.FormatFloat(value, 'g', 10, 64)
		}
		ticks = append(ticks, Tick{min(max(value, low), high), label})
	}
	return ticks
}
