package viz

import (
	"cmp"
	"io"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/scene"
	"github.com/vanemu/vanemu/viz/internal/story"
	"github.com/vanemu/vanemu/viz/internal/timeline"
)

const sheetAtMost = 36

// PNG writes a still, a contact sheet or a chart. Options that cannot be met are an *input.Error.
func PNG(w io.Writer, r *recording.Recording, options Options) error {
	return writeStill(w, r, options, "png")
}

// SVG writes what PNG does, as vector graphics of the same size in print. Its text stays text.
func SVG(w io.Writer, r *recording.Recording, options Options) error {
	return writeStill(w, r, options, "svg")
}

// PDF writes what PNG does, as vector graphics of the same size in print. Its text is outlines, and needs no font.
func PDF(w io.Writer, r *recording.Recording, options Options) error {
	return writeStill(w, r, options, "pdf")
}

func writeStill(w io.Writer, r *recording.Recording, options Options, format string) error {
	if options.Sheet < 0 || max(options.Sheet, len(options.At)) > sheetAtMost {
		return badOption("a contact sheet holds from 1 to %d instants", sheetAtMost)
	}
	f, err := options.figure(r, canvas.Still)
	if err != nil {
		return err
	}
	picture, err := options.draw(f)
	if err != nil {
		return err
	}
	picture.WarnOfBoxes(format, options.Warn)
	return picture.Write(w, format)
}

func (o Options) draw(f *scene.Figure) (*canvas.Canvas, error) {
	moments, err := o.moments(f, cmp.Or(o.Sheet, 1))
	switch {
	case err != nil:
		return nil, err
	case o.Chart != "":
		return o.chart(f, moments[0].At)
	case len(moments) > 1:
		return f.Sheet(moments)
	}
	return f.Still(moments[0])
}

func (o Options) chart(f *scene.Figure, centre emu.Time) (*canvas.Canvas, error) {
	if err := oneOf("chart", o.Chart, "leaders", "space-time"); err != nil {
		return nil, err
	}
	if o.Chart != "leaders" && o.Region != nil {
		return nil, badOption("the chart %q takes no region", o.Chart)
	}
	chart := timeline.SpaceTime(f.Story)
	if o.Chart == "leaders" {
		if !f.Reports {
			return nil, badOption("no protocol of this run reports leaders or views, so there is nothing to chart")
		}
		chart = timeline.Leaders(f.Story, f.Region)
	}
	from, to, err := o.window(f, centre, chart.Legible(centre))
	if err != nil {
		return nil, err
	}
	return f.Page(chart.Caption(from, to), story.Clock(from)+" to "+story.Clock(to), func(model *canvas.Canvas, legend *canvas.Legend) *canvas.Canvas {
		return chart.Draw(model, from, max(to, from+1), legend)
	})
}
