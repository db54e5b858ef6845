package kernel

import "math"

// shared holds the numbers that the Go code and the assembly both read.
type shared struct {
	knotMask uint32
	perKnot  float32

	stride uint32
	mix    [2]uint32

	dead, faintest, octavesPerDB, exponentBias float32
	// exp2 is a polynomial for 2^x between 0 and 1.
	exp2 [5]float32

	lowest, half, one, two, three, tenth, tiny, halfNormalSteps float32
	leastFresnel, perLowReach, perTallReach, perBlendDB         float32
	// edgeScale is -6.9 dB, and leastPassed keeps a logarithm finite.
	edgeScale, leastPassed, lossPerOctave float32
	magnitude, mantissa                   uint32
	// log2 is a polynomial for log2(1 + x)/x between 0 and 1.
	log2 [4]float32
}

var constants = shared{
	knotMask: 1<<knotShift - 1, perKnot: 1.0 / (1 << knotShift),
	stride: 0x9e3779b9, mix: [...]uint32{0x7feb352d, 0x846ca68b},
	dead: -400, faintest: -300, octavesPerDB: math.Ln10 / (10 * math.Ln2), exponentBias: 127,
	exp2: [...]float32{1.0000026, 0.69300383, 0.24144275, 0.052011464, 0.013534167},

	lowest: -math.MaxFloat32, half: 0.5, one: 1, two: 2, three: 3, tenth: 0.1, tiny: 1e-3, halfNormalSteps: NormalSteps / 2,
	leastFresnel: LeastFresnelDistance, perLowReach: 2.0 / LowReach, perTallReach: 2.0 / TallReach, perBlendDB: 1.0 / BlendDB,
	edgeScale: 0.20417379, leastPassed: 1e-10, lossPerOctave: -10 * math.Ln2 / math.Ln10,
	magnitude: 1<<31 - 1, mantissa: 1<<23 - 1,
	log2: [...]float32{1.4387257, -0.6777840, 0.3218889, -0.0828306},
}
