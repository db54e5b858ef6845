package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/linkpictures"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
)

// drawOneWayLinks draws a run folder's table of one-way links on the map of its recording.
func drawOneWayLinks(w io.Writer, folder string, r *recording.Recording, o viz.Options, format string) error {
	from, to := r.Warmup, r.Duration
	if o.From != nil {
		from = *o.From
	}
	if o.To != nil {
		to = *o.To
	}
	if from >= to || from >= r.Duration {
		return input.Errorf("", 0, "the period from %v to %v holds none of the run, which ends at %v", from, to, r.Duration)
	}
	if region := o.Region; region != nil && !(min(region.Size().X, region.Size().Y) >= 1 && region.Size().Len() < 1e9) {
		return input.Errorf("", 0, "--region must be at least 1 m each way, and finite")
	}
	found, err := readOneWayLinks(folder)
	if err != nil {
		return err
	}
	found = slices.DeleteFunc(found, func(l linkstats.OneWayLink) bool { return l.Until <= from.Seconds() || l.Since >= to.Seconds() })
	page := linkpictures.Page{
		Subtitle: fmt.Sprintf("%s, seed %d; from %g s to %g s", r.Scenario, r.Seed, from.Seconds(), min(to, r.Duration).Seconds()),
		Format:   format, Width: o.Width, Height: o.Height, DPI: o.DPI, Warn: o.Warn,
	}
	return page.WriteOneWay(w, found, &r.Map, o.Region)
}

func readOneWayLinks(folder string) ([]linkstats.OneWayLink, error) {
	// render also takes the recording itself.
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		folder = filepath.Dir(folder)
	}
	path := filepath.Join(folder, linkstats.OneWayTableName+".csv")
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, input.Errorf(path, 0, "is not there: the run had more nodes at once than radio.links.max_nodes, or was made by version 1. "+
			"Run %s again, with that key raised if need be", filepath.Join(folder, "scenario.toml"))
	} else if err != nil {
		return nil, input.Errorf(path, 0, "%v", errors.Unwrap(err))
	}
	defer file.Close()
	return linkstats.ReadOneWayTable(file, path)
}
