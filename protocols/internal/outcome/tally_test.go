package outcome

import (
	"math"
	"math/rand/v2"
	"testing"
)

func tallyOf(unsafe, instances int) *Tally {
	tally := &Tally{Independent: true}
	for i := range instances {
		if i < unsafe {
			tally.Add(Unsafe)
		} else {
			tally.Add(Agree)
		}
	}
	return tally
}

// At each limit the binomial chance of so extreme a count must be 2.5%, which is the interval's definition.
func TestIndependentIntervalIsClopperPearson(t *testing.T) {
	atMost := func(k, n int, p float64) float64 {
		sum, term := 0.0, math.Pow(1-p, float64(n))
		for i := 0; i <= k; i++ {
			sum += term
			term *= float64(n-i) / float64(i+1) * p / (1 - p)
		}
		return sum
	}
	for _, c := range [][2]int{{0, 1}, {0, 18000}, {1, 10}, {5, 20}, {40, 1000}} {
		k, n := c[0], c[1]
		low, high := tallyOf(k, n).Interval(Unsafe)
		if k == 0 && low != 0 || k > 0 && math.Abs(1-atMost(k-1, n, low)-tail) > 1e-8 || math.Abs(atMost(k, n, high)-tail) > 1e-8 {
			t.Errorf("%d of %d: %v to %v", k, n, low, high)
		}
	}
	if low, high := tallyOf(7, 7).Interval(Unsafe); math.Abs(math.Pow(low, 7)-tail) > 1e-9 || high != 1 {
		t.Errorf("7 of 7: %v to %v", low, high)
	}
}

// spells is a hidden state that is redrawn, bad with some chance, once in so many instances on average.
type spells struct{ chance, length, unsafeIfGood, unsafeIfBad float64 }

func (s spells) truth() float64 { return s.unsafeIfGood + s.chance*(s.unsafeIfBad-s.unsafeIfGood) }

func (s spells) run(seed uint64, instances int) *Tally {
	tally, random, unsafe := &Tally{}, rand.New(rand.NewPCG(seed, 1)), 0.0
	for i := range instances {
		if i == 0 || random.Float64() < 1/s.length {
			if unsafe = s.unsafeIfGood; random.Float64() < s.chance {
				unsafe = s.unsafeIfBad
			}
		}
		if random.Float64() < unsafe {
			tally.Add(Unsafe)
		} else {
			tally.Add(Agree)
		}
	}
	return tally
}

func TestIntervalsCoverTheTruthOverSeeds(t *testing.T) {
	const seeds, instances = 400, 3000
	for _, s := range []spells{{0.3, 1, 0, 1}, {0.002, 1, 0, 1}, {0.3, 10, 0, 1}, {0.3, 100, 0, 1}, {0.3, 100, 0.1, 0.5}, {0.1, 30, 0, 1}} {
		covered, width, truth := 0, 0.0, s.truth()
		for seed := range uint64(seeds) {
			low, high := s.run(seed, instances).Interval(Unsafe)
			if width += (high - low) / seeds; low <= truth && truth <= high {
				covered++
			}
		}
		// A state that is redrawn with chance 1/s adds 2(s - 1) times its own variance to that of independent draws.
		state := s.chance * (1 - s.chance) * (s.unsafeIfBad - s.unsafeIfGood) * (s.unsafeIfBad - s.unsafeIfGood)
		ideal := 2 * 1.96 * math.Sqrt((truth*(1-truth)+2*(s.length-1)*state)/instances)
		if covered < seeds*94/100 || width > 2*ideal {
			t.Errorf("%+v: covered %d of %d, with a width of %.4f where %.4f would do", s, covered, seeds, width, ideal)
		}
	}
}

func TestARunOfFewSpellsCoversOrWarns(t *testing.T) {
	const seeds = 300
	for _, s := range []spells{{0.3, 300, 0, 1}, {0.3, 1000, 0, 1}, {0.1, 1000, 0, 1}} {
		misled := 0
		for seed := range uint64(seeds) {
			tally := s.run(seed, 3000)
			if low, high := tally.Interval(Unsafe); tally.Caveat() == "" && (s.truth() < low || s.truth() > high) {
				misled++
			}
		}
		if misled > seeds*6/100 {
			t.Errorf("%+v: %d of %d intervals miss without a word", s, misled, seeds)
		}
	}
	if caveat := (spells{0.3, 3, 0, 1}).run(1, 3000).Caveat(); caveat != "" {
		t.Errorf("a thousand spells: %s", caveat)
	}
}

func TestAnOutcomeNeverSeenTakesTheOthersCorrelation(t *testing.T) {
	var tally Tally
	for i := range 4000 {
		tally.Add(Outcome(i / 500 % 2))
	}
	if _, high := tally.Interval(Unsafe); high < 0.05 {
		t.Errorf("eight long spells without one, yet unsafe is said to be under %v", high)
	}
}
