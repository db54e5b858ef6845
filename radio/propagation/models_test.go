package propagation

import (
	"math"
	"math/rand/v2"
	"testing"
)

const lightSpeed = 299792458

func level(ground, height, wavelength float64) Link {
	return Link{Ground: ground, TxHeight: height, RxHeight: height, Wavelength: wavelength}
}

// The values are worked from each model's formula, for 5.9 GHz and 1.5 m antennas, to three decimals.
func TestWorkedValues(t *testing.T) {
	for name, c := range map[string]struct {
		model Model
		want  [5]float64
	}{
		"free space":           {&freeSpace{}, [...]float64{67.865, 81.844, 87.865, 97.407, 107.865}},
		"log-distance":         {&logDistance{3, reference{1, nil}}, [...]float64{77.865, 98.834, 107.865, 122.178, 137.865}},
		"two-ray":              {&twoRayGround{}, [...]float64{67.865, 81.844, 87.865, 97.407, 112.956}},
		"two-ray interference": {newTwoRayInterference(), [...]float64{67.620, 81.492, 91.392, 93.904, 113.227}},
		"Cheng":                {newDualSlope(), [...]float64{67.865, 81.844, 87.865, 106.950, 127.865}},
		"Abbas urban LOS":      {&dualSlope{1.81, 2.85, 104, reference{10, new(63.9)}}, [...]float64{63.900, 76.551, 82.000, 95.421, 110.323}},
		"Abbas urban OLOS":     {&dualSlope{1.93, 2.74, 104, reference{10, new(72.3)}}, [...]float64{72.300, 85.790, 91.600, 104.535, 118.862}},
		"Abbas highway LOS":    {&dualSlope{1.66, 2.88, 104, reference{10, new(66.1)}}, [...]float64{66.100, 77.703, 82.700, 96.233, 111.292}},
		"TR 37.885 urban LOS":  {&logDistance{1.67, reference{1, new(52.7995)}}, [...]float64{69.500, 81.172, 86.200, 94.167, 102.900}},
	} {
		for i, ground := range []float64{10, 50, 100, 300, 1000} {
			if got := c.model.Loss(level(ground, 1.5, lightSpeed/5.9e9)); math.Abs(got-c.want[i]) > 0.001 {
				t.Errorf("%s at %g m: %.4f dB, want %.3f", name, ground, got, c.want[i])
			}
		}
	}
}

// The gains are those of the unit tests of ns-3.37, which sends 0.05035702 W, and of Veins 5.3.1.
func TestAgainstThePeers(t *testing.T) {
	const sent = 0.05035702
	for _, c := range []struct {
		name  string
		model Model
		link  Link
		gain  float64
	}{
		{"ns-3 Friis", &freeSpace{}, level(100, 1.5, 0.125), 4.98265e-10 / sent},
		{"ns-3 Friis", &freeSpace{}, level(2000, 1.5, 0.125), 1.24566e-12 / sent},
		{"ns-3 two-ray", &twoRayGround{}, level(100, 1.5, 0.125), 4.98265e-10 / sent},
		{"ns-3 two-ray", &twoRayGround{}, level(500, 1.5, 0.125), 4.07891862e-12 / sent},
		{"ns-3 two-ray", &twoRayGround{}, level(2000, 1.5, 0.125), 1.593327585938e-14 / sent},
		{"ns-3 log-distance", &logDistance{3, reference{1, new(40.045997)}}, level(10, 1.5, 0.125), 4.98265e-9 / sent},
		{"ns-3 log-distance", &logDistance{3, reference{1, new(40.045997)}}, level(80, 1.5, 0.125), 9.73173e-12 / sent},
		{"Veins two-ray", newTwoRayInterference(), level(10, 2, lightSpeed/2.4e9), 9.5587819943e-7},
		{"Veins two-ray", newTwoRayInterference(), level(100, 2, lightSpeed/2.4e9), 2.0317806459e-8},
	} {
		if got := math.Pow(10, -c.model.Loss(c.link)/10); math.Abs(got/c.gain-1) > 1e-5 {
			t.Errorf("%s at %g m: gain %g, want %g", c.name, c.link.Ground, got, c.gain)
		}
	}
}

// The radio's tables and its reach rest on these promises.
func TestModelsKeepTheirPromises(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	models := []Model{&freeSpace{}, newLogDistance(), newDualSlope(), &twoRayGround{}, newTwoRayInterference(), &twoRayInterference{15}}
	for _, model := range models {
		for range 20 {
			link := Link{TxHeight: 0.1 + 6*random.Float64(), RxHeight: 0.1 + 6*random.Float64(), Wavelength: lightSpeed / 5.9e9}
			floor := 0.0
			for ; link.Ground < 1e5; link.Ground = link.Ground*1.02 + 0.05 {
				loss := model.Loss(link)
				if math.IsInf(loss, 0) || !(loss >= floor-1e-9) {
					t.Fatalf("%T on %+v: %g dB is under the bound of %g", model, link, loss, floor)
				}
				if floor = loss; !isSmooth(model) {
					floor = model.(Bounded).LeastLoss(link)
				}
			}
		}
	}
}

func isSmooth(model Model) bool {
	_, smooth := model.(Smooth)
	return smooth
}

func TestBreakpointBeforeTheReferenceIsRefused(t *testing.T) {
	if (&dualSlope{2, 4, 5, reference{10, nil}}).Check() == nil {
		t.Error("no error")
	}
}

func TestRegisterRefusesANameTwice(t *testing.T) {
	Register("twice", "", newLogDistance)
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	Register("twice", "", newLogDistance)
}
