package propagation

import (
	"math"
	"testing"
)

// The values are worked by hand from the formulas, at 5.9 GHz.
func TestTR37885LineOfSight(t *testing.T) {
	for distance, want := range map[float64][2]float64{50: {81.172, 81.796}, 200: {91.227, 93.838}, 600: {99.195, 103.380}} {
		link := Link{Ground: distance, Wavelength: 0.299792458 / 5.9}
		for i, model := range []Model{newTR37885Urban(), newTR37885Highway()} {
			if got := model.Loss(link); math.Abs(got-want[i]) > 0.001 {
				t.Errorf("%+v at %g m: got %.3f dB, want %.3f", model, distance, got, want[i])
			}
		}
	}
}
