package outcome

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vanemu/vanemu/internal/batchmeans"
)

const (
	// A tally keeps between half this many batches and this many.
	maxBatches = 64
	// tail is the chance left on each side of an interval.
	tail = 0.025
)

// A Tally counts the outcomes of successive instances, in constant memory. The zero value is empty.
type Tally struct {
	Counts    [Kinds]int64
	Instances int64
	// Independent says that no instance can tell anything about the next, so that this need not be estimated.
	Independent bool

	// batches holds the counts of whole runs of 1<<doublings instances, and open those since.
	batches   [][Kinds]int64
	open      [Kinds]int64
	doublings int
}

// Add counts the next instance.
func (t *Tally) Add(o Outcome) {
	t.Counts[o]++
	t.open[o]++
	t.Instances++
	if t.Instances%(1<<t.doublings) != 0 {
		return
	}
	t.batches, t.open = append(t.batches, t.open), [Kinds]int64{}
	if len(t.batches) < maxBatches {
		return
	}
	for i := range maxBatches / 2 {
		for kind := range Kinds {
			t.batches[i][kind] = t.batches[2*i][kind] + t.batches[2*i+1][kind]
		}
	}
	t.batches = t.batches[:maxBatches/2]
	t.doublings++
}

// Share returns an outcome's share of the instances, of which there must be some.
func (t *Tally) Share(o Outcome) float64 { return float64(t.Counts[o]) / float64(t.Instances) }

// Interval returns a 95% interval for an outcome's probability: Clopper and Pearson's, for the effective sample size.
func (t *Tally) Interval(o Outcome) (low, high float64) {
	size := t.effectiveSampleSize(o)
	hits := t.Share(o) * size
	low, high = 0, 1
	if t.Counts[o] > 0 {
		low = distuv.Beta{Alpha: hits, Beta: size - hits + 1}.Quantile(tail)
	}
	if t.Counts[o] < t.Instances {
		high = distuv.Beta{Alpha: hits + 1, Beta: size - hits}.Quantile(1 - tail)
	}
	return low, high
}

// Caveat returns a sentence if the run is too short beside its spells for the intervals to be trusted, and else "".
func (t *Tally) Caveat() string {
	const fewest = 20
	if t.Independent || t.Instances < fewest {
		return ""
	}
	least := float64(t.Instances)
	for o := range Kinds {
		if t.Counts[o] == t.Instances {
			return "every instance ended alike, so the intervals take them as independent; a spell longer than the run would not show"
		}
		least = min(least, t.effectiveSampleSize(o))
	}
	if least >= fewest {
		return ""
	}
	return fmt.Sprintf("outcomes come in long spells, so the effective sample size is only %.0f and the intervals may be too narrow; "+
		"run for longer, or sweep over seeds", least)
}

// effectiveSampleSize returns how many independent instances would tell as much about an outcome as these do.
// Bursts and slow traffic make successive instances alike, and so make it smaller than their number.
func (t *Tally) effectiveSampleSize(o Outcome) float64 {
	if t.Independent {
		return float64(t.Instances)
	}
	inflation := t.varianceInflation(o)
	mixed := 0
	for _, batch := range t.batches {
		if batch[o] > 0 && batch[o] < 1<<t.doublings {
			mixed++
		}
	}
	// A rare outcome says little about its own clustering, so it is taken to be as bad as any other's.
	if 2*mixed < len(t.batches) {
		for other := range Kinds {
			inflation = max(inflation, t.varianceInflation(other))
		}
	}
	// Spells differ in length, and a run that misses the longest underestimates both the share and its variance.
	// This margin restores the coverage on highways with trucks. It is phased in, up to spells of 20 instances.
	const margin, longSpell = 0.4, 20
	inflation *= 1 + margin*min(1, (inflation-1)/longSpell)
	return max(1, float64(t.Instances)/inflation)
}

// varianceInflation is (h/h₀)², where h is the half-width of the interval by batch means, and h₀ = z·√(p(1 - p)/n)
// is that for n independent instances.
func (t *Tally) varianceInflation(o Outcome) float64 {
	size := float64(int64(1) << t.doublings)
	shares := make([]float64, len(t.batches))
	for i, batch := range t.batches {
		shares[i] = float64(batch[o]) / size
	}
	estimate := batchmeans.Of(shares)
	if estimate.Variance == 0 {
		return 1
	}
	independent := distuv.UnitNormal.Quantile(1-tail) * math.Sqrt(estimate.Mean*(1-estimate.Mean)/(size*float64(len(shares))))
	ratio := estimate.HalfWidth(1-2*tail) / independent
	return max(1, ratio*ratio)
}
