package replay

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// The types of this package are those of web/data.js, which says what each field means. A run's vehicles and
// frames are not in its struct, as they are written one by one.
type run struct {
	Scenario  string    `json:"scenario"`
	Seed      uint64    `json:"seed,string"`
	CutShort  bool      `json:"cutShort"`
	Samples   []float64 `json:"samples"`
	Opening   opening   `json:"opening"`
	Theme     theme     `json:"theme"`
	Map       worldMap  `json:"map"`
	TopSpeed  float64   `json:"topSpeed"`
	Protocols []string  `json:"protocols"`
	Tellings  []telling `json:"tellings"`
	Events    []event   `json:"events"`
}

type opening struct {
	At      float64    `json:"at"`
	Telling int        `json:"telling"`
	Follow  emu.NodeID `json:"follow"`
	Home    []float64  `json:"home"`
	Whole   []float64  `json:"whole"`
	Road    bool       `json:"road"`
	Ring    bool       `json:"ring"`
	Crowd   int        `json:"crowd"`
}

type vehicle struct {
	Name       string     `json:"name"`
	Kind       string     `json:"kind"`
	Length     float64    `json:"length"`
	Width      float64    `json:"width"`
	Unequipped bool       `json:"unequipped"`
	Track      []float64  `json:"track"`
	Reports    [][]report `json:"reports"`
}

type report struct {
	Sample  int          `json:"sample"`
	Stopped bool         `json:"stopped,omitempty"`
	Role    string       `json:"role,omitempty"`
	Leader  emu.NodeID   `json:"leader,omitempty"`
	View    []emu.NodeID `json:"view,omitempty"`
	Light   emu.Light    `json:"light,omitempty"`
	Detail  string       `json:"detail,omitempty"`
	Stale   []emu.NodeID `json:"stale,omitempty"`
	Missing []emu.NodeID `json:"missing,omitempty"`
}

type event struct {
	At     float64      `json:"at"`
	Kind   string       `json:"kind"`
	Text   string       `json:"text"`
	Nodes  []emu.NodeID `json:"nodes"`
	Unsafe bool         `json:"unsafe"`
}

type frame struct {
	At    float64    `json:"at"`
	From  emu.NodeID `json:"from"`
	To    emu.NodeID `json:"to"`
	Port  int        `json:"port"`
	Fates []uint32   `json:"fates"`
}

// The states of a fix.
const (
	gone = iota
	offAir
	onAir
)

// A gatherer turns a period of a story into the page's data.
type gatherer struct {
	*story.Story
	Opening
	// times are the samples of the period.
	times []emu.Time
	// axis and origin give the page's coordinates: small, for the browser's 32-bit drawing, and along a road.
	axis   story.Axis
	origin geom.Point
	theme  theme
}

// writeRun writes the page's data as JSON.
func writeRun(w io.Writer, s *story.Story, o Opening) error {
	g := &gatherer{Story: s, Opening: o, times: s.Between(o.From, o.To, math.MaxInt), origin: s.Extent.Centre(), theme: newTheme()}
	g.axis = story.Axis{Along: geom.Point{X: 1}}
	if s.OnRoad() {
		g.axis = s.Axis
	}
	r := run{
		Scenario: s.Scenario, Seed: s.Seed, CutShort: s.CutShort, Opening: g.opening(), Map: g.worldMap(), TopSpeed: math.Ceil(s.TopSpeed),
		Protocols: append([]string{}, s.Protocols...), Events: g.events(),
	}
	for _, t := range g.times {
		r.Samples = append(r.Samples, t.Seconds())
	}
	var ports []int
	for port := story.NoPort; port < len(s.Protocols); port++ {
		if port == s.Port {
			r.Opening.Telling = len(ports)
		} else if port == story.NoPort || !s.OnPort(port).Reports {
			continue
		}
		ports, r.Tellings = append(ports, port), append(r.Tellings, g.tell(s.OnPort(port)))
	}
	r.Theme = g.theme
	rest, err := json.Marshal(r)
	if err != nil {
		return err
	}
	_, err = w.Write(bytes.TrimSuffix(rest, []byte("}")))
	return errors.Join(err,
		writeList(w, `,"vehicles":[`, "]", s.Vehicles, func(v *recording.Vehicle) any { return g.vehicle(v, ports) }),
		writeList(w, `,"frames":[`, "]}", s.FramesBetween(o.From, o.To), frameOf))
}

