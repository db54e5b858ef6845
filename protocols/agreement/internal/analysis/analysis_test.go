package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

var criteria = []election.Criterion{election.Optimistic, election.ModeratelyPessimistic, election.Pessimistic}

// uniformProblem has correct oracles. With c = 1 it is 1-of-n.
func uniformProblem(criterion election.Criterion, nodes, rounds int, correction, loss float64) Problem {
	return Problem{
		Rule:    election.Rule{Criterion: criterion, Variant: election.PseudoCode, Rounds: rounds, Correction: correction, Population: nodes},
		Oracles: slices.Repeat([]int{nodes}, nodes), Loss: UniformLoss(nodes, loss),
	}
}

func randomProblem(random *rand.Rand, nodes, rounds int, allOrNone bool) Problem {
	p := uniformProblem(criteria[random.IntN(3)], nodes, rounds, []float64{0.3, 0.5, 0.6, 0.75, 1, 1.2}[random.IntN(6)], 0)
	p.AllOrNone, p.Rule.AbortIfNotAlone = allOrNone, random.IntN(4) == 0
	p.Rule.Variant = []election.Variant{election.PseudoCode, election.Listing, election.Prose}[random.IntN(3)]
	if random.IntN(4) == 0 {
		p.Goal, p.Rule.Criterion = outcome.Group, election.Optimistic
	}
	for from := range nodes {
		p.Oracles[from] = 1 + random.IntN(nodes+1)
		shared := random.Float64()
		for to := range nodes {
			p.Loss[from][to] = []float64{0, 1, random.Float64(), random.Float64(), random.Float64(), random.Float64()}[random.IntN(6)]
			if allOrNone && p.Loss[from][to] < 1 {
				p.Loss[from][to] = shared
			}
		}
	}
	return p
}

func solve(t testing.TB, p Problem) outcome.Shares {
	t.Helper()
	if err := p.CheckReach(); err != nil {
		t.Fatal(err)
	}
	shares, err := p.Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return shares
}

// wantShares compares relatively, so that a tiny probability must be right too, and an impossible outcome exactly 0.
func wantShares(t *testing.T, p Problem, got, want outcome.Shares) {
	t.Helper()
	for o := range outcome.Kinds {
		if !(math.Abs(got[o]-want[o]) <= 1e-9*want[o]) {
			t.Fatalf("%+v:\n got %v\nwant %v", p, got, want)
		}
	}
}

func TestSolveMatchesPlayingEveryExecution(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []struct {
		nodes, rounds, trials int
		allOrNone             bool
	}{
		{1, 2, 10, false}, {2, 1, 40, false}, {2, 4, 100, false}, {3, 1, 40, false}, {3, 2, 150, false}, {3, 3, 6, false}, {4, 1, 30, false},
		{1, 2, 5, true}, {3, 3, 100, true}, {4, 3, 40, true}, {5, 2, 40, true},
	} {
		for range size.trials {
			p := randomProblem(random, size.nodes, size.rounds, size.allOrNone)
			wantShares(t, p, solve(t, p), naiveSolve(p))
		}
	}
}

// Four nodes have too many executions to play them all, so a million are drawn.
func TestSolveMatchesSampledExecutionsOfFourNodes(t *testing.T) {
	const trials, draws = 25, 40_000
	random := rand.New(rand.NewPCG(3, 4))
	for range trials {
		p := randomProblem(random, 4, 2+random.IntN(3), false)
		var counts outcome.Shares
		for range draws {
			var hears [4][8]uint
			for round := range p.Rule.Rounds {
				for from, row := range p.Loss {
					for to, loss := range row {
						if from != to && random.Float64() >= loss {
							hears[round][to] |= 1 << from
						}
					}
				}
			}
			counts[naivePlay(p, &hears)]++
		}
		for o, chance := range solve(t, p) {
			if allowed := 4.5*math.Sqrt(draws*chance*math.Abs(1-chance)) + 2; math.Abs(counts[o]-draws*chance) > allowed {
				t.Errorf("%+v: %v came up %v times in %d, with probability %v", p, outcome.Outcome(o), counts[o], draws, chance)
			}
		}
	}
}

