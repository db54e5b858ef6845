package shadowing

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// layers is the number of independent random fields that cover the map, and wavesPerLayer the plane waves in each.
	layers, wavesPerLayer = len(kernel.Texture{}), 8
	// A gain is cut off so that a frame's reach has a bound. That touches 0.13% of links.
	maxGainSigmas, maxLossSigmas = 3, 5

	cosineSteps = 1024
)

// A Field gives shadowing as a function of where the two ends are, and keeps nothing for a link.
//
// Each layer has the autocorrelation exp(-Δ/d). A link's value is the scalar product of its ends' textures, with
// every other sign turned so that its mean is 0 even where the ends are close. That is the same both ways, and when
// one end moves it has the layers' autocorrelation. The product of two random unit vectors has a beta distribution,
// which a table takes to the normal one.
type Field struct {
	Sigmas
	decorrelation float64
	waves         [layers][wavesPerLayer]wave
	tables        *tables
	// These are indexed by node.
	places   []geom.Point
	textures []kernel.Texture
}

// A wave's phase at p is number·p + phase, in steps of the cosine table.
type wave struct {
	number geom.Point
	phase  float64
}

type tables struct {
	cosine [cosineSteps]float32
	normal kernel.NormalTable
}

var sharedTables = sync.OnceValue(func() *tables {
	t := &tables{}
	for i := range t.cosine {
		t.cosine[i] = float32(math.Cos(2 * math.Pi * (float64(i) + 0.5) / cosineSteps))
	}
	product := distuv.Beta{Alpha: float64(layers-1) / 2, Beta: float64(layers-1) / 2}
	for i := range t.normal {
		z := distuv.UnitNormal.Quantile(product.CDF(float64(i) / kernel.NormalSteps))
		t.normal[i] = float32(min(max(z, -maxGainSigmas), maxLossSigmas))
	}
	return t
})

// New returns the field of the chosen model, or nil if there is no shadowing.
func New(choice keys.Choice, random *rand.Rand) *Field {
	f := &Field{}
	switch s := choice.Chosen().(type) {
	case *logNormal:
		f.Sigmas, f.decorrelation = Sigmas{s.Sigma, s.Sigma, s.Sigma}, s.Decorrelation
	case *bySight:
		f.Sigmas, f.decorrelation = s.sigmas(), s.Decorrelation
	}
	if f.Sigmas == (Sigmas{}) {
		return nil
	}
	f.tables = sharedTables()
	for layer := range f.waves {
		for i := range f.waves[layer] {
			// In the plane, exp(-Δ/d) has a share 1 - 1/√(1 + k²d²) of its power at wave numbers under k.
			// One draw from each equal slice of that brings a single seed close to the mean of all.
			above := 1 - (float64(i*layers+layer)+0.999*random.Float64())/float64(layers*wavesPerLayer)
			k := math.Sqrt(1/(above*above)-1) / f.decorrelation
			direction := geom.Unit(math.Pi * random.Float64())
			f.waves[layer][i] = wave{direction.Scale(k * cosineSteps / (2 * math.Pi)), cosineSteps * random.Float64()}
		}
	}
	return f
}

// Move puts a node in a place.
func (f *Field) Move(node roster.Node, at geom.Point) {
	var texture kernel.Texture
	var squares float32
	for layer := range f.waves {
		var sum float32
		for i := range f.waves[layer] {
			w := &f.waves[layer][i]
			sum += f.tables.cosine[int64(w.number.Dot(at)+w.phase)&(cosineSteps-1)]
		}
		texture[layer] = sum
		squares += sum * sum
	}
	scale := float32(1 / math.Sqrt(float64(squares)))
	for layer := range texture {
		texture[layer] *= scale
	}
	roster.Put(&f.textures, node, texture)
	roster.Put(&f.places, node, at)
}

// A Pass is one goroutine's memory for Deviations.
type Pass struct {
	kernel.Shadowing
	nearby []float32
	close  []int32
}

// Deviations returns the loss in standard deviations from one node to others at some distances. It lasts until the pass's next use.
func (f *Field) Deviations(from roster.Node, to []roster.Node, distances []float32, pass *Pass) []float32 {
	pass.Sender, pass.Nodes, pass.Textures, pass.Table = &f.textures[from], to, f.textures, &f.tables.normal
	pass.Run()
	if len(pass.nearby) < len(to) {
		pass.nearby = kernel.Filled(pass.nearby, 2*len(to), float32(3.01*f.decorrelation))
	}
	pass.close = kernel.AtMost(distances, pass.nearby, pass.close)
	for _, i := range pass.close {
		if way := f.places[to[i]].Sub(f.places[from]); way.Dot(way) < 9*f.decorrelation*f.decorrelation {
			// Close ends have like textures, which adds to the product's variance. The share is fitted.
			const extraVariance = 0.64
			correlation := math.Exp(-2 * way.Len() / f.decorrelation)
			product := pass.Sender.Product(&f.textures[to[i]]) / float32(math.Sqrt(1+correlation*extraVariance))
			pass.Deviations[i] = f.tables.normal.At(product)
		}
	}
	return pass.Deviations
}
