package cli

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/viz"
)

// pictureFlags are the flags of render.
type pictureFlags struct {
	viz.Options
	out, size string
	at, only  []string
	region    []float64
	from, to  timeFlag
}

func takePictureFlags(command *cobra.Command) *pictureFlags {
	f, flags := &pictureFlags{}, command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "write `FILE`: .png, .svg, .pdf, .gif or .html")
	flags.StringArrayVar(&f.at, "at", nil, "draw the instant `TIME`; several, as in 10s,20s,30s, make a contact sheet")
	flags.StringVar(&f.Event, "event", "", "draw the first event of a `KIND`, such as election or unsafe; KIND:3 is the third")
	flags.IntVar(&f.Sheet, "sheet", 0, "make a contact sheet of `N` telling instants")
	flags.Var(&f.from, "from", "start of an animation, page, chart or sheet")
	flags.Var(&f.to, "to", "end of it")
	flags.StringVar(&f.Protocol, "protocol", "", "show the protocol `NAME` (default: the last that has leaders or views)")
	flags.StringVar(&f.Belief, "belief", "", "set what `VEHICLE` believes beside the truth")
	flags.StringVar(&f.Broadcast, "broadcast", "", "show the fate at each receiver of one broadcast by `VEHICLE`")
	flags.StringVar(&f.Chart, "chart", "", "draw a `CHART`: leaders or space-time over time, or a map of one-way-links")
	flags.StringVar(&f.Colour, "colour", "", "colour vehicles by `WHAT`: group, role, view (how right it is) or speed")
	flags.StringVar(&f.Layout, "layout", "", "`LAYOUT`: map, road or diagram (default: whichever suits the run)")
	flags.Float64SliceVar(&f.region, "region", nil, "show the part `X0,Y0,X1,Y1` of the map, in its metres")
	flags.Lookup("region").DefValue = ""
	flags.StringVar(&f.Follow, "follow", "", "keep `VEHICLE` in the middle")
	flags.Float64Var(&f.SpanM, "span", 0, "width in `METRES` round a junction or a followed vehicle, or of a close-up")
	flags.StringSliceVar(&f.Hide, "hide", nil, "leave out `LAYERS`: "+strings.Join(viz.Layers(), ", "))
	flags.StringSliceVar(&f.only, "only", nil, "draw the vehicles and only these `LAYERS`")
	flags.StringVar(&f.size, "size", "", "`WIDTH[xHEIGHT]` in pixels, or in mm, cm or in, as in 1200x800 or 85mm")
	flags.Float64Var(&f.DPI, "dpi", 0, "print at `N` dots an inch, with 7-point text (default 300 for a size in mm, cm or in)")
	flags.Float64Var(&f.Speed, "speed", 0, "play an animation `N` times as fast as the run")
	for _, rivals := range [][]string{
		{"at", "event", "sheet"}, {"belief", "broadcast", "chart"}, {"region", "follow", "belief"}, {"region", "span"}, {"hide", "only"},
		{"chart", "sheet"}, {"chart", "colour"}, {"broadcast", "colour"}, {"belief", "colour"}, {"chart", "follow"}, {"chart", "span"}, {"chart", "layout"},
		{"at", "from"}, {"at", "to"}, {"event", "from"}, {"event", "to"},
	} {
		command.MarkFlagsMutuallyExclusive(rivals...)
	}
	// This fails only for a flag that does not exist.
	_ = command.MarkFlagRequired("out")
	return f
}

// timeSeparator is a comma after a unit, so that 0,5s stays one time.
var timeSeparator = regexp.MustCompile(`(\pL)\s*,`)

func splitTimes(lists []string) []string {
	var times []string
	for _, list := range lists {
		times = append(times, strings.Split(timeSeparator.ReplaceAllString(list, "$1;"), ";")...)
	}
	return times
}

func (f *pictureFlags) options() (viz.Options, error) {
	o := f.Options
	for _, text := range splitTimes(f.at) {
		t, err := input.ParseTime(text)
		if err != nil {
			return o, input.Errorf("", 0, "--at: %v", err)
		}
		o.At = append(o.At, t)
	}
	if f.from.given {
		o.From = &f.from.value
	}
	if f.to.given {
		o.To = &f.to.value
	}
	if r := f.region; len(r) == 4 {
		o.Region = new(geom.Bounds(geom.Point{X: r[0], Y: r[1]}, geom.Point{X: r[2], Y: r[3]}))
	} else if r != nil {
		return o, input.Errorf("", 0, "--region takes four numbers, X0,Y0,X1,Y1, not %d", len(r))
	}
	if f.only != nil {
		// An unknown name goes into Hide too, where it is refused.
		o.Hide = slices.DeleteFunc(slices.Concat(viz.Layers(), f.only), func(layer string) bool {
			return slices.Contains(f.only, layer) && slices.Contains(viz.Layers(), layer)
		})
	}
	err := setSize(&o, f.size)
	return o, err
}

var (
	sizePattern   = regexp.MustCompile(`^([0-9.]+)(px|mm|cm|in)?(?:x([0-9.]+)(px|mm|cm|in)?)?$`)
	inchesPerUnit = map[string]float64{"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1}
)

// setSize reads a size such as 1200x800, 85mm or 18x12cm.
func setSize(o *viz.Options, text string) error {
	const printDPI, hugePixels = 300, 1e9
	if text == "" {
		return nil
	}
	bad := input.Errorf("", 0, "--size must be a width, or a width and a height, as in 1600, 1200x800, 85mm or 18x12cm, not %q", text)
	parts := sizePattern.FindStringSubmatch(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if parts == nil {
		return bad
	}
	for i, side := range []*int{&o.Width, &o.Height} {
		if parts[1+2*i] == "" {
			continue
		}
		length, err := strconv.ParseFloat(parts[1+2*i], 64)
		if err != nil || length == 0 {
			return bad
		}
		if inches, onPaper := inchesPerUnit[cmp.Or(parts[2+2*i], parts[2], parts[4])]; onPaper {
			o.DPI = cmp.Or(o.DPI, printDPI)
			length *= inches * o.DPI
		}
		*side = max(1, int(math.Round(min(length, hugePixels))))
	}
	return nil
}
