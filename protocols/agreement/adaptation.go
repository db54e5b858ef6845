package agreement

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

// An adaptation counts what the adaptive nodes of a run have picked.
type adaptation struct {
	// unanimous counts the instances in which all held one of fixedCriteria.
	unanimous       [len(fixedCriteria)]int64
	instances       int64
	loss, estimates float64
}

func (a *adaptation) add(in *instance) {
	a.instances++
	first := in.parts[0].rule.Criterion
	if !slices.ContainsFunc(in.parts, func(p *part) bool { return p.rule.Criterion != first }) {
		a.unanimous[slices.Index(fixedCriteria[:], first)]++
	}
	for _, p := range in.parts {
		if p.opinion.instances > 0 {
			a.loss, a.estimates = a.loss+float64(p.opinion.loss), a.estimates+1
		}
	}
}

type adaptiveValues struct {
	EstimatedLoss         *float64 `json:"estimated_loss"`
	Optimistic            float64  `json:"optimistic"`
	ModeratelyPessimistic float64  `json:"moderately_pessimistic"`
	Pessimistic           float64  `json:"pessimistic"`
	Mixed                 float64  `json:"mixed"`
}

// values needs an instance or more.
func (a *adaptation) values() *adaptiveValues {
	share := func(count int64) float64 { return float64(count) / float64(a.instances) }
	u := a.unanimous
	return &adaptiveValues{emu.Ratio(a.loss, a.estimates), share(u[0]), share(u[1]), share(u[2]), share(a.instances - u[0] - u[1] - u[2])}
}

func (v *adaptiveValues) lines() []string {
	lines := []string{fmt.Sprintf("criteria: %s optimistic, %s moderately pessimistic, %s pessimistic, %s mixed",
		words.Percent(v.Optimistic, 1), words.Percent(v.ModeratelyPessimistic, 1), words.Percent(v.Pessimistic, 1), words.Percent(v.Mixed, 1))}
	if v.EstimatedLoss != nil {
		lines = append(lines, fmt.Sprintf("the nodes put the loss at %.3f on average", *v.EstimatedLoss))
	}
	return lines
}
