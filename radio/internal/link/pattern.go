package link

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
)

// A Pattern is an antenna's gain in dBi at equal steps clockwise from the vehicle's heading. Nil is isotropic.
type Pattern []float64

type patternSettings struct {
	Antenna *string   `key:"antenna" oneof:"isotropic roof-monopole glass-roof mirror-patch tr-37.885-roof tr-37.885-front-rear" default:"isotropic" doc:"A named antenna pattern, which turns with the vehicle."`
	Gains   []float64 `key:"antenna_dbi" min:"-60" max:"30" default:"the named antenna's" doc:"A pattern of your own: gains at equal steps clockwise from the heading, interpolated in dB."`
}

// The first three are Veins' examples, read every 45 degrees.
var namedPatterns = map[string]Pattern{
	"roof-monopole":  {-0.888, -2.018, -1.538, -1.741, -1.275, -1.519, -1.263, -1.95},
	"glass-roof":     {-14.962, -4.516, 6.006, 0.618, 1.156, 1.316, 6.252, -4.004},
	"mirror-patch":   {5.061, 2.456, -5.361, -13.833, -11.487, -14.069, -5.695, 2.36},
	"tr-37.885-roof": {3},
	// The better of a front and a rear element, each 3 - 12·(φ/120°)², every 15 degrees.
	"tr-37.885-front-rear": slices.Repeat(Pattern{3, 2.8125, 2.25, 1.3125, 0, -1.6875, -3.75, -1.6875, 0, 1.3125, 2.25, 2.8125}, 2),
}

func (s *patternSettings) Check() error {
	switch {
	case s.Gains != nil && len(s.Gains) == 0:
		return keys.Errorf("antenna_dbi", "needs at least one gain")
	case s.Gains != nil && s.Antenna != nil:
		return keys.Errorf("antenna_dbi", "gives a pattern, and so does antenna = %q; keep one of them", *s.Antenna)
	}
	return nil
}

func (s *patternSettings) pattern() (p Pattern, given bool) {
	if s.Antenna != nil {
		return namedPatterns[*s.Antenna], true
	}
	return s.Gains, s.Gains != nil
}

// Gain returns the gain along a way on the map, for a heading in radians anticlockwise from east.
func (p Pattern) Gain(heading float64, way geom.Point) float64 {
	if len(p) <= 1 {
		return p.peak()
	}
	turns := (heading - way.Angle()) / (2 * math.Pi)
	step, share := math.Modf((turns - math.Floor(turns)) * float64(len(p)))
	before, after := p[int(step)%len(p)], p[(int(step)+1)%len(p)]
	return before + (after-before)*share
}

func (p Pattern) peak() float64 {
	if len(p) == 0 {
		return 0
	}
	return slices.Max(p)
}

// mean returns the mean of the gains in dB.
func (p Pattern) mean() (dBi float64) {
	for _, gain := range p {
		dBi += gain / float64(len(p))
	}
	return dBi
}
