package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

func TestClassesMatchTheJointState(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		p := randomProblem(random, 1+random.IntN(4), 1+random.IntN(2), false)
		got, err := p.enumerateClasses(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		wantShares(t, p, got, solve(t, p))
	}
}

func TestGraphsMatchTheJointState(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 100 {
		nodes := 2 + random.IntN(3)
		p := randomProblem(random, nodes, 2, false)
		p.Rule.Criterion, p.Oracles = election.Optimistic, slices.Repeat(p.Oracles[:1], nodes)
		p.Loss = UniformLoss(nodes, p.Loss[0][1])
		got, err := p.enumerateGraphs(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		wantShares(t, p, got, solve(t, p))
	}
}

// In cautious 1-of-n, views are those of round 1, each complete with probability a = p^(n-1). All the moderate
// nodes decide if all views are complete. The pessimists also need every frame of round 2, and one of them can
// decide only if all views are complete.
func TestSixCautiousNodesByHand(t *testing.T) {
	const n, loss = 6, 0.07
	a := math.Pow(1-loss, n-1)
	allComplete := math.Pow(a, n)
	moderate := solve(t, uniformProblem(election.ModeratelyPessimistic, n, 2, 1, loss))
	pessimistic := solve(t, uniformProblem(election.Pessimistic, n, 2, 1, loss))
	for i, pair := range [][2]float64{
		{moderate[outcome.Agree], allComplete},
		{pessimistic[outcome.Agree], allComplete * allComplete},
		{pessimistic[outcome.Safe], allComplete * (1 - allComplete - math.Pow(1-a, n))},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-12 {
			t.Errorf("case %d: %v, want %v", i, pair[0], pair[1])
		}
	}
}

func TestSampleMatchesSolve(t *testing.T) {
	const executions = 2000
	random := rand.New(rand.NewPCG(9, 10))
	for trial := range 20 {
		p := randomProblem(random, 4, 2, trial%2 == 0)
		got := p.Sample(executions)
		for o, want := range solve(t, p) {
			if math.Abs(got[o]-want) > 4.5*math.Sqrt(math.Abs(want*(1-want))/executions)+2.0/executions {
				t.Errorf("%+v: %v is %v, want %v", p, outcome.Outcome(o), got[o], want)
			}
		}
	}
}

func BenchmarkSixOptimisticNodes(b *testing.B) {
	for b.Loop() {
		solve(b, uniformProblem(election.Optimistic, 6, 2, 1, 0.6))
	}
}
