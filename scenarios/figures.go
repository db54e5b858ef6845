package scenarios

import (
	"context"

	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/scenarios/internal/figures"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

type figureSettings = figures.Settings

func defaultFigures() figureSettings { return figures.Defaults() }

func drawFigures(r *run) (func(context.Context, *Result) error, error) {
	set, err := figures.Watch(&r.doc.Figures, r.sim, r.scenario.name, r.doc.Radio.Model)
	if err != nil {
		return nil, schema.Under("figures", err)
	}
	return func(ctx context.Context, result *Result) error {
		report := &linkstats.Report{}
		for _, section := range result.sections {
			if reporter, isRadio := section.Values.(linkstats.Reporter); isRadio {
				report = reporter.LinkStats()
			}
		}
		return set.Write(ctx, report, r.draft.Write, r.options.Stage)
	}, nil
}