func TestClosedFormsMatchEnumeration(t *testing.T) {
	for _, criterion := range criteria {
		for nodes := 2; nodes <= 5; nodes++ {
			for rounds := 1; rounds <= 5; rounds++ {
				for _, loss := range []float64{0, 0.01, 0.37, 0.9, 1} {
					p := uniformProblem(criterion, nodes, rounds, 1, loss)
					p.AllOrNone = true
					want, err := p.enumerateBroadcasts(t.Context())
					if err != nil || p.Method() != "closed-form" {
						t.Fatal(p.Method(), err)
					}
					wantShares(t, p, solve(t, p), want)
				}
			}
		}
	}
}

func TestClosedFormsSumToOneAtTheirLimit(t *testing.T) {
	for _, criterion := range criteria {
		for _, loss := range []float64{0.001, 0.5, 0.97} {
			s := closedForm(criterion, maxClosedFormNodes, election.MaxRounds, loss)
			if sum := s[0] + s[1] + s[2] + s[3]; !(math.Abs(sum-1) < 1e-10) {
				t.Errorf("%s at %v: %v sums to %v", criterion, loss, s, sum)
			}
		}
	}
}

func TestFoldingBySymmetryChangesNothing(t *testing.T) {
	group := uniformProblem(election.Optimistic, 4, 4, 0.5, 0.7)
	group.Goal = outcome.Group
	problems := []Problem{group}
	for _, criterion := range criteria {
		problems = append(problems, uniformProblem(criterion, 4, 4, 1, 0.6))
	}
	for _, p := range problems {
		// One step in the last place of a loss is far below the tolerance.
		lopsided := p
		lopsided.Loss = UniformLoss(4, p.Loss[0][1])
		lopsided.Loss[2][3] = math.Nextafter(p.Loss[0][1], 1)
		if !p.symmetric() || lopsided.symmetric() {
			t.Fatal("only the first should be symmetric")
		}
		wantShares(t, p, solve(t, p), solve(t, lopsided))
	}
}

// There are 3, 16 and 218 directed graphs on 2, 3 and 4 unlabelled nodes, as Burnside's lemma gives.
func TestIsomorphsFindTheKnownNumberOfClasses(t *testing.T) {
	for nodes, want := range map[int]int{2: 3, 3: 16, 4: 218} {
		s, classes := newIsomorphs(nodes), 0
		for graph := range s.standIn {
			if s.representative(graph) == graph {
				classes++
			}
		}
		if classes != want {
			t.Errorf("%d nodes: %d classes, want %d", nodes, classes, want)
		}
	}
}

func TestPeaksQuotedInTheThesis(t *testing.T) {
	for _, c := range []struct {
		source     string
		criterion  election.Criterion
		nodes      int
		correction float64
		allOrNone  bool
		of         outcome.Outcome
		at, want   float64
		within     float64
	}{
		{"figure 4.1", election.Optimistic, 3, 1, true, outcome.Safe, 0.6, 0.44, 0.005},
		{"figure 4.1", election.Pessimistic, 3, 1, true, outcome.Safe, 0.16, 0.20, 0.005},
		{"figure 4.4", election.Optimistic, 3, 1, false, outcome.Safe, 0.62, 0.68, 0.005},
		{"figure 6.9", election.Optimistic, 4, 0.5, false, outcome.Unsafe, 0.72, 0.47, 0.005},
		// The thesis sampled these two, so they hold to its sampling error.
		{"figure 6.9", election.ModeratelyPessimistic, 4, 0.5, false, outcome.Unsafe, 0.68, 0.26, 0.01},
		{"figure 6.9", election.Pessimistic, 4, 0.5, false, outcome.Unsafe, 0.52, 0.072, 0.003},
	} {
		p := uniformProblem(c.criterion, c.nodes, 2, c.correction, c.at)
		p.AllOrNone, p.Rule.Variant = c.allOrNone, election.Listing
		if got := solve(t, p)[c.of]; math.Abs(got-c.want) > c.within {
			t.Errorf("%s, %s: %.4f, want %v", c.source, c.criterion, got, c.want)
		}
	}
}

// The value is from an independent enumeration.
func TestTheProseIsSaferThanThePseudoCode(t *testing.T) {
	p := uniformProblem(election.Pessimistic, 4, 2, 0.5, 0.18)
	p.Rule.Variant = election.Prose
	if got := solve(t, p)[outcome.Unsafe]; math.Abs(got-0.153690) > 5e-7 {
		t.Errorf("got %v", got)
	}
}

// stirling counts the partitions of n nodes into k parts. The thesis prints the recurrence without the factor k.
func stirling(n, k int) int64 {
	if k == 1 || k == n {
		return 1
	}
	return stirling(n-1, k-1) + int64(k)*stirling(n-1, k)
}

