package tally

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/vanemu/vanemu/internal/batchmeans"
)

// falseAlarmRate is the most probability with which a run of symmetric links reports any pair at all.
const falseAlarmRate = 0.05

// pairTests counts the pairs that were tested, and keeps those that may yet be significant.
type pairTests struct {
	tested     int
	candidates []asymmetricPair
	// pruned is how many candidates there were after the last pruning.
	pruned int
}

// level is the p-value that a pair must meet, by Bonferroni's rule. It only falls as more pairs are tested.
func (t *pairTests) level() float64 { return falseAlarmRate / float64(max(t.tested, 1)) }

func (t *pairTests) keepSignificant() {
	t.candidates = slices.DeleteFunc(t.candidates, func(p asymmetricPair) bool { return p.pValue >= t.level() })
	t.pruned = len(t.candidates)
}

// prune is keepSignificant, but so seldom that its cost stays in proportion to the candidates.
func (t *pairTests) prune() {
	if len(t.candidates) > 2*t.pruned {
		t.keepSignificant()
	}
}

// testAll returns the outcome of all the tests of a run, with the widest gap first.
func (l *linkTable) testAll() pairTests {
	l.settleOverlaps(true)
	for m := range l.members {
		l.drainRow(m)
	}
	tests, order := l.tests, l.inOrderOfEntry()
	tests.candidates = slices.Clone(tests.candidates)
	for i := range tests.candidates {
		tests.candidates[i].evicted = true
	}
	for i, a := range order {
		for _, b := range order[i+1:] {
			l.testPair(a, b, &tests)
		}
	}
	tests.keepSignificant()
	slices.SortStableFunc(tests.candidates, func(p, q asymmetricPair) int { return cmp.Compare(q.Ratio-q.ReverseRatio, p.Ratio-p.ReverseRatio) })
	return tests
}

// testPair asks whether the two directions between two members have one delivery ratio. A pair is tested if frames
// were offered both ways, and any got through.
func (l *linkTable) testPair(a, b int, tests *pairTests) {
	there, back := l.between(a, b), l.between(b, a)
	if there.delivered()+back.delivered() == 0 || there.offered() == 0 || back.offered() == 0 {
		return
	}
	tests.tested++
	var room [batchCount]pairedBatch
	contact := l.pairedBatches(a, b, room[:0])
	if sum(contact).excess() < 0 {
		a, b = b, a
		for i, p := range contact {
			contact[i].there, contact[i].back = p.back, p.there
		}
	}
	if p := l.pValue(a, b, contact, tests.level()); p < tests.level() {
		tests.candidates = append(tests.candidates, l.describe(a, b, contact, p))
	}
}

func sum(contact []pairedBatch) (total pairedBatch) {
	for _, p := range contact {
		total.frames, total.there, total.back = total.frames+p.frames, total.there+p.there, total.back+p.back
	}
	return total
}

// pValue is the greatest that several tests give, each of which allows for another kind of memory. It stops at the
// first that misses the level.
func (l *linkTable) pValue(a, b int, contact []pairedBatch, level float64) float64 {
	there, back, total := l.between(a, b), l.between(b, a), sum(contact)
	inflation := max(l.minInflation, there.varianceInflation(), back.varianceInflation())
	p := fisher(total, inflation)
	// Bursts with deliveries inside them outlast what the Markov chain sees, but not the batches.
	if p < level && len(contact) >= batchCount/2 {
		p = max(p, batchMeansTest(contact, total))
	}
	// A pair that has hardly ever changed cannot show by itself whether it is one-way or in one long burst.
	const fewTransitions = 16
	if p < level && there.transitions+back.transitions < fewTransitions {
		p = max(p, fisher(total, max(inflation, l.meanInflationAround(a, b))))
	}
	return p
}

// varianceInflation returns by how much bursts widen the variance of a link's delivery ratio, if they are those of a
// two-state Markov chain: (1 + ρ)/(1 - ρ), where the autocorrelation ρ is 1 - P(burst starts) - P(burst ends).
func (k *linkCounts) varianceInflation() float64 {
	if !k.deliversSomeButNotAll() {
		return 1
	}
	oneLessRho := float64(k.bursts())/float64(k.delivered()) + float64(k.bursts())/float64(k.lost())
	return max(1, 2/oneLessRho-1)
}

// meanInflationAround is over all the links of two members.
func (l *linkTable) meanInflationAround(a, b int) float64 {
	total, count := 0.0, 0.0
	for other := range l.members {
		for _, k := range [...]*linkCounts{l.between(a, other), l.between(other, a), l.between(b, other), l.between(other, b)} {
			if k.deliversSomeButNotAll() {
				total, count = total+k.varianceInflation(), count+1
			}
		}
	}
	return max(1, total/max(count, 1))
}

// fisher is Fisher's exact test, two-sided by doubling, on effective counts: those divided by the variance inflation.
func fisher(total pairedBatch, inflation float64) float64 {
	effective := func(count float64) float64 { return math.Round(count / inflation) }
	a, b := effective(total.there), effective(total.frames-total.there)
	c, d := effective(total.back), effective(total.frames-total.back)
	// Most pairs are within 1.5 standard errors, and far from significant.
	n, excess := a+b+c+d, a*d-b*c
	if excess <= 0 || n*excess*excess < 1.5*1.5*(a+b)*(c+d)*(a+c)*(b+d) {
		return 1
	}
	choose := combin.LogGeneralizedBinomial
	term, tail := math.Exp(choose(a+b, a)+choose(c+d, c)-choose(n, a+c)), 0.0
	for ; term > tail*1e-9; a, b, c, d = a+1, b-1, c-1, d+1 {
		tail += term
		term *= b * c / ((a + 1) * (d + 1))
	}
	return min(1, 2*tail)
}

// batchMeansTest is the paired t-test of the gap between the directions. A batch's deviation from the mean gap
// counts by its number of frames.
func batchMeansTest(contact []pairedBatch, total pairedBatch) float64 {
	gap, meanFrames := total.excess()/total.frames, total.frames/float64(len(contact))
	gaps := make([]float64, len(contact))
	for i, p := range contact {
		gaps[i] = gap + (p.excess()-gap*p.frames)/meanFrames
	}
	return batchmeans.Of(gaps).PValue()
}
