package analysis

import (
	"gonum.org/v1/gonum/stat/combin"

	"github.com/vanemu/vanemu/protocols/internal/election"
)

// isomorphs sorts the graphs of who knows of whom into classes that differ only in the nodes' names. In a symmetric
// problem one graph can stand for its class: among five nodes, 9,608 for 1,048,576.
//
// A graph is a number with n-1 bits for each node, one for each other node in its view.
type isomorphs struct {
	nodes     int
	renamings [][]int
	// standIn holds 1 more than the graph that stands for each graph, or 0 until its class is first met.
	standIn []int32
}

func newIsomorphs(nodes int) *isomorphs {
	return &isomorphs{nodes, combin.Permutations(nodes, nodes), make([]int32, 1<<(nodes*(nodes-1)))}
}

func (s *isomorphs) edge(node, known int) int {
	if known > node {
		known--
	}
	return 1 << (node*(s.nodes-1) + known)
}

func (s *isomorphs) representative(graph int) int {
	if s.standIn[graph] == 0 {
		for _, name := range s.renamings {
			renamed := 0
			for node := range s.nodes {
				for known := range s.nodes {
					if known != node && graph&s.edge(node, known) != 0 {
						renamed |= s.edge(name[node], name[known])
					}
				}
			}
			s.standIn[renamed] = int32(graph + 1)
		}
	}
	return int(s.standIn[graph] - 1)
}

// classes returns the graph that stands for each class, and the class's size.
func (s *isomorphs) classes() (graphs, sizes []int) {
	counts := make([]int, len(s.standIn))
	for graph := range counts {
		counts[s.representative(graph)]++
	}
	for graph, count := range counts {
		if count > 0 {
			graphs, sizes = append(graphs, graph), append(sizes, count)
		}
	}
	return graphs, sizes
}

// views returns each node's view in a graph, with a bit for each node, itself included.
func (s *isomorphs) views(graph int) []uint {
	views := make([]uint, s.nodes)
	for node := range views {
		for known := range views {
			if known == node || graph&s.edge(node, known) != 0 {
				views[node] |= 1 << known
			}
		}
	}
	return views
}

// fold moves each state's probability to the state that stands for its class. It does so only if the graph is the
// whole of the state, that is if each node has exactly one state for each view.
func (s *isomorphs) fold(current *joint, states [][]*election.Machine) *joint {
	views := 1 << (s.nodes - 1)
	edges, stateWith := make([][]int, s.nodes), make([]map[int]int, s.nodes)
	for node, machines := range states {
		stateWith[node] = map[int]int{}
		for state, machine := range machines {
			own := s.edgesOf(node, machine)
			edges[node], stateWith[node][own] = append(edges[node], own), state
		}
		if len(machines) != views || len(stateWith[node]) != views {
			return current
		}
	}
	byGraph := make([]float64, len(s.standIn))
	for own, chance := range current.all() {
		graph := 0
		for node, state := range own {
			graph |= edges[node][state]
		}
		byGraph[s.representative(graph)] += chance
	}
	folded := newJoint(current.bases)
	for graph, chance := range byGraph {
		if chance == 0 {
			continue
		}
		state := 0
		for node, place := range folded.places {
			state += place * stateWith[node][graph&((views-1)<<(node*(s.nodes-1)))]
		}
		folded.add(state, chance)
	}
	return folded
}

func (s *isomorphs) edgesOf(node int, machine *election.Machine) int {
	edges := 0
	for _, id := range machine.Message().View {
		if known := int(id - idOf(0)); known != node {
			edges |= s.edge(node, known)
		}
	}
	return edges
}
