package analysis

import (
	"math/rand/v2"

	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// Sample estimates what Solve gives, from so many random executions, for a problem of any size. The draws are
// the same for every rule and loss, so that the difference between two estimates is less noisy than either.
func (p Problem) Sample(executions int) outcome.Shares {
	random := rand.New(rand.NewPCG(1, 1))
	var shares outcome.Shares
	decisions := make([]election.Decision, len(p.Oracles))
	for range executions {
		ids, machines := p.start()
		for range p.Rule.Rounds {
			for sender, speaker := range machines {
				draw := random.Float64()
				for receiver, listener := range machines {
					if !p.AllOrNone {
						draw = random.Float64()
					}
					if receiver != sender && draw >= p.Loss[sender][receiver] {
						listener.Receive(ids[sender], speaker.Message())
					}
				}
			}
			for _, machine := range machines {
				machine.EndRound()
			}
		}
		for node, machine := range machines {
			decisions[node] = machine.Decide(p.Oracles[node])
		}
		shares[p.Goal.Judge(ids, decisions)] += 1 / float64(executions)
	}
	return shares
}