func TestPartitionCounts(t *testing.T) {
	count := func(nodes int, correction float64) [outcome.Kinds]int64 {
		p := uniformProblem(election.Optimistic, nodes, 2, correction, 0)
		p.Goal = outcome.Group
		return p.CountPartitions()
	}
	// By hand: 1+1+1+1 aborts; the four 3+1 and the six 2+1+1 are safe; the three 2+2 are the thesis's 20% unsafe.
	if got, want := count(4, 0.5), [...]int64{outcome.Agree: 1, outcome.Abort: 1, outcome.Safe: 10, outcome.Unsafe: 3}; got != want {
		t.Errorf("4 nodes at c = 0.5: %v, want %v", got, want)
	}
	for nodes := 1; nodes <= 8; nodes++ {
		bell := int64(0)
		for parts := 1; parts <= nodes; parts++ {
			bell += stirling(nodes, parts)
		}
		// With c = 1 only the whole network decides; when one node is quorum enough, every split is unsafe.
		if got, want := count(nodes, 1), [...]int64{outcome.Agree: 1, outcome.Abort: bell - 1, outcome.Unsafe: 0}; got != want {
			t.Errorf("%d nodes at c = 1: %v, want %v", nodes, got, want)
		}
		if got, want := count(nodes, 0.1), [...]int64{outcome.Agree: 1, outcome.Unsafe: bell - 1}; got != want {
			t.Errorf("%d nodes at c = 0.1: %v, want %v", nodes, got, want)
		}
	}
}

func TestReach(t *testing.T) {
	for _, c := range []struct {
		criterion     election.Criterion
		nodes, rounds int
		correction    float64
		allOrNone, ok bool
	}{
		{election.Pessimistic, 4, 255, 0.5, false, true},
		{election.Pessimistic, 5, 2, 0.5, false, true}, {election.Pessimistic, 5, 3, 0.5, false, false},
		{election.Pessimistic, 5, 3, 1, false, true}, {election.Pessimistic, 5, 4, 1, false, false},
		{election.Optimistic, 5, 4, 0.5, false, true}, {election.Optimistic, 5, 5, 0.5, false, false},
		{election.Optimistic, 5, 255, 1, false, true}, {election.Optimistic, 7, 1, 1, false, false},
		{election.Optimistic, 6, 2, 0.75, false, true}, {election.Pessimistic, 6, 3, 1, false, false},
		{election.Pessimistic, 1000, 9, 1, true, true}, {election.Pessimistic, 1001, 9, 1, true, false},
		{election.Pessimistic, 7, 9, 0.5, true, true}, {election.Pessimistic, 8, 9, 0.5, true, false},
		{election.Optimistic, 8, 9, 0.5, true, true}, {election.Optimistic, 9, 9, 0.5, true, false},
	} {
		p := uniformProblem(c.criterion, c.nodes, c.rounds, c.correction, 0.5)
		p.AllOrNone = c.allOrNone
		if err := p.CheckReach(); (err == nil) != c.ok {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, allOrNone := range []bool{false, true} {
		p := uniformProblem(election.Optimistic, 4, 3, 0.5, 0.5)
		p.AllOrNone = allOrNone
		if _, err := p.Solve(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("all-or-none %v: %v", allOrNone, err)
		}
	}
}

func TestSparseAndDenseJointsAgree(t *testing.T) {
	branches := [][]branch{{{2, 0.25}, {0, 0.75}}, {{1, 1}}, {{4, 0.5}, {3, 0.5}}}
	want := "[0 1 3] 0.375, [2 1 3] 0.125, [0 1 4] 0.375, [2 1 4] 0.125, "
	for _, bases := range [][]int{{3, 2, 5}, {3, maxDense, 5}} {
		j, got := newJoint(bases), ""
		j.addProduct(0.5, branches)
		j.addProduct(0.5, branches)
		for states, chance := range j.all() {
			got += fmt.Sprint(states, " ", chance, ", ")
		}
		if got != want {
			t.Errorf("bases %v: %s", bases, got)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range []struct {
		nodes, rounds int
		correction    float64
	}{{4, 10, 0.6}, {5, 2, 0.6}, {5, 2, 1}} {
		b.Run(fmt.Sprintf("n=%d,R=%d,c=%g", size.nodes, size.rounds, size.correction), func(b *testing.B) {
			for b.Loop() {
				solve(b, uniformProblem(election.Pessimistic, size.nodes, size.rounds, size.correction, 0.5))
			}
		})
	}
}
