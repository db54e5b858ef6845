package analysis

import (
	"context"
	"slices"

	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// enumerateLinks follows the distribution of all the nodes' states from round to round, when each link loses
// frames on its own. Given what is sent in a round, each receiver then branches independently of the others.
func (p Problem) enumerateLinks(ctx context.Context) (outcome.Shares, error) {
	ids, machines := p.start()
	states := make([][]*election.Machine, len(ids))
	for node := range states {
		states[node] = machines[node : node+1]
	}
	current := newJoint(lengths(states))
	current.add(0, 1)

	var classes *isomorphs
	if p.symmetric() {
		classes = newIsomorphs(len(ids))
	}
	var err error
	for round := range p.Rule.Rounds - 1 {
		if err := progress.Poll(ctx, "rounds", round, p.Rule.Rounds); err != nil {
			return outcome.Shares{}, err
		}
		if current, states, err = p.playRound(ctx, current, states); err != nil {
			return outcome.Shares{}, err
		}
		if classes != nil {
			current = classes.fold(current, states)
		}
	}
	tables, choices := p.tabulateLastRound(states)
	if current, err = spread(ctx, current, tables, lengths(choices)); err != nil {
		return outcome.Shares{}, err
	}

	var shares outcome.Shares
	decisions := make([]election.Decision, len(ids))
	for picked, chance := range current.all() {
		for node, choice := range picked {
			decisions[node] = choices[node][choice]
		}
		shares[p.Goal.Judge(ids, decisions)] += chance
	}
	return shares, nil
}

// playRound returns the distribution after one more round, and each node's list of the states that it numbers.
func (p Problem) playRound(ctx context.Context, current *joint, states [][]*election.Machine) (*joint, [][]*election.Machine, error) {
	tables, after := p.tabulateRound(states)
	next, err := spread(ctx, current, tables, lengths(after))
	return next, after, err
}

// tabulateRound returns each node's table for a round, and the states that it leads to.
func (p Problem) tabulateRound(states [][]*election.Machine) ([]table, [][]*election.Machine) {
	tables, after := make([]table, len(states)), make([][]*election.Machine, len(states))
	for node := range states {
		reached := newCatalogue(p.Oracles[node])
		tables[node] = p.tabulate(node, states, reached.number)
		after[node] = reached.machines
	}
	return tables, after
}

// tabulateLastRound is tabulateRound with decisions in place of states, of which there are far fewer.
func (p Problem) tabulateLastRound(states [][]*election.Machine) ([]table, [][]election.Decision) {
	tables, choices := make([]table, len(states)), make([][]election.Decision, len(states))
	for node := range states {
		tables[node] = p.tabulate(node, states, func(m *election.Machine) int {
			decision := m.Decide(p.Oracles[node])
			number := slices.IndexFunc(choices[node], func(d election.Decision) bool { return p.Goal.Alike(d, decision) })
			if number < 0 {
				number, choices[node] = len(choices[node]), append(choices[node], decision)
			}
			return number
		})
	}
	return tables, choices
}

func spread(ctx context.Context, current *joint, tables []table, bases []int) (*joint, error) {
	next, branches := newJoint(bases), make([][]branch, len(tables))
	for states, chance := range current.all() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for node := range tables {
			branches[node] = tables[node].branches(states[node], states, branches[node])
		}
		next.addProduct(chance, branches)
	}
	return next, nil
}

func lengths[T any](lists [][]T) []int {
	counts := make([]int, len(lists))
	for i, list := range lists {
		counts[i] = len(list)
	}
	return counts
}
