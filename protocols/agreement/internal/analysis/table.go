package analysis

import (
	"slices"

	"github.com/vanemu/vanemu/protocols/internal/election"
)

// A catalogue numbers the distinct states of one node.
type catalogue struct {
	oracle   int
	machines []*election.Machine
	numbers  map[string]int
}

func newCatalogue(oracle int) *catalogue {
	return &catalogue{oracle: oracle, numbers: map[string]int{}}
}

func (c *catalogue) number(m *election.Machine) int {
	key := string(m.AppendState(nil, c.oracle))
	number, known := c.numbers[key]
	if !known {
		number = len(c.machines)
		c.numbers[key], c.machines = number, append(c.machines, m)
	}
	return number
}

// A table records what one node's machine does in one round, from each of its states and whatever it hears,
// so that the search over all the nodes together needs only look-ups.
type table struct {
	links []hop
	// result maps the state after the last link to the state in the next round, or in the last round to a decision.
	result []int
}

// A hop is one sender's frame at the receiver. Each hop's states are numbered afresh, as the one before left them.
type hop struct {
	sender int
	loss   float64
	// ifLost is indexed by the receiver's state, and ifHeard by that and then the sender's.
	ifLost  []int
	ifHeard [][]int
}

// tabulate returns a receiver's table, given every node's states at the start of a round.
// The function finish numbers a machine whose round has ended.
func (p Problem) tabulate(receiver int, states [][]*election.Machine, finish func(*election.Machine) int) table {
	var t table
	before := states[receiver]
	for sender, senderStates := range states {
		if sender == receiver {
			continue
		}
		l, after := hop{sender: sender, loss: p.Loss[sender][receiver]}, newCatalogue(p.Oracles[receiver])
		for _, machine := range before {
			l.ifLost = append(l.ifLost, after.number(machine))
			heard := make([]int, len(senderStates))
			for i, speaker := range senderStates {
				listener := machine.Clone()
				listener.Receive(idOf(sender), speaker.Message())
				heard[i] = after.number(listener)
			}
			l.ifHeard = append(l.ifHeard, heard)
		}
		t.links, before = append(t.links, l), after.machines
	}
	for _, machine := range endRound(before) {
		t.result = append(t.result, finish(machine))
	}
	return t
}

// A branch is one of the states that may come next, and its probability.
type branch struct {
	state  int
	chance float64
}

// branches returns the receiver's distinct results, from its own state and the senders'. It reuses found.
func (t *table) branches(own int, all []int, found []branch) []branch {
	found = append(found[:0], branch{own, 1})
	for i := range t.links {
		l := &t.links[i]
		for k, b := range found {
			lost, heard := l.ifLost[b.state], l.ifHeard[b.state][all[l.sender]]
			if lost == heard {
				found[k].state = lost
				continue
			}
			found[k] = branch{lost, b.chance * l.loss}
			found = append(found, branch{heard, b.chance * (1 - l.loss)})
		}
	}
	distinct := found[:0]
	for _, b := range found {
		b.state = t.result[b.state]
		if i := slices.IndexFunc(distinct, func(d branch) bool { return d.state == b.state }); i >= 0 {
			distinct[i].chance += b.chance
		} else if b.chance > 0 {
			distinct = append(distinct, b)
		}
	}
	return distinct
}