func writeList[T any](w io.Writer, start, end string, items []T, convert func(T) any) error {
	encoder := json.NewEncoder(w)
	for _, item := range items {
		if _, err := io.WriteString(w, start); err != nil {
			return err
		}
		if err := encoder.Encode(convert(item)); err != nil {
			return err
		}
		start = ","
	}
	_, err := io.WriteString(w, strings.TrimSuffix(start, ",")+end)
	return err
}

func (g *gatherer) vehicle(v *recording.Vehicle, ports []int) vehicle {
	made := vehicle{v.Name, v.Kind, v.Length, v.Width, v.Unequipped, g.track(v), nil}
	for _, port := range ports {
		made.Reports = append(made.Reports, g.reports(v, port))
	}
	return made
}

func round(x, per float64) float64 { return math.Round(x*per) / per }

// flat returns x, y, x, y... in the page's coordinates.
func (g *gatherer) flat(points ...geom.Point) []float64 {
	list := make([]float64, 0, 2*len(points))
	for _, p := range points {
		p = g.axis.Measure(p.Sub(g.origin))
		list = append(list, round(p.X, 100), round(p.Y, 100))
	}
	return list
}

func (g *gatherer) direction(angle float64) float64 { return round(angle-g.axis.Along.Angle(), 100) }

// ringRadius is that of the ring of seats, in the page's metres.
const ringRadius = 100

func (g *gatherer) opening() opening {
	o := opening{At: g.At.Seconds(), Follow: g.Follow, Road: g.OnRoad(), Ring: g.Ring, Crowd: story.Crowd}
	whole := g.Extent.Grow(max(15, 0.04*g.Extent.Size().Len()))
	o.Home, o.Whole = g.flat(g.Home.Min, g.Home.Max), g.flat(whole.Min, whole.Max)
	if g.Ring {
		o.Home = []float64{-1.3 * ringRadius, -1.3 * ringRadius, 1.3 * ringRadius, 1.3 * ringRadius}
		o.Whole = o.Home
	}
	return o
}

// sample returns the index of the period's first sample at or after t.
func (g *gatherer) sample(t emu.Time) int {
	i, _ := slices.BinarySearch(g.times, t)
	return i
}

// within returns the items of a history that hold at some time in the period.
func within[T any](g *gatherer, history []T, at func(T) emu.Time) []T {
	after := func(t emu.Time) int { return sort.Search(len(history), func(i int) bool { return at(history[i]) > t }) }
	return history[max(0, after(g.From)-1):after(g.To)]
}

func (g *gatherer) track(v *recording.Vehicle) []float64 {
	track := []float64{}
	fixes := within(g, v.Track, func(f recording.Fix) emu.Time { return f.At })
	for i, fix := range fixes {
		drove := 0.0
		if i > 0 && story.Continuous(fixes[i-1], fix) {
			drove = 1
		}
		place, state := g.flat(fix.Position), float64(offAir)
		if g.Ring {
			seat := story.Seat(int(v.ID)-1, len(g.Vehicles)).Scale(ringRadius)
			place = []float64{round(seat.X, 100), round(-seat.Y, 100)}
		}
		if fix.Gone {
			state = gone
		} else if fix.OnAir {
			state = onAir
		}
		track = append(track, float64(g.sample(fix.At)), place[0], place[1], g.direction(fix.Heading), round(fix.Speed, 10), float64(g.Shown(fix)), state, drove)
	}
	return track
}

func (g *gatherer) reports(v *recording.Vehicle, port int) []report {
	reports := []report{}
	for _, r := range within(g, v.Reports[port], func(r recording.Report) emu.Time { return r.At }) {
		if s := r.Status; s != nil {
			reports = append(reports, report{g.sample(r.At), false, s.Role, s.Leader, s.View, s.Light, s.Detail, s.Stale, s.Missing})
		} else {
			reports = append(reports, report{Sample: g.sample(r.At), Stopped: true})
		}
	}
	return reports
}

func (g *gatherer) events() []event {
	events := []event{}
	for _, e := range g.Events {
		if e.At >= g.From && e.At <= g.To {
			events = append(events, event{e.At.Seconds(), e.Kind, e.Text, append([]emu.NodeID{}, e.Nodes...), e.Unsafe})
		}
	}
	return events
}

func frameOf(f recording.Frame) any {
	fates := make([]uint32, 0, 2*len(f.Receptions))
	for _, r := range f.Receptions {
		fates = append(fates, uint32(r.To), uint32(r.Fate))
	}
	return frame{round(f.At.Seconds(), 1e6), f.From, f.To, f.Port, fates}
}
