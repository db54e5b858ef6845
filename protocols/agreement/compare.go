package agreement

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/agreement/internal/analysis"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// A comparison sets two exact results beside the packet-level one.
type comparison struct {
	MeanLoss float64 `json:"mean_loss"`
	// Nodes names the rows and columns of Loss, in rising order of rank.
	Nodes   []string           `json:"nodes"`
	Loss    [][]float64        `json:"loss"`
	Uniform byOutcome[float64] `json:"uniform"`
	Matrix  byOutcome[float64] `json:"matrix"`
	Packet  sample             `json:"packet"`
}

// Compare implements exact.Comparer.
func (s *settings) Compare() (func(context.Context) (emu.Findings, error), error) {
	e := s.experiment
	if e == nil {
		return nil, errors.New("agreement: Compare needs settings that have started on a run")
	}
	if s.adapts() {
		return nil, errAdaptive
	}
	if s.Analysis == byPartitions {
		return nil, keys.Errorf("analysis", "partitions do not depend on the radio; count them with --set radio.model=independent")
	}
	if _, wanted, _ := e.gather(maxNodes); wanted > 0 {
		if err := s.checkComparable(wanted); err != nil {
			return nil, err
		}
	}
	// Instances of different sizes share no matrix, so each size has its own counts.
	bySize := make([]linkCounts, analysis.MaxLinkedNodes+1)
	e.onCounted = func(in *instance) {
		if err := s.checkComparable(len(in.ids)); err != nil {
			e.fail(err)
			return
		}
		bySize[len(in.ids)].add(in)
	}
	return func(ctx context.Context) (emu.Findings, error) {
		commonest := &bySize[2]
		for size := 3; size < len(bySize); size++ {
			if bySize[size].tally.Instances >= commonest.tally.Instances {
				commonest = &bySize[size]
			}
		}
		return s.compare(ctx, commonest)
	}, nil
}

// checkComparable is checkReach for links that have yet to be measured, and so must be taken to be unequal.
func (s *settings) checkComparable(nodes int) error {
	loss := analysis.UniformLoss(min(nodes, maxNodes), 1)
	if nodes > 1 {
		loss[0][1] = 0
	}
	return s.checkReach(s.problem(slices.Repeat([]int{nodes}, nodes), loss))
}

func (s *settings) compare(ctx context.Context, measured *linkCounts) (emu.Findings, error) {
	if measured.tally.Instances == 0 {
		return emu.Findings{}, keys.Errorf("", "no instance of two nodes or more was completed, so there are no links to compare")
	}
	if nodes := len(measured.names); len(measured.oracles) > maxOracleSets(nodes) {
		return emu.Findings{}, keys.Errorf("oracle", "the sensed values of %d nodes came in more than %d combinations, which is past "+
			"the reach of exact; set max_nodes to 4 or fewer, give the values, or use `vanemu run`", nodes, maxOracleSets(nodes))
	}
	c := &comparison{Nodes: measured.names, Packet: sampleOf(&measured.tally)}
	c.Loss, c.MeanLoss = measured.losses()
	uniform, err := s.solveFor(ctx, measured, analysis.UniformLoss(len(c.Nodes), c.MeanLoss))
	if err != nil {
		return emu.Findings{}, err
	}
	matrix, err := s.solveFor(ctx, measured, c.Loss)
	if err != nil {
		return emu.Findings{}, err
	}
	c.Uniform, c.Matrix = named(uniform), named(matrix)

	held := fmt.Sprintf("%d instances among %d nodes", measured.tally.Instances, len(c.Nodes))
	if others := s.experiment.tally.Instances - measured.tally.Instances; others > 0 {
		held += fmt.Sprintf(" (%d of other sizes are left out)", others)
	}
	if len(measured.oracles) == 1 {
		held += s.sensed(measured.oracles[0].values)
	} else {
		held += fmt.Sprintf(", with %d combinations of oracle values", len(measured.oracles))
	}
	lines := slices.Concat([]string{s.describe(), held, ""}, c.lossLines(), []string{""}, c.outcomeLines(uniform, matrix, &measured.tally))
	if caveat := measured.tally.Caveat(); caveat != "" {
		lines = append(lines, caveat)
	}
	values := newExactValues(matrix, "measured-matrix", len(c.Nodes))
	values.Comparison = c
	return emu.Findings{Values: values, Lines: lines}, nil
}

// solveFor weighs the exact result for each combination of oracle values by how often the run met it.
func (s *settings) solveFor(ctx context.Context, measured *linkCounts, loss [][]float64) (outcome.Shares, error) {
	var mixed outcome.Shares
	for _, oracles := range measured.oracles {
		shares, err := s.problem(oracles.values, loss).Solve(ctx)
		if err != nil {
			return mixed, err
		}
		for o := range mixed {
			mixed[o] += shares[o] * float64(oracles.instances) / float64(measured.tally.Instances)
		}
	}
	return mixed, nil
}

func (c *comparison) lossLines() []string {
	rows := [][]string{append([]string{"loss from \\ to"}, c.Nodes...)}
	for from, losses := range c.Loss {
		row := []string{c.Nodes[from]}
		for _, loss := range losses {
			row = append(row, strconv.FormatFloat(loss, 'f', 3, 64))
		}
		row[1+from] = "-"
		rows = append(rows, row)
	}
	return words.Table(rows)
}

func (c *comparison) outcomeLines(uniform, matrix outcome.Shares, packet *outcome.Tally) []string {
	rows := [][]string{{""}, {fmt.Sprintf("exact, uniform loss %.3f", c.MeanLoss)}, {"exact, measured matrix"}, {"packet level"}, {"  95% interval, from"}, {"  to"}}
	for o := range outcome.Kinds {
		low, high := packet.Interval(o)
		for i, cell := range []string{o.String(), share(uniform[o]), share(matrix[o]), share(packet.Share(o)), share(low), share(high)} {
			rows[i] = append(rows[i], cell)
		}
	}
	return words.Table(rows)
}
