package scenarios

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/linkpictures"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/scenarios/internal/explain"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// A LinkQuery names a link to explain, and the pictures to draw of it.
type LinkQuery struct {
	From, To string
	// At is the time of the budget. If it is nil, that is the first step at which both nodes are there.
	At *emu.Time
	// Window is how long the link's frames are watched, around At. 0 gives 2 s, or with a Timeline the whole run.
	Window emu.Time
	// Paths and Timeline are the .png, .svg or .pdf files to write with the link on the map, and over time.
	Paths, Timeline string
	// Width and Height are their size in pixels, and DPI their resolution. Each may be 0, for the usual.
	Width, Height int
	DPI           float64
}

// Explain is ExplainLink with the usual window and no pictures.
func (s *Scenario) Explain(ctx context.Context, from, to string, at *emu.Time, options Options) (*Result, error) {
	return s.ExplainLink(ctx, LinkQuery{From: from, To: to, At: at}, options)
}

// ExplainLink returns the mean budget of a link both ways, the fates of its frames, and the nodes that interfere.
// It writes no run folder, so Options.Out and Options.Pcap must be empty. A link that does not exist is an *input.Error.
func (s *Scenario) ExplainLink(ctx context.Context, query LinkQuery, options Options) (*Result, error) {
	if options.Out != "" || options.Pcap != "" {
		return nil, errors.New("explaining a link writes no run folder and no capture")
	}
	if err := query.check(); err != nil {
		return nil, err
	}
	ctx = progress.With(ctx, options.Stage)
	r, err := s.start(ctx, options)
	if err != nil {
		return nil, err
	}
	answer, err := explain.Run(ctx, r.sim, explain.Query{
		Ends: [2]string{query.From, query.To}, At: query.At, Window: query.window(), Progress: options.Progress,
		Scripted: r.doc.Mobility.Model == "trace" || r.doc.Mobility.Model == "static",
	})
	if err = cmp.Or(err, r.sim.Close()); err != nil {
		return nil, s.source.Locate(err)
	}
	result, err := r.linkResult(answer)
	if err != nil {
		return nil, err
	}
	return result, r.drawLink(query, answer)
}

func (q LinkQuery) check() error {
	switch {
	case q.From == q.To:
		return input.Errorf("", 0, "a link needs two different nodes, not %q twice", q.From)
	case q.Window < 0:
		return input.Errorf("", 0, "the window must be longer than 0s")
	case q.Paths != "" && filepath.Clean(q.Paths) == filepath.Clean(q.Timeline):
		return input.Errorf(q.Paths, 0, "is named for both pictures")
	}
	for _, path := range []string{q.Paths, q.Timeline} {
		if path != "" && !canvas.CanWrite(path) {
			return input.Errorf(path, 0, "a picture of a link must be a .png, .svg or .pdf file")
		}
	}
	return nil
}

func (q LinkQuery) window() emu.Time {
	if q.Window == 0 && q.Timeline != "" {
		return math.MaxInt64
	}
	return cmp.Or(q.Window, 2*time.Second)
}

func (r *run) linkResult(answer *explain.Answer) (*Result, error) {
	result, err := r.result([]emu.Section{{Findings: emu.Findings{Lines: answer.Lines()}}})
	if err != nil {
		return nil, err
	}
	result.title = fmt.Sprintf("%s at %s, seed %d", r.caption(), schema.FormatTime(answer.At), r.sim.Seed)
	budget, err := json.Marshal(answer.Budget)
	if err != nil {
		return nil, fmt.Errorf("the link's budget is not finite: %w", err)
	}
	errs := []error{result.values.Set("at_s", answer.At.Seconds()), result.values.UnmarshalJSON(budget)}
	for _, section := range answer.Sections() {
		errs = append(errs, result.add(section))
	}
	return result, errors.Join(errs...)
}

func (r *run) drawLink(query LinkQuery, answer *explain.Answer) error {
	page := linkpictures.Page{
		Subtitle: fmt.Sprintf("%s, seed %d; %s", r.caption(), r.sim.Seed, answer.Span()),
		Width:    query.Width, Height: query.Height, DPI: query.DPI, Warn: r.options.Warn,
	}
	if answer.SilentUntil > 0 {
		page.Subtitle += ", with the radio silent until " + schema.FormatTime(answer.SilentUntil)
	}
	for _, picture := range []struct {
		path, when string
		write      func(linkpictures.Page, io.Writer, *linkstats.Replay) error
	}{{query.Paths, "at " + schema.FormatTime(answer.At), linkpictures.Page.WritePaths}, {query.Timeline, "over time", linkpictures.Page.WriteTimeline}} {
		if picture.path == "" {
			continue
		}
		page.Title, page.Format = fmt.Sprintf("The link between %s and %s %s", query.From, query.To, picture.when), canvas.FormatOf(picture.path)
		var file bytes.Buffer
		if err := picture.write(page, &file, &answer.Replay); err != nil {
			return err
		}
		if err := output.WriteFile(picture.path, file.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// caption names a run folder's scenario after the folder.
func (r *run) caption() string {
	if path, err := filepath.Abs(r.scenario.source.Name); err == nil && filepath.Base(path) == scenarioFile {
		return filepath.Base(filepath.Dir(path))
	}
	return r.scenario.name
}
