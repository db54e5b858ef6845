package analysis

import (
	"context"
	"slices"

	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// A world is one state of all the nodes, and its probability. Its machines are shared, and never changed.
type world struct {
	machines []*election.Machine
	chance   float64
}

// worlds collects them, merging those that are alike.
type worlds struct {
	oracles []int
	list    []world
	index   map[string]int
	key     []byte
}

func (w *worlds) add(machines []*election.Machine, chance float64) {
	if chance == 0 {
		return
	}
	w.key = w.key[:0]
	for node, machine := range machines {
		w.key = machine.AppendState(w.key, w.oracles[node])
	}
	if i, known := w.index[string(w.key)]; known {
		w.list[i].chance += chance
		return
	}
	w.index[string(w.key)] = len(w.list)
	w.list = append(w.list, world{machines, chance})
}

// enumerateBroadcasts takes one frame at a time, which all hear or none.
func (p Problem) enumerateBroadcasts(ctx context.Context) (outcome.Shares, error) {
	ids, machines := p.start()
	current := []world{{machines, 1}}
	advance := func(step func(w world, next *worlds)) {
		next := &worlds{oracles: p.Oracles, index: make(map[string]int, len(current))}
		for _, w := range current {
			if ctx.Err() != nil {
				break
			}
			step(w, next)
		}
		current = next.list
	}
	for round := range p.Rule.Rounds {
		if err := progress.Poll(ctx, "rounds", round, p.Rule.Rounds); err != nil {
			return outcome.Shares{}, err
		}
		for sender := range ids {
			loss := p.broadcastLoss(sender)
			advance(func(w world, next *worlds) {
				next.add(w.machines, w.chance*loss)
				next.add(p.deliver(w.machines, sender), w.chance*(1-loss))
			})
		}
		advance(func(w world, next *worlds) { next.add(endRound(w.machines), w.chance) })
	}
	if err := ctx.Err(); err != nil {
		return outcome.Shares{}, err
	}

	var shares outcome.Shares
	decisions := make([]election.Decision, len(ids))
	for _, w := range current {
		for node, machine := range w.machines {
			decisions[node] = machine.Decide(p.Oracles[node])
		}
		shares[p.Goal.Judge(ids, decisions)] += w.chance
	}
	return shares, nil
}

func (p Problem) broadcastLoss(sender int) float64 {
	least := 1.0
	for receiver, loss := range p.Loss[sender] {
		if receiver != sender {
			least = min(least, loss)
		}
	}
	return least
}

func (p Problem) deliver(machines []*election.Machine, sender int) []*election.Machine {
	after := slices.Clone(machines)
	for receiver, loss := range p.Loss[sender] {
		if receiver != sender && loss < 1 {
			after[receiver] = machines[receiver].Clone()
			after[receiver].Receive(idOf(sender), machines[sender].Message())
		}
	}
	return after
}

func endRound(machines []*election.Machine) []*election.Machine {
	after := make([]*election.Machine, len(machines))
	for node, machine := range machines {
		after[node] = machine.Clone()
		after[node].EndRound()
	}
	return after
}
