package shadowing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vanemu/vanemu/emu/geom"
)

const sigma = 4

func field(random *rand.Rand) *Field {
	models := Models()
	models.Chosen().(*bySight).Sigma = new(float64(sigma))
	return New(models, random)
}

func shadowAt(f *Field, p, q geom.Point) float64 {
	f.Move(0, p)
	f.Move(1, q)
	return f.LOS * float64(f.Deviations(0, []int32{1}, []float32{float32(p.Dist(q))}, &Pass{})[0])
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: %.4f, want %.4f", what, got, want)
	}
}

// sampleLinks returns the shadowing of links of one length in raw UTM coordinates, under a few seeds, before and
// after their ends have moved.
func sampleLinks(length, txMoves, rxMoves float64) (before, after []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	anyWay := func(metres float64) geom.Point { return geom.Unit(2 * math.Pi * random.Float64()).Scale(metres) }
	for range 4 {
		s := field(random)
		for range 4000 {
			p := geom.Point{X: 644000 + 5000*random.Float64(), Y: 5493000 + 5000*random.Float64()}
			q := p.Add(anyWay(length))
			before, after = append(before, shadowAt(s, p, q)), append(after, shadowAt(s, p.Add(anyWay(txMoves)), q.Add(anyWay(rxMoves))))
		}
	}
	return before, after
}

// With 16,000 samples the standard error is 0.008 σ for the mean, and at most 0.004 for a share.
func TestShadowingIsNormalAtEveryLength(t *testing.T) {
	for _, length := range []float64{0, 3, 10, 30, 500} {
		values, _ := sampleLinks(length, 0, 0)
		mean, deviation := stat.MeanStdDev(values, nil)
		near(t, fmt.Sprint("mean at ", length), mean, 0, 0.04*sigma)
		near(t, fmt.Sprint("deviation at ", length), deviation, sigma, 0.03*sigma)
		for _, z := range []float64{-2, -1, 0, 1, 2} {
			under := 0.0
			for _, v := range values {
				if v < z*sigma {
					under++
				}
			}
			near(t, fmt.Sprint("share under ", z, " σ at ", length), under/float64(len(values)), distuv.UnitNormal.CDF(z), 0.015)
		}
	}
}

// Gudmundson's exp(-Δ/10 m), with Δ the distance that both ends have moved together.
func TestShadowingAutocorrelation(t *testing.T) {
	for _, c := range []struct{ tx, rx, want float64 }{
		{0, 1, 0.905}, {0, 5, 0.607}, {10, 0, 0.368}, {0, 25, 0.082}, {0, 200, 0}, {5, 5, 0.368},
	} {
		before, after := sampleLinks(500, c.tx, c.rx)
		near(t, fmt.Sprint("correlation after ", c.tx, " and ", c.rx, " m"), stat.Correlation(before, after, nil), c.want, 0.04)
	}
}

func TestShadowingIsReciprocalBoundedAndSeeded(t *testing.T) {
	seeded := func(seed uint64) *Field { return field(rand.New(rand.NewPCG(seed, 0))) }
	f, again, reseeded := seeded(1), seeded(1), seeded(2)
	for a := range 100 {
		for b := range a {
			p, q := geom.Point{X: 7 * float64(a)}, geom.Point{X: 7 * float64(b), Y: 3}
			if got := shadowAt(f, p, q); got != shadowAt(f, q, p) || got != shadowAt(again, p, q) || got < -f.MaxGain() {
				t.Fatalf("%v to %v: %g dB, back %g, in a second run %g", p, q, got, shadowAt(f, q, p), shadowAt(again, p, q))
			}
		}
	}
	if far := (geom.Point{X: 500}); shadowAt(f, geom.Point{}, far) == shadowAt(reseeded, geom.Point{}, far) {
		t.Error("the seed has no effect")
	}
}

func TestDeviationMovesWithTheObstaclesLoss(t *testing.T) {
	sigmas := Models().Chosen().(*bySight).sigmas()
	for _, c := range []struct {
		buildings, vehicles float32
		want                float64
	}{{0, 0, 3}, {0, 2.5, 4}, {0, 20, 5}, {2.5, 0, 3.5}, {30, 20, 4}} {
		near(t, fmt.Sprint("deviation behind ", c), float64(new(sigmas.Rounded()).Behind(c.buildings, c.vehicles)), c.want, 1e-6)
	}
}
