package viz

import (
	"cmp"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/scene"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// Options say what to draw. The zero value chooses a telling moment and frames it. Vehicles go by their names.
type Options struct {
	// Protocol is the one whose statuses are shown.
	Protocol string

	// At holds the instant to draw, or several for a contact sheet.
	At []emu.Time
	// Event picks the instant by an event's kind: "election" is the first, "unsafe:2" the second unsafe episode.
	Event string
	// Sheet asks for a contact sheet of this many telling instants.
	Sheet int
	// From and To bound a sheet, a chart, an animation or a page.
	From, To *emu.Time

	// Layout is "map", "road" or "diagram".
	Layout string
	// Region is the part of the map to show, in its own metres.
	Region *geom.Rect
	// Follow keeps a vehicle in the middle. SpanM is the width of that picture, or of a close-up.
	Follow string
	SpanM  float64
	// Belief sets what a vehicle believes beside the truth.
	Belief string
	// Broadcast shows the fates of a vehicle's recorded broadcast that is nearest to the instant.
	Broadcast string
	// Chart is "leaders" or "space-time", to draw a chart over time.
	Chart string
	// Colour is what a vehicle's colour stands for: "group", "role", "view" (how right it is) or "speed".
	Colour string
	// Hide lists Layers to leave out.
	Hide []string

	// Width and Height are in pixels. Without a Height, the picture takes what it needs.
	Width, Height int
	// DPI is the resolution at which it will be printed, which sets the size of text and lines.
	DPI float64
	// Speed is how many times faster than the run an animation plays.
	Speed float64

	// Progress, if set, is told how far Open, or an animation, has come.
	Progress func(done, total int64)
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

// Layers returns the names of the layers that can be hidden.
func Layers() []string { return slices.Clone(scene.Layers) }

func badOption(format string, args ...any) error { return input.Errorf("", 0, format, args...) }

func oneOf(what, value string, choices ...string) error {
	if !slices.Contains(choices, value) {
		return badOption("there is no %s %q; there are %s", what, value, words.All(choices))
	}
	return nil
}

func (o Options) check() error {
	const leastSpan, mostSpan = 5, 1e7
	var err error
	for _, layer := range o.Hide {
		err = cmp.Or(err, oneOf("layer", layer, scene.Layers...))
	}
	if o.Layout != "" {
		err = cmp.Or(err, oneOf("layout", o.Layout, scene.MapLayout, scene.RoadLayout, scene.DiagramLayout))
	}
	if o.Colour != "" {
		err = cmp.Or(err, oneOf("colouring", o.Colour, story.Colourings...))
	}
	if o.SpanM != 0 && !(o.SpanM >= leastSpan && o.SpanM <= mostSpan) {
		err = cmp.Or(err, badOption("the span must be from %d m to 10,000 km, not %g m", leastSpan, o.SpanM))
	}
	if r := o.Region; r != nil && !(min(r.Size().X, r.Size().Y) >= 1 && r.Size().Len() <= mostSpan) {
		err = cmp.Or(err, badOption("a region must be from 1 m to 10,000 km each way, with its south-west corner first"))
	}
	if o.Layout == scene.DiagramLayout && o.Follow != "" || o.Layout != "" && o.Layout != scene.MapLayout && o.Region != nil {
		err = cmp.Or(err, badOption("a region, or a vehicle to follow, needs the layout %q", scene.MapLayout))
	}
	return err
}

// figure checks the options against a recording.
func (o Options) figure(r *recording.Recording, m canvas.Medium) (*scene.Figure, error) {
	size, err := m.Size(o.Width, o.Height, o.DPI)
	if err := cmp.Or(err, o.check()); err != nil {
		return nil, err
	}
	s, err := o.story(r)
	if err != nil {
		return nil, err
	}
	if err := o.recolour(s); err != nil {
		return nil, err
	}
	f := &scene.Figure{Story: s, Size: size, Hidden: o.Hide, Layout: o.Layout, Region: o.Region, Span: o.SpanM, SenderPort: slices.Index(r.Protocols, o.Protocol)}
	if o.Colour != "" && !s.Reports {
		f.Hidden = append([]string{scene.Fates}, o.Hide...)
	}
	find := func(name string) (v *recording.Vehicle) {
		if name != "" && err == nil {
			v, err = s.Named(name)
		}
		return v
	}
	f.Follow, f.Believer, f.Sender = find(o.Follow), find(o.Belief), find(o.Broadcast)
	switch {
	case err != nil:
		return nil, err
	case f.Believer != nil && len(f.Believer.Reports[s.Port]) == 0:
		return nil, badOption("no protocol reports what %q believes", o.Belief)
	case f.Sender != nil && s.BroadcastBy(f.Sender.ID, f.SenderPort, 0) == nil:
		return nil, badOption(`the recording holds no broadcast by %q; to keep every frame, run with --set pictures.frames=all`, o.Broadcast)
	}
	return f, nil
}

func (o Options) recolour(s *story.Story) error {
	switch {
	case o.Colour == "":
		return nil
	case o.Colour != story.BySpeed && !s.Reports:
		return badOption("no protocol of this run reports roles, leaders or views, so vehicles can be coloured only by speed")
	case o.Colour == story.ByView && !s.Judged:
		return badOption("no view of this run was marked as having stale or missing members, so all would have one colour")
	}
	s.Colouring = o.Colour
	return nil
}

// story takes the protocol that was asked for, or else the one that marked the event asked for.
func (o Options) story(r *recording.Recording) (*story.Story, error) {
	s, err := story.New(r, o.Protocol)
	if err != nil || o.Protocol != "" || o.Event == "" {
		return s, err
	}
	e, err := s.FindEvent(o.Event)
	if err != nil {
		return nil, err
	}
	return s.Of(e), nil
}
