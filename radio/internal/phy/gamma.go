package phy

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// Each tail of a Gamma is cut into octaves of probability, and each octave into steps, so that a one-in-a-million
// fade is as well resolved as a common one. A step's number is the top of the bits of a float32.
const (
	tailOctaves, stepBits = 30, 7
	// GammaStepShift and GammaFirstStep take a float32's bits to a step.
	GammaStepShift, GammaFirstStep = 23 - stepBits, 127 << stepBits
	// GammaTailShift takes the number of a tail to its first step.
	GammaTailShift = 12
	// Quantiles are costly, so only every sixteenth is exact, and those between are interpolated.
	knotSpacing = 16
)

// A Gamma is the gamma distribution of mean 1 as a table of quantiles in dB. With shape m it is the power gain of
// Nakagami-m fading, and with shape 1 the exponential distribution. The zero value is always 0 dB.
type Gamma [2 << GammaTailShift]float32

// gammas keeps the tables made so far, by shape, since each takes milliseconds and every run of a sweep needs the same.
var gammas sync.Map

// GammaOf returns the table for a positive shape, which must not be changed.
func GammaOf(shape float64) *Gamma {
	if known, found := gammas.Load(shape); found {
		return known.(*Gamma)
	}
	g := &Gamma{}
	g.Fill(shape)
	gammas.Store(shape, g)
	return g
}

// Fill makes g the table for a positive shape.
func (g *Gamma) Fill(shape float64) {
	fillTail(g[:], func(tail float64) float64 { return quantile(shape, tail) })
	fillTail(g[1<<GammaTailShift:], func(tail float64) float64 { return quantile(shape, 1-tail) })
}

func quantile(shape, p float64) float64 {
	if shape == 1 {
		return -math.Log1p(-p)
	}
	// gonum cannot find a tiny quantile, but there the first term of the distribution's series is enough.
	const tiny = 1e-5
	logGamma, _ := math.Lgamma(shape + 1)
	if x := math.Exp((math.Log(p) + logGamma) / shape); x < tiny {
		return x / shape
	}
	return distuv.Gamma{Alpha: shape, Beta: shape}.Quantile(p)
}

func fillTail(table []float32, quantile func(tail float64) float64) {
	const median = tailOctaves << stepBits
	at := func(step int) float64 {
		return Decibels(quantile(math.Ldexp(1+float64(step%(1<<stepBits))/(1<<stepBits), step>>stepBits-tailOctaves-1)))
	}
	low := at(0)
	for knot := 0; knot < median; knot += knotSpacing {
		high := at(knot + knotSpacing)
		for i := range knotSpacing {
			table[knot+i] = float32(low + (high-low)*(float64(i)+0.5)/knotSpacing)
		}
		low = high
	}
	table[median] = float32(low)
}

// Draw turns 32 random bits into a value in dB. The lowest bit picks the tail, and the top 29 how far out in it.
func (g *Gamma) Draw(random uint32) float32 {
	step := math.Float32bits(float32(int32(random>>2|1)))>>GammaStepShift - GammaFirstStep
	return g[(random&1<<GammaTailShift+step)%uint32(len(g))]
}

// Exceeded returns the value in dB that is passed with a probability under a half.
func (g *Gamma) Exceeded(probability float64) float64 {
	return float64(g.Draw(uint32(probability*(1<<33)) | 1))
}
