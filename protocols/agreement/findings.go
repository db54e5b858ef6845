package agreement

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

const firstUnsafeText = "agreement-first-unsafe"

// byOutcome gives a value the four result names.
type byOutcome[T any] struct {
	Agree  T `json:"agree"`
	Abort  T `json:"abort"`
	Safe   T `json:"safe"`
	Unsafe T `json:"unsafe"`
}

func eachOutcome[T any](value func(outcome.Outcome) T) byOutcome[T] {
	return byOutcome[T]{value(outcome.Agree), value(outcome.Abort), value(outcome.Safe), value(outcome.Unsafe)}
}

func named(shares outcome.Shares) byOutcome[float64] {
	return eachOutcome(func(o outcome.Outcome) float64 { return shares[o] })
}

type interval struct {
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`
}

// A sample is the outcomes of a run's instances.
type sample struct {
	Instances int64 `json:"instances"`
	byOutcome[*float64]
	Intervals byOutcome[interval] `json:"ci95"`
}

func sampleOf(tally *outcome.Tally) sample {
	if tally.Instances == 0 {
		return sample{}
	}
	return sample{
		Instances: tally.Instances,
		byOutcome: eachOutcome(func(o outcome.Outcome) *float64 { return new(tally.Share(o)) }),
		Intervals: eachOutcome(func(o outcome.Outcome) interval {
			low, high := tally.Interval(o)
			return interval{&low, &high}
		}),
	}
}

type runValues struct {
	sample
	Disagreement  *float64        `json:"disagreement"`
	OutOfRound    *float64        `json:"out_of_round"`
	Adaptive      *adaptiveValues `json:"adaptive,omitempty"`
	MeanNodes     *float64        `json:"mean_nodes"`
	FirstUnsafeAt *float64        `json:"first_unsafe_s"`
	FirstUnsafe   []story         `json:"first_unsafe"`
}

func (e *experiment) findings() emu.Findings {
	values := &runValues{sample: sampleOf(&e.tally), MeanNodes: emu.Ratio(e.seatsTaken, e.tally.Instances), FirstUnsafe: []story{}}
	values.Disagreement = emu.Ratio(e.tally.Counts[outcome.Safe]+e.tally.Counts[outcome.Unsafe], e.tally.Instances)
	values.OutOfRound = emu.Ratio(e.untimely, e.frames)
	findings := emu.Findings{Values: values, Lines: []string{e.describe()}}
	if e.tally.Instances == 0 {
		findings.Lines = append(findings.Lines, "no instance was completed")
		return findings
	}
	findings.Lines = append(findings.Lines, fmt.Sprintf("%d instances among %.3g nodes; shares, with 95%% intervals:", e.tally.Instances, *values.MeanNodes))
	for o := range outcome.Kinds {
		low, high := e.tally.Interval(o)
		findings.Lines = append(findings.Lines, fmt.Sprintf("  %-6s  %-8s  (%s to %s)", o, share(e.tally.Share(o)), share(low), share(high)))
	}
	if caveat := e.tally.Caveat(); caveat != "" {
		findings.Lines = append(findings.Lines, caveat)
	}
	if e.adapts() {
		values.Adaptive = e.adaptation.values()
		findings.Lines = append(findings.Lines, values.Adaptive.lines()...)
	}
	if e.untimely > 0 {
		findings.Lines = append(findings.Lines, words.Percent(*values.OutOfRound, 1)+" of the frames received came outside their round, and were dropped")
	}
	if e.Analysis == byPartitions {
		e.sim.Warnf("%sanalysis has no effect on a run; `vanemu exact` counts the partitions", table)
	}
	if first := e.firstUnsafe; first != nil {
		values.FirstUnsafeAt, values.FirstUnsafe = new((first.start + e.instanceLength()).Seconds()), first.stories()
		findings.Texts = []emu.Text{{Name: firstUnsafeText, Content: first.transcript(e.settings)}}
		findings.Lines = append(findings.Lines, "the first unsafe instance is told round by round in "+firstUnsafeText+".txt")
	}
	return findings
}

// share prints a probability so that only a true 0 reads as 0.
func share(p float64) string {
	switch {
	case p == 0:
		return "0"
	case p < 0.001:
		return fmt.Sprintf("%.1e", p)
	}
	return fmt.Sprintf("%.4f", p)
}
