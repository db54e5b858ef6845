package figures

import (
	"fmt"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/viz/chart"
)

func (s *Set) drawDelivery(w io.Writer) error {
	figure := chart.Lines{
		Title:  fmt.Sprintf("Delivery against distance: %.40s, seed %d", s.scenario, s.sim.Seed),
		XLabel: "Distance (m)", YLabel: "Frames delivered (%)", Warn: s.sim.Warn,
	}
	// Past the last bin with a delivery, a few more show that it has ended.
	const emptyBins = 3
	bins := s.links.ByDistance
	for i, bin := range s.links.ByDistance {
		if bin.Delivered > 0 {
			bins = s.links.ByDistance[:min(len(s.links.ByDistance), i+1+emptyBins)]
		}
	}
	sights := 0
	for _, sight := range linkstats.Sights {
		// An empty series keeps each sight in its colour from run to run.
		series := deliverySeries(sight.Label(), bins, func(bin *linkstats.Bin) (int64, int64) { return bin.Of(sight) })
		if figure.Series = append(figure.Series, series); series.Points != nil {
			sights++
		}
	}
	all := deliverySeries("all links", bins, func(bin *linkstats.Bin) (int64, int64) { return bin.Offered, bin.Delivered })
	if all.Points == nil {
		return nil
	}
	// With links of one sight only, the line for all of them would hide theirs.
	if sights != 1 {
		figure.Series = append(figure.Series, all)
	}
	return figure.Write(w, s.ChartFormat)
}

// deliverySeries is empty if no frame was offered.
func deliverySeries(name string, bins []linkstats.Bin, counts func(*linkstats.Bin) (offered, delivered int64)) chart.Series {
	series, used := chart.Series{Name: name}, false
	for i := range bins {
		point := chart.Point{X: float64(bins[i].From+bins[i].To) / 2, Y: math.NaN()}
		offered, delivered := counts(&bins[i])
		if share := emu.Ratio(delivered, offered); share != nil {
			point.Y, used = 100**share, true
		}
		series.Points = append(series.Points, point)
	}
	if !used {
		return chart.Series{}
	}
	return series
}
