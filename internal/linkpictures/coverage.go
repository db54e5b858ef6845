package linkpictures

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

// A Coverage is a map of the power that reaches each place from one sender.
type Coverage struct {
	Title, Subtitle string
	// Region is what must show, in the map's metres. More may, to give the picture a usual shape.
	Region   geom.Rect
	Map      emu.Map
	Sender   *emu.Vehicle
	Vehicles []*emu.Vehicle
	// Power returns the power at a place in dBm. The colours run from Sensitivity up; what is under it is grey.
	Power       func(geom.Point) float64
	Sensitivity float64
	// DPI is the resolution in print; 0 gives one that suits a screen.
	DPI int
	// Warn, if set, is told of text that no font can draw.
	Warn func(message string)
}

const (
	mapWidth, leastMapHeight, mostMapHeight = 960, 300, 800
	// powerRange is how many dB over the sensitivity the colours span, at least.
	powerRange = 35
	powerSteps = 40
	// Other vehicles are named if there are at most mostNames in the picture.
	mostNames = 16
)

var (
	tooWeak    = canvas.Mix(canvas.Neutral, canvas.Rule, 0.35)
	senderMark = canvas.Mark{Colour: canvas.Alarm, Shape: canvas.Diamond}
)

// Write draws the map in the format "png", "svg" or "pdf".
func (c Coverage) Write(w io.Writer, format string) error {
	size := c.Region.Size()
	if c.Sender == nil || c.Power == nil || !(size.X > 0 && size.Y > 0) {
		return errors.New("a coverage map needs a sender, its power, and a region with an area")
	}
	height := min(max(mapWidth*size.Y/size.X, leastMapHeight), mostMapHeight)
	width := min(max(height*size.X/size.Y, mostMapHeight/2), mapWidth)
	panel := canvas.New(math.Round(width), math.Round(height), density(c.DPI))
	view := canvas.Fit(c.Region, panel.Width, panel.Height)
	topLeft, bottomRight := view.World(geom.Point{}), view.World(panel.Bounds().Max)
	strongest := 10 * math.Ceil((c.Sensitivity+powerRange)/10)
	f := &frame{
		title: c.Title, subtitle: c.Subtitle,
		x:   axis{label: "East (m)", ticks: roundTicks(topLeft.X, bottomRight.X, int(width/130)+2)},
		y:   axis{label: "North (m)", ticks: roundTicks(topLeft.Y, bottomRight.Y, int(height/130)+3)},
		bar: axis{label: "Mean received power (dBm)", ticks: roundTicks(strongest, c.Sensitivity, 12)}, steps: powerSteps,
	}
	top := &f.bar.ticks[len(f.bar.ticks)-1]
	top.label = "≥ " + top.label
	c.paintPower(panel, view, strongest, &f.legend)
	c.drawLanes(panel, view, &f.legend)
	panel.Buildings(view, c.Map.Buildings, &f.legend)
	c.drawVehicles(panel, view, &f.legend)
	return f.write(w, panel, format, c.Warn)
}

func (c Coverage) paintPower(panel *canvas.Canvas, view canvas.Viewport, strongest float64, legend *canvas.Legend) {
	pixels := image.Pt(panel.Pixels(panel.Width), panel.Pixels(panel.Height))
	unit := panel.Width / float64(pixels.X)
	// Levels under the sensitivity are not told apart, and need not be exact.
	const none = -1000
	levels := sample(pixels, func(x, y int) float32 {
		if power := c.Power(view.World(canvas.Pt(float64(x)+0.5, float64(y)+0.5).Scale(unit))); power >= c.Sensitivity {
			return float32(power - c.Sensitivity)
		}
		return none
	})
	anyTooWeak := false
	panel.Cells(panel.Bounds(), pixels.X, pixels.Y, func(x, y int) color.NRGBA {
		if level := levels[y*pixels.X+x]; level >= 0 {
			return ramp(float64(level)/(strongest-c.Sensitivity), powerSteps)
		}
		anyTooWeak = true
		return tooWeak
	})
	if anyTooWeak {
		legend.Add(3, fmt.Sprintf("under the power needed, %.1f dBm", c.Sensitivity), canvas.Swatch(tooWeak, tooWeak))
	}
}

// drawLanes draws only the lanes' middles, so that the power on the road shows.
func (c Coverage) drawLanes(panel *canvas.Canvas, view canvas.Viewport, legend *canvas.Legend) {
	pen := canvas.Pen{Colour: canvas.Fade(canvas.Paper, 0.4), Width: 0.6}
	for _, lane := range c.Map.Lanes {
		if shape := view.All(lane.Shape); !lane.Internal && geom.Bounds(shape...).Overlaps(panel.Bounds()) {
			panel.Line(pen, shape...)
			legend.Add(canvas.OrderMap, "lane", func(c *canvas.Canvas, at geom.Point) {
				canvas.Swatch(canvas.Ramp(0.35), canvas.Ramp(0.35))(c, at)
				canvas.Pen{Colour: canvas.Paper, Width: 0.8}.Icon(c, at)
			})
		}
	}
}

func (c Coverage) drawVehicles(panel *canvas.Canvas, view canvas.Viewport, legend *canvas.Legend) {
	var others []*emu.Vehicle
	placer := panel.Placer()
	for _, v := range c.Vehicles {
		if view.Shows(v.Position) {
			placer.Reserve(drawBody(panel, view, v, legend))
			if v != c.Sender {
				others = append(others, v)
			}
		}
	}
	at := view.At(c.Sender.Position)
	panel.Mark(senderMark, at, 5)
	legend.Add(0, "sender", senderMark.Icon)
	placer.Label(canvas.Label{Text: c.Sender.Name, Font: canvas.Font{Bold: true}, Prefer: canvas.Pt(0, -1), Reach: 40}, geom.Bounds(at).Grow(7))
	if len(others) <= mostNames {
		for _, v := range others {
			placer.Label(canvas.Label{Text: v.Name, Prefer: canvas.Pt(0, -1), Reach: 30}, geom.Bounds(bodyOutline(view, v)...))
		}
	}
}

// drawBody returns the room that the vehicle takes.
func drawBody(panel *canvas.Canvas, view canvas.Viewport, v *emu.Vehicle, legend *canvas.Legend) geom.Rect {
	const tall = 2
	fill, edge, label := canvas.Paper, canvas.Ink, "car, or other node"
	if v.Height > tall && v.Length > 0 {
		fill, label = canvas.Palette[1], fmt.Sprintf("vehicle over %d m high", tall)
	}
	outline := bodyOutline(view, v)
	panel.Fill(fill, outline)
	panel.Outline(canvas.Pen{Colour: edge, Width: 0.7}, outline)
	legend.Add(1, label, canvas.Swatch(fill, edge))
	return geom.Bounds(outline...)
}

// bodyOutline is to scale, unless that would be too small to see.
func bodyOutline(view canvas.Viewport, v *emu.Vehicle) geom.Ring {
	const smallest = 3
	box := v.Box()
	box.Length, box.Width = max(box.Length, smallest/view.Scale), max(box.Width, smallest/view.Scale)
	corners := box.Corners()
	return view.All(corners[:])
}
