package agreement

import (
	"context"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/agreement/internal/analysis"
	"github.com/vanemu/vanemu/protocols/exact"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

const byPartitions = "partitions"

type exactValues struct {
	byOutcome[float64]
	Disagreement float64          `json:"disagreement"`
	Method       string           `json:"method"`
	MeanNodes    int              `json:"mean_nodes"`
	Partitions   *partitionCounts `json:"partitions,omitempty"`
	Comparison   *comparison      `json:"comparison,omitempty"`
}

func newExactValues(shares outcome.Shares, method string, nodes int) *exactValues {
	return &exactValues{byOutcome: named(shares), Disagreement: shares[outcome.Safe] + shares[outcome.Unsafe], Method: method, MeanNodes: nodes}
}

var errAdaptive = keys.Errorf("criterion", "exact takes one instance, but an adaptive node learns from those before; use `vanemu run`")

type partitionCounts struct {
	Total int64 `json:"total"`
	byOutcome[int64]
}

// Exact implements exact.Subject.
func (s *settings) Exact(ctx context.Context, network exact.Network) (emu.Findings, error) {
	if s.adapts() {
		return emu.Findings{}, errAdaptive
	}
	if err := network.CheckRound("round", s.Round); err != nil {
		return emu.Findings{}, err
	}
	places, oracles, err := s.placesIn(network)
	if err != nil {
		return emu.Findings{}, err
	}
	problem := s.problem(oracles, submatrix(network.Loss, places))
	problem.AllOrNone = network.AllOrNone
	if s.Analysis == byPartitions {
		return s.countPartitions(problem)
	}
	if err := s.checkReach(problem); err != nil {
		return emu.Findings{}, err
	}
	shares, err := problem.Solve(ctx)
	lines := []string{s.describe(), fmt.Sprintf("probabilities among %d nodes%s, by %s:", len(places), s.sensed(oracles), problem.Method())}
	for o := range outcome.Kinds {
		lines = append(lines, fmt.Sprintf("  %-6s  %.10g", o, shares[o]))
	}
	return emu.Findings{Values: newExactValues(shares, problem.Method(), len(places)), Lines: lines}, err
}

func (s *settings) problem(oracles []int, loss [][]float64) analysis.Problem {
	return analysis.Problem{Rule: s.rule(len(oracles)), Goal: s.goal(), Oracles: oracles, Loss: loss}
}

func (s *settings) checkReach(problem analysis.Problem) error {
	if err := problem.CheckReach(); err != nil {
		return keys.Errorf("", "%d nodes and %d rounds are past the reach of exact: %v; use `vanemu run` to sample them, or take fewer with max_nodes",
			len(problem.Oracles), s.Rounds, err)
	}
	return nil
}

// sensed lists the oracles' values for a reader, where the settings do not show them.
func (s *settings) sensed(oracles []int) string {
	if s.oracle().kind != lineOfSight {
		return ""
	}
	return fmt.Sprintf(" whose oracles say %v", oracles)
}

// placesIn returns the participants' indexes in the network, in rising order of rank, and their oracles' values.
func (s *settings) placesIn(network exact.Network) (places, oracles []int, err error) {
	if err := s.unknownNode(func(node string) bool { return slices.Contains(network.Names, node) }); err != nil {
		return nil, nil, err
	}
	if s.experiment == nil {
		// With no run there are no positions, and nothing can have changed the keys that need them.
		for place := range network.Names {
			places, oracles = append(places, place), append(oracles, len(network.Names))
		}
	} else if places, oracles, err = s.seatedIn(network); err != nil {
		return nil, nil, err
	}
	switch {
	case len(network.Names) == 0:
		return nil, nil, keys.Errorf("", "exact takes the nodes present at time 0, and there are none; place some with [[nodes]], "+
			"mobility.count or, at an intersection, mobility.standing_at_m; or use `vanemu run`")
	case len(places) == 0:
		return nil, nil, keys.Errorf("", "exact needs an instance at time 0, but too few of the nodes then present (%d) qualify; "+
			"see min_nodes and zone_m, or use `vanemu run`", len(network.Names))
	}
	return places, oracles, nil
}

func (s *settings) seatedIn(network exact.Network) (places, oracles []int, err error) {
	if network.Changing && s.oracle().kind == lineOfSight {
		return nil, nil, keys.Errorf("oracle", "exact needs fixed oracles, but what sensors see changes as vehicles move, "+
			"enter and leave; give the values, or use `vanemu run`")
	}
	seats, _, err := s.experiment.gather(len(network.Names))
	for _, seat := range seats {
		places = append(places, slices.Index(network.Names, seat.vehicle.Name))
		oracles = append(oracles, s.experiment.agentOf(seat.vehicle).askOracle(seat.invitation))
	}
	return places, oracles, err
}

func submatrix(matrix [][]float64, places []int) [][]float64 {
	rows := make([][]float64, len(places))
	for i, from := range places {
		for _, to := range places {
			rows[i] = append(rows[i], matrix[from][to])
		}
	}
	return rows
}

func (s *settings) countPartitions(problem analysis.Problem) (emu.Findings, error) {
	nodes := len(problem.Oracles)
	if nodes > analysis.MaxPartitionNodes {
		return emu.Findings{}, keys.Errorf("analysis", "exact counts the partitions of up to %d nodes, not %d; "+
			"to try one partition, use `vanemu run` with a split fault", analysis.MaxPartitionNodes, nodes)
	}
	counts := problem.CountPartitions()
	partitions := &partitionCounts{byOutcome: eachOutcome(func(o outcome.Outcome) int64 { return counts[o] })}
	for _, count := range counts {
		partitions.Total += count
	}
	lines := []string{s.describe(), fmt.Sprintf("the %d partitions of %d nodes%s, with no loss inside a part:", partitions.Total, nodes, s.sensed(problem.Oracles))}
	var shares outcome.Shares
	for o := range outcome.Kinds {
		shares[o] = float64(counts[o]) / float64(partitions.Total)
		lines = append(lines, fmt.Sprintf("  %-6s  %7d  %s", o, counts[o], share(shares[o])))
	}
	values := newExactValues(shares, byPartitions, nodes)
	values.Partitions = partitions
	return emu.Findings{Values: values, Lines: lines}, nil
}
