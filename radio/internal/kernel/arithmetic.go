package kernel

import "math"

// Vectorised reports whether this build and processor can run the assembly.
func Vectorised() bool { return vectorised }

// Resized returns a slice of some length, in s's own array if that is long enough. Its contents are arbitrary.
func Resized[T any](s []T, length int) []T {
	if cap(s) < length {
		return make([]T, length, length+length/4)
	}
	return s[:length]
}

// Filled is Resized with every element set to a value.
func Filled[T any](s []T, length int, value T) []T {
	s = Resized(s, length)
	for filled := copy(s, []T{value, value, value, value, value, value, value, value}); filled < length; {
		filled += copy(s[filled:], s[:filled])
	}
	return s
}

// One returns 1 for true and 0 for false. It compiles to no branch, which a loop would often guess wrong.
func One(set bool) int {
	if set {
		return 1
	}
	return 0
}

// log2 is right to 0.0002, and exactly 0 at 1.
func log2(x float32) float32 {
	c, bits := &constants, math.Float32bits(x)
	rest := math.Float32frombits(bits&c.mantissa|math.Float32bits(1)) - 1
	sum := c.log2[2] + float32(rest*c.log2[3])
	sum = c.log2[1] + float32(rest*sum)
	sum = c.log2[0] + float32(rest*sum)
	return (float32(bits>>23) - c.exponentBias) + float32(rest*sum)
}

// Abs returns |x|.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Sqrt returns √x.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func clamp(x float32) float32 { return Lesser(greater(x, 0), 1) }

// Lesser is min without its care for -0. Like greater and the assembly, it returns b if either is NaN.
func Lesser(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}
