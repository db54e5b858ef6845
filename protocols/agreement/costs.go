package agreement

import (
	"context"
	"slices"

	"github.com/vanemu/vanemu/protocols/agreement/internal/analysis"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// lossSteps is how finely a costTable divides the loss.
const lossSteps = 50

// costs holds P(disagreement) + abort_cost · P(abort) for each of fixedCriteria.
type costs [len(fixedCriteria)]float64

// A costTable is what a designer would work out beforehand and store in every vehicle: the costs among n nodes
// with true oracles, when all links have the same loss. It knows nothing of the run. Entries are filled on demand.
type costTable struct {
	*settings
	entries map[[2]int]costs
}

// at interpolates between the two nearest entries.
func (t *costTable) at(nodes int, loss float64) costs {
	step := min(int(loss*lossSteps), lossSteps-1)
	mixed, above := t.entry(nodes, step), t.entry(nodes, step+1)
	for i := range mixed {
		mixed[i] += (loss*lossSteps - float64(step)) * (above[i] - mixed[i])
	}
	return mixed
}

func (t *costTable) entry(nodes, step int) costs {
	nodes = min(nodes, maxNodes)
	entry, known := t.entries[[2]int{nodes, step}]
	if known {
		return entry
	}
	problem := t.problem(slices.Repeat([]int{nodes}, nodes), analysis.UniformLoss(nodes, float64(step)/lossSteps))
	problem.AllOrNone = t.Adaptive.Assume == "all-or-none"
	for i, criterion := range fixedCriteria {
		problem.Rule.Criterion = criterion
		shares := solveQuickly(problem)
		entry[i] = shares[outcome.Safe] + shares[outcome.Unsafe] + t.Adaptive.AbortCost*shares[outcome.Abort]
	}
	t.entries[[2]int{nodes, step}] = entry
	return entry
}

// solveQuickly is exact where that takes no time, and samples the rest.
func solveQuickly(p analysis.Problem) outcome.Shares {
	const mostNodes, mostRounds, receptions, fewestSamples, mostSamples = 4, 5, 300_000, 50, 4000
	nodes := len(p.Oracles)
	if nodes <= mostNodes && p.Rule.Rounds <= mostRounds || p.Method() == analysis.ClosedForm {
		if shares, err := p.Solve(context.Background()); err == nil {
			return shares
		}
	}
	return p.Sample(min(max(receptions/(nodes*nodes*p.Rule.Rounds), fewestSamples), mostSamples))
}
