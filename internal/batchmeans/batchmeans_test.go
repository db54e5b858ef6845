package batchmeans

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Batches that alternate have no positive autocorrelation, so this is the plain t interval: the standard error is
// 1/3, and the tables give t = 2.262 for 9 degrees of freedom.
func TestUncorrelatedBatchesGiveStudentsInterval(t *testing.T) {
	e := Of([]float64{1, 3, 1, 3, 1, 3, 1, 3, 1, 3})
	if e.Mean != 2 || math.Abs(e.HalfWidth(0.95)-2.262/3) > 1e-3 {
		t.Errorf("%+v, half-width %g", e, e.HalfWidth(0.95))
	}
	if e.Mean = 2.262 / 3; math.Abs(e.PValue()-0.05) > 1e-4 {
		t.Errorf("p = %g at the edge of the interval", e.PValue())
	}
}

func TestEqualBatchesHaveNoVariance(t *testing.T) {
	for _, batches := range [][]float64{nil, {0.1}, {0.1, 0.1, 0.1}, {0, 0}} {
		if e := Of(batches); e.Variance != 0 || e.HalfWidth(0.95) != 0 {
			t.Errorf("%v: %+v", batches, e)
		}
	}
}

func TestIntervalsCoverAnAutoregressionOverSeeds(t *testing.T) {
	const seeds = 1000
	for _, rho := range []float64{0, 0.5, 0.8} {
		covered := 0
		for seed := range uint64(seeds) {
			random, batches := rand.New(rand.NewPCG(seed, 0)), make([]float64, 48)
			x := random.NormFloat64()
			for i := range batches {
				x = rho*x + math.Sqrt(1-rho*rho)*random.NormFloat64()
				batches[i] = x
			}
			if e := Of(batches); math.Abs(e.Mean) <= e.HalfWidth(0.95) {
				covered++
			}
		}
		// A standard error of the count is 7, and at ρ = 0.8 the series holds only about five independent batches.
		if covered < 925 || covered > 985 {
			t.Errorf("ρ = %g: covered %d of %d", rho, covered, seeds)
		}
	}
}
