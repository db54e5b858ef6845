package scenarios

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

func TestFiguresOfARun(t *testing.T) {
	for _, c := range []struct{ settings, files, warning string }{
		{"", "coverage.png delivery.png link-matrix.png", ""},
		{"radio.model=independent figures.chart_format=svg", "delivery.svg link-matrix.png", "no effect"},
		{"protocols.beacon=false", "coverage.png", ""},
		{"nodes=[]", "", "no vehicle took part"},
		{"figures.draw=[]", "", ""},
		{"figures.draw=coverage duration=20s figures.coverage.from=early", "coverage.png", ""},
		{"figures.draw=coverage duration=4s figures.coverage.from=late", "coverage.png", ""},
		{"figures.draw=coverage figures.coverage.from=truck", "", `no node with a radio and the name "truck" was in the run`},
		{"figures.draw=coverage duration=4s figures.coverage.from=late figures.coverage.at=1s", "", "was in the run at 1s"},
		{"figures.draw=coverage radio.model=bursty figures.coverage.from=east", "", "an abstract channel has no signal power"},
	} {
		options, warnings := Options{Out: t.TempDir()}, ""
		options.Warn = func(message string) { warnings += message }
		if strings.Contains(c.settings, "duration") {
			options.Observers = []emu.Model{comings}
		}
		settings := append(strings.Fields(c.settings), "figures.dpi=72", "pictures.record=false")
		must(must(Parse("corner", streetCorner, settings...)).Run(context.Background(), options))
		files := slices.DeleteFunc([]string{"coverage.png", "delivery.png", "delivery.svg", "link-matrix.png"}, func(name string) bool {
			_, err := os.Stat(filepath.Join(options.Out, name))
			return err != nil
		})
		if got := strings.Join(files, " "); got != c.files || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: wrote %q and warned %q, want %q and %q", c.settings, got, warnings, c.files, c.warning)
		}
	}
}

func TestDeliveryChartNamesTheKindsOfLinkThatOccur(t *testing.T) {
	for settings, want := range map[string][]string{
		"seed=1":                  {">NLOS, behind a vehicle<", ">NLOS, behind a building<", ">all links<"},
		"radio.vehicles=none":     {">LOS<", ">NLOS, behind a building<", ">all links<"},
		"radio.model=independent": {">all links<"},
	} {
		out := t.TempDir()
		scenario := must(Parse("corner", streetCorner, settings, "figures.draw=delivery", "figures.chart_format=svg", "pictures.record=false"))
		must(scenario.Run(context.Background(), Options{Out: out}))
		chart := filesUnder(out)["delivery.svg"]
		got := slices.DeleteFunc([]string{">LOS<", ">NLOS, behind a vehicle<", ">NLOS, behind a building<", ">all links<"}, func(name string) bool {
			return !strings.Contains(chart, name)
		})
		if !slices.Equal(got, want) {
			t.Errorf("%s: the legend has %v, want %v", settings, got, want)
		}
	}
}

func TestCoverageAfterTheEndIsRefused(t *testing.T) {
	_, err := must(Parse("corner", streetCorner, "figures.coverage.at=2s")).Run(context.Background(), Options{Out: t.TempDir()})
	if err == nil || !strings.Contains(err.Error(), "figures.coverage.at: is after the end of the run, 1s") {
		t.Error(err)
	}
}
