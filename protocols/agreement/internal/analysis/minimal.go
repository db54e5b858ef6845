package analysis

import (
	"encoding/binary"
	"slices"

	"github.com/vanemu/vanemu/protocols/internal/search"
)

// distinct returns the different rows, and the number among them of each row given.
func distinct(rows [][]int) (kept [][]int, numbers []int) {
	var pool search.Pool[[]int]
	var key []byte
	for _, row := range rows {
		key = key[:0]
		for _, value := range row {
			key = binary.AppendUvarint(key, uint64(value))
		}
		numbers = append(numbers, pool.Number(key, func() []int { return row }))
	}
	return pool.Values, numbers
}

func renumber(states, numbers []int) {
	for i, state := range states {
		states[i] = numbers[state]
	}
}

// A minimalTable is a table in which states that lead to the same results are one, as in Moore's algorithm.
type minimalTable struct {
	// start maps the receiver's own state to its state before the first link. The last link leads to the result.
	start []int
	links []hop

	sum distribution
}

// minimise uses up the table.
func minimise(t table) *minimalTable {
	m := &minimalTable{start: t.result, links: t.links}
	for i := range slices.Backward(m.links) {
		l := &m.links[i]
		rows := make([][]int, len(l.ifLost))
		for state, lost := range l.ifLost {
			rows[state] = append([]int{lost}, l.ifHeard[state]...)
			renumber(rows[state], m.start)
		}
		rows, m.start = distinct(rows)
		l.ifLost, l.ifHeard = nil, nil
		for _, row := range rows {
			l.ifLost, l.ifHeard = append(l.ifLost, row[0]), append(l.ifHeard, row[1:])
		}
	}
	return m
}

// results returns the receiver's distribution after the round, from that of its own state and the senders' states.
// It reuses found.
func (m *minimalTable) results(own []branch, senders []int, found []branch) []branch {
	for _, b := range own {
		m.sum.add(m.start[b.state], b.chance)
	}
	found = m.sum.drain(found[:0])
	for i := range m.links {
		l := &m.links[i]
		for _, b := range found {
			m.sum.add(l.ifLost[b.state], b.chance*l.loss)
			m.sum.add(l.ifHeard[b.state][senders[l.sender]], b.chance*(1-l.loss))
		}
		found = m.sum.drain(found[:0])
	}
	return found
}

// senderClasses groups a sender's possible states by what its frame does to every receiver.
func senderClasses(sender int, states []branch, tables []*minimalTable) [][]branch {
	effects := make([][]int, len(states))
	for _, t := range tables {
		for _, l := range t.links {
			if l.sender != sender {
				continue
			}
			for i, b := range states {
				for _, heard := range l.ifHeard {
					effects[i] = append(effects[i], heard[b.state])
				}
			}
		}
	}
	kinds, numbers := distinct(effects)
	classes := make([][]branch, len(kinds))
	for i, b := range states {
		classes[numbers[i]] = append(classes[numbers[i]], b)
	}
	return classes
}
