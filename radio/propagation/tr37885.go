package propagation

import "math"

// tr37885 is a line-of-sight loss of 3GPP TR 37.885, in dB, with d in metres and f in GHz:
//
//	intercept + distanceSlope·lg d + frequencySlope·lg f
type tr37885 struct{ intercept, distanceSlope, frequencySlope float64 }

func newTR37885Urban() Model   { return &tr37885{38.77, 16.7, 18.2} }
func newTR37885Highway() Model { return &tr37885{32.4, 20, 20} }

func (m *tr37885) Loss(l Link) float64 {
	const lightMetresPerNanosecond = 0.299792458
	return m.intercept + m.distanceSlope*math.Log10(max(l.Distance(), nearest)) + m.frequencySlope*math.Log10(lightMetresPerNanosecond/l.Wavelength)
}

func (*tr37885) Smooth() {}
