// Package batchmeans says how far the mean of a correlated series can be trusted.
//
// The series is cut into consecutive batches of equal length. Batches much longer than its memory have nearly
// independent means. What memory is left between neighbours is taken to be that of a first-order autoregression
// with autocorrelation ρ, so that k batches have the effective sample size
//
//	n = k·(1 - ρ)/(1 + ρ)
//
// and their mean has Student's t distribution with n - 1 degrees of freedom.
package batchmeans

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is of the mean of a series.
type Estimate struct {
	// Variance is that of Mean. It is 0 if the batches are all equal, or fewer than two.
	Mean, Variance float64
	// EffectiveBatches is how many independent batches would tell as much. It is at least 2.
	EffectiveBatches float64
}

// Of returns the estimate from the means of consecutive batches.
func Of(batches []float64) Estimate {
	k, e := float64(len(batches)), Estimate{EffectiveBatches: max(2, float64(len(batches)))}
	for _, x := range batches {
		e.Mean += x
	}
	e.Mean /= k
	var squares, products, before float64
	for _, x := range batches {
		deviation := x - e.Mean
		squares, products, before = squares+deviation*deviation, products+deviation*before, deviation
	}
	// Equal batches can differ from their mean by rounding.
	if !(squares > 1e-24*e.Mean*e.Mean) {
		return e
	}
	// Taking off the mean lowers the sample autocorrelation r by about (1 + 4r)/k.
	r := products / squares
	autocorrelation := min(max(r+(1+4*r)/k, 0), 1)
	e.EffectiveBatches = max(2, k*(1-autocorrelation)/(1+autocorrelation))
	e.Variance = squares / k / (e.EffectiveBatches - 1)
	return e
}

func (e Estimate) student() distuv.StudentsT {
	return distuv.StudentsT{Sigma: math.Sqrt(e.Variance), Nu: e.EffectiveBatches - 1}
}

// HalfWidth returns how far on either side of Mean an interval of a confidence, such as 0.95, reaches.
func (e Estimate) HalfWidth(confidence float64) float64 {
	if e.Variance == 0 {
		return 0
	}
	return e.student().Quantile((1 + confidence) / 2)
}

// PValue is the two-sided probability of a Mean so far from 0, if the true mean is 0.
func (e Estimate) PValue() float64 {
	switch {
	case e.Mean == 0:
		return 1
	case e.Variance == 0:
		return 0
	}
	return 2 * e.student().CDF(-math.Abs(e.Mean))
}
