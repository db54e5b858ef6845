// Package scene draws moments of a story as maps, road strips or diagrams, with a heading and a legend.
package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// The layers that a Figure can hide.
const (
	Roads     = "roads"
	Buildings = "buildings"
	Trails    = "trails"
	Links     = "links"
	Views     = "views"
	Faults    = "faults"
	Lights    = "lights"
	Fates     = "fates"
	Labels    = "labels"
	Table     = "table"
	CloseUp   = "close-up"
	Scale     = "scale"
	Title     = "title"
	Legend    = "legend"
)

// Layers lists them all.
var Layers = []string{Roads, Buildings, Trails, Links, Views, Faults, Lights, Fates, Labels, Table, CloseUp, Scale, Title, Legend}

// The layouts that a Figure can be told to use.
const (
	MapLayout     = "map"
	RoadLayout    = "road"
	DiagramLayout = "diagram"
)

// A picture whose size does not suit its content is bad input.
var (
	errCramped = input.Errorf("", 0, "the picture is too small for its heading, legend and content; make it larger, lower the dpi, or hide some")
	errHuge    = input.Errorf("", 0, "at this width the picture would have too many pixels; make it narrower, or give it a height")
)

// A Figure says how moments are drawn.
type Figure struct {
	*story.Story
	canvas.Size
	Hidden []string
	// Layout is chosen from the setting if it is empty.
	Layout string
	// Region is the part of the map to show. Span is the width in metres round Follow, or of a close-up.
	Region *geom.Rect
	Span   float64
	// Follow is kept in the middle. Believer's belief is set beside the truth. Sender's broadcast is shown.
	Follow, Believer, Sender *recording.Vehicle
	// SenderPort is the protocol of that broadcast, or story.NoPort for any.
	SenderPort int

	backdrops map[backdropKey]*backdrop
}

// A shot is a moment, with what the picture of it is about.
type shot struct {
	*story.Moment
	// frame, if set, is the broadcast whose fates are shown in place of groups.
	frame *recording.Frame
	framing
	// steady says that the picture is one of an animation, whose layout must not change.
	steady bool
}

func (f *Figure) shows(layer string) bool { return !slices.Contains(f.Hidden, layer) }

func (f *Figure) shoot(m *story.Moment) shot {
	s := shot{Moment: m}
	switch {
	case f.Sender != nil:
		s.frame = f.BroadcastBy(f.Sender.ID, f.SenderPort, m.At)
	case f.Believer == nil && f.Follow == nil && m.Event == nil && !f.Reports && f.shows(Fates):
		s.frame = f.TellingBroadcast(m)
	}
	f.aim(&s)
	return s
}

// Still draws one moment.
func (f *Figure) Still(m *story.Moment) (*canvas.Canvas, error) {
	s := f.shoot(m)
	return f.page(func(c *canvas.Canvas, draw bool) float64 { return f.heading(c, s, draw) }, nil,
		func(c *canvas.Canvas, legend *canvas.Legend) *canvas.Canvas { return f.body(c, s, legend) })
}

// A bodyFunc draws what lies between heading and legend. Its canvas is only a model, of the width and of the
// height, if that is not 0.
type bodyFunc func(model *canvas.Canvas, legend *canvas.Legend) *canvas.Canvas

// Page puts a title, a caption and a legend round a chart.
func (f *Figure) Page(caption, clock string, body func(*canvas.Canvas, *canvas.Legend) *canvas.Canvas) (*canvas.Canvas, error) {
	return f.page(func(c *canvas.Canvas, draw bool) float64 { return f.writeHeading(c, clock, caption, nil, draw) }, nil, body)
}

// page lays out a picture. If fixed is not nil, it is the legend, whatever the body draws.
func (f *Figure) page(heading func(c *canvas.Canvas, draw bool) float64, fixed *canvas.Legend, body bodyFunc) (*canvas.Canvas, error) {
	const smallestBody, gap = 90, 7
	model := canvas.New(1, 1, f.Density)
	model.Width, model.Height = f.Width-2*canvas.Margin, 0
	top := heading(model.Draft(), false)
	foot := func(legend *canvas.Legend) float64 {
		if !f.shows(Legend) {
			return canvas.Margin
		}
		return 2*gap + cmp.Or(fixed, legend).Draw(model.Draft(), geom.Point{}, model.Width)
	}
	// The legend's height sets the body's, which sets what is in sight and so in the legend.
	for room := 0.0; f.Height > 0; {
		if model.Height = f.Height - top - room; model.Height < smallestBody {
			return nil, errCramped
		}
		legend := &canvas.Legend{}
		if fixed == nil {
			body(model.Draft(), legend)
		}
		if foot(legend) <= room {
			break
		}
		room = foot(legend)
	}
	if f.Height == 0 && fixed == nil && f.Pixels > 0 && body(model.Draft(), nil).Height*f.Width*f.Density*f.Density > f.Pixels {
		return nil, errHuge
	}
	legend := &canvas.Legend{}
	content := body(model, legend)
	page := model.Panel(f.Width, cmp.Or(f.Height, math.Ceil(top+content.Height+foot(legend))))
	heading(page, true)
	page.Paste(content, canvas.Pt(canvas.Margin, top))
	if f.shows(Legend) {
		cmp.Or(fixed, legend).Draw(page, canvas.Pt(canvas.Margin, top+content.Height+gap), model.Width)
	}
	return page, nil
}

// Animation returns a function that draws each of some samples with the same framing, heading height and legend.
// The framing is that of the anchor. It drafts each sample first, and then calls drafted, whose error ends it.
func (f *Figure) Animation(times []emu.Time, anchor *story.Moment, drafted func() error) (func(t emu.Time) (*canvas.Canvas, error), error) {
	held := shot{Moment: anchor}
	f.aim(&held)
	if f.Junction != nil && f.Span == 0 && f.Follow == nil {
		held.focus, held.reach = f.Junction.Centre, max(held.reach, f.stageReach(times))
	}
	// What goes on moves along a road.
	for _, t := range []emu.Time{times[0], times[len(times)-1]} {
		end := shot{Moment: f.Moment(t)}
		f.aim(&end)
		held.stretch = held.stretch.union(end.stretch)
	}
	shoot := func(t emu.Time) shot {
		s := shot{Moment: f.Moment(t), framing: held.framing, steady: true}
		if f.Sender != nil {
			s.frame = f.BroadcastBy(f.Sender.ID, f.SenderPort, t)
		}
		if f.Follow != nil || f.Believer != nil {
			f.aim(&s)
			s.reach, s.need, s.headway, s.stretch = held.reach, held.need, held.headway, held.stretch
		}
		return s
	}
	draft := canvas.New(1, 1, f.Density).Draft()
	draft.Width, draft.Height = f.Width-2*canvas.Margin, 0
	// Every frame takes the height that the anchor needs.
	bodyHeight := f.body(draft, shoot(anchor.At), nil).Height
	draft.Height = bodyHeight
	legend, top := &canvas.Legend{}, 0.0
	for _, t := range times {
		s := shoot(t)
		f.body(draft, s, legend)
		top = max(top, f.heading(draft, s, false))
		if err := drafted(); err != nil {
			return nil, err
		}
	}
	return func(t emu.Time) (*canvas.Canvas, error) {
		s := shoot(t)
		return f.page(func(c *canvas.Canvas, draw bool) float64 { return max(top, f.heading(c, s, draw)) }, legend,
			func(model *canvas.Canvas, _ *canvas.Legend) *canvas.Canvas {
				model.Height = cmp.Or(model.Height, bodyHeight)
				return f.body(model, s, nil)
			})
	}, nil
}
