package agreement

import (
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// maxOracleSets returns the most combinations of oracle values that a comparison solves for. Four nodes can have all
// of theirs. With more, each combination takes seconds.
func maxOracleSets(nodes int) int {
	if nodes > 4 {
		return 8
	}
	return 256
}

// linkCounts measures the links of instances that are all of one size. A link runs between two places in the order
// of rank, whichever vehicles hold them, and loses a frame unless the receiver had it by the end of its round.
type linkCounts struct {
	// names are the nodes', or "rank 1" and so on if they change.
	names []string
	// heard[sender][receiver] counts the rounds, out of rounds, in which the link delivered.
	heard   [][]int64
	rounds  int64
	oracles []oracleSet
	tally   outcome.Tally
}

type oracleSet struct {
	values    []int
	instances int64
}

func (s *linkCounts) add(in *instance) {
	if s.names == nil {
		s.names = slices.Clone(in.names)
		for range in.ids {
			s.heard = append(s.heard, make([]int64, len(in.ids)))
		}
	}
	if !slices.Equal(s.names, in.names) {
		for place := range s.names {
			s.names[place] = "rank " + strconv.Itoa(place+1)
		}
	}
	s.tally.Add(in.outcome)
	s.rounds += int64(in.parts[0].rule.Rounds)
	oracles := make([]int, len(in.parts))
	for receiver, p := range in.parts {
		// A node that was gone before it could look is taken to have seen everyone.
		if oracles[receiver] = p.oracle; p.oracle == 0 {
			oracles[receiver] = len(in.parts)
		}
		for _, round := range p.rounds {
			for sender, id := range in.ids {
				if slices.Contains(round.heard, id) {
					s.heard[sender][receiver]++
				}
			}
		}
	}
	s.countOracles(oracles)
}

func (s *linkCounts) countOracles(values []int) {
	if i := slices.IndexFunc(s.oracles, func(set oracleSet) bool { return slices.Equal(set.values, values) }); i >= 0 {
		s.oracles[i].instances++
	} else if len(s.oracles) <= maxOracleSets(len(values)) {
		s.oracles = append(s.oracles, oracleSet{values, 1})
	}
}

// losses returns each link's loss, and their mean.
func (s *linkCounts) losses() (matrix [][]float64, mean float64) {
	nodes, lost := len(s.heard), int64(0)
	for sender, counts := range s.heard {
		row := make([]float64, nodes)
		for receiver, heard := range counts {
			if receiver != sender {
				row[receiver] = float64(s.rounds-heard) / float64(s.rounds)
				lost += s.rounds - heard
			}
		}
		matrix = append(matrix, row)
	}
	return matrix, float64(lost) / float64(s.rounds*int64(nodes*(nodes-1)))
}
