package linkpictures

import (
	"fmt"
	"image/color"
	"io"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/linkbudget"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/words"
)

// mostInterferers are drawn for each direction.
const mostInterferers = 3

var (
	betterPath = canvas.Pen{Colour: canvas.Ink, Width: 2}
	otherPath  = canvas.Pen{Colour: canvas.Muted, Width: 1.4, Dash: []float64{7, 5}}
	inTheWay   = canvas.Mix(canvas.Building, canvas.Palette[1], 0.4)
	screening  = canvas.Mix(canvas.Building, canvas.Alarm, 0.15)
)

// A pathScene is a link's picture being drawn.
type pathScene struct {
	*linkstats.Replay
	panel  *canvas.Canvas
	view   canvas.Viewport
	placer *canvas.Placer
	legend *canvas.Legend
	// labels wait until all that they must not cover is drawn.
	labels []placedLabel
}

type placedLabel struct {
	canvas.Label
	beside geom.Rect
}

// WritePaths draws the paths of one link on the map, with the obstacles on them and the nodes that interfere.
func (p Page) WritePaths(w io.Writer, r *linkstats.Replay) error {
	region := pathRegion(r)
	return p.write(w, mapHeight(region), func(panel *canvas.Canvas, legend *canvas.Legend) {
		s := &pathScene{Replay: r, panel: panel, legend: legend}
		s.view, s.placer = drawMap(panel, r.Map, region, legend)
		s.drawObstacles()
		s.drawPaths()
		s.drawInterferers()
		s.drawEnds()
		for _, label := range slices.Backward(s.labels) {
			s.placer.Label(label.Label, label.beside)
		}
		finishMap(panel, s.view)
	})
}

// pathRegion leaves out interferers so far away that the link would be lost in the picture.
func pathRegion(r *linkstats.Replay) geom.Rect {
	region := geom.Bounds(r.Ends[0].Position, r.Ends[1].Position)
	if corner := r.Budget.Corner; corner != nil {
		region = region.Include(corner.Via)
	}
	near := region.Grow(max(150, 1.5*r.Budget.Distance))
	for _, interferers := range r.Interferers {
		for _, interferer := range interferers[:min(len(interferers), mostInterferers)] {
			if near.Contains(interferer.Place) {
				region = region.Include(interferer.Place)
			}
		}
	}
	return withMargin(region)
}

func (s *pathScene) label(label canvas.Label, beside geom.Rect) {
	label.Reach = 60
	s.labels = append(s.labels, placedLabel{label, beside})
}

func (s *pathScene) drawObstacles() {
	// What hides the worst interferer from the sender is why the link is one-way.
	var screens []string
	for direction, interferers := range s.Interferers {
		if len(interferers) > 0 && interferers[0].Hidden {
			screens = append(screens, interferers[0].Screens...)
			if linkstats.SightNamed(interferers[0].SightToSender) == linkstats.NLOSBuilding {
				s.tintBuildings(interferers[0].Place, s.Ends[direction].Position, screening, "building that hides the worst interferer")
			}
		}
	}
	if s.Budget.Direct.Walls > 0 {
		s.tintBuildings(s.Ends[0].Position, s.Ends[1].Position, inTheWay, "building in the way")
	}
	for _, v := range s.Vehicles {
		if s.view.Shows(v.Position) && v.Length > 0 {
			s.drawVehicle(v, slices.Contains(screens, v.Name))
		}
	}
}

// tintBuildings colours those on the line between two places.
func (s *pathScene) tintBuildings(from, to geom.Point, fill color.NRGBA, meaning string) {
	edge := canvas.Mix(fill, canvas.Ink, 0.35)
	for _, building := range s.Map.Buildings {
		if !slices.ContainsFunc(building, func(ring geom.Ring) bool { return crosses(ring, from, to) }) {
			continue
		}
		rings := make([]geom.Ring, len(building))
		for i, ring := range building {
			rings[i] = s.view.All(ring)
		}
		s.panel.Fill(fill, rings...)
		s.panel.Outline(canvas.Pen{Colour: edge, Width: 0.8}, rings[0])
		s.legend.Add(5, meaning, canvas.Swatch(fill, edge))
	}
}

func (s *pathScene) drawVehicle(v *emu.Vehicle, screens bool) {
	fill, edge, meaning, outline := canvas.Paper, canvas.Neutral, "vehicle", bodyOutline(s.view, v)
	named := screens
	if i := slices.IndexFunc(s.Budget.Direct.Vehicles, func(b linkbudget.Blocker) bool { return b.ID == v.Name }); i >= 0 {
		fill, edge, meaning, named = canvas.Palette[4], canvas.Palette[4], "vehicle in the way", named || s.Budget.Direct.Vehicles[i].Major
	} else if screens {
		fill, edge, meaning = screening, canvas.Alarm, "vehicle that hides the worst interferer"
	}
	if named {
		s.placer.Reserve(geom.Bounds(outline...))
		s.label(canvas.Label{Text: fmt.Sprintf("%s, %.1f m high", v.Name, v.Height), Font: canvas.Font{Size: 12}, Prefer: canvas.Pt(0, -1)}, geom.Bounds(outline...))
	}
	s.panel.Fill(fill, outline)
	s.panel.Outline(canvas.Pen{Colour: edge, Width: 0.8}, outline)
	s.legend.Add(6, meaning, canvas.Swatch(fill, edge))
}

// crosses reports whether the segment from p to q cuts an edge of a ring.
func crosses(ring geom.Ring, p, q geom.Point) bool {
	apart := func(a, b, c, d geom.Point) bool {
		return (b.Sub(a).Cross(c.Sub(a)) > 0) != (b.Sub(a).Cross(d.Sub(a)) > 0)
	}
	for i, a := range ring {
		if b := ring[(i+1)%len(ring)]; apart(p, q, a, b) && apart(a, b, p, q) {
			return true
		}
	}
	return false
}

func (s *pathScene) drawPaths() {
	from, to := s.view.At(s.Ends[0].Position), s.view.At(s.Ends[1].Position)
	draw := func(name string, loss float64, labelAt geom.Point, points ...geom.Point) {
		pen, meaning := otherPath, "the other path"
		if s.Budget.Path == name {
			pen, meaning = betterPath, "the path that loses least"
		}
		s.panel.Line(pen, points...)
		s.legend.Add(1, meaning, pen.Icon)
		text := fmt.Sprintf("%s: %.0f dB", name, loss)
		s.label(canvas.Label{Text: text, Font: canvas.Font{Colour: pen.Colour}, Fill: canvas.Paper, Prefer: canvas.Pt(0, -1)}, geom.Bounds(labelAt).Grow(2))
	}
	draw("direct", s.Budget.Direct.Loss, from.Lerp(to, 0.5), from, to)
	if corner := s.Budget.Corner; corner != nil {
		via := s.view.At(corner.Via)
		draw("corner", corner.Loss, via, from, via, to)
	}
}

func (s *pathScene) drawInterferers() {
	for direction, interferers := range s.Interferers {
		sender, receiver := s.Ends[direction], s.view.At(s.Ends[1-direction].Position)
		for _, interferer := range slices.Backward(interferers[:min(len(interferers), mostInterferers)]) {
			at, text := s.view.At(interferer.Place), fmt.Sprintf("%s: %s", interferer.Name, words.Count(interferer.Frames, "frame"))
			s.panel.Line(interfererPen, at, receiver)
			if interferer.Hidden {
				text += ", hidden from " + sender.Name
			}
			if s.view.Shows(interferer.Place) {
				s.panel.Mark(interfererMark, at, 5)
			} else {
				at, text = lastInside(s.panel.Bounds().Grow(-8), receiver, at), fmt.Sprintf("%s, %.0f m off", text, interferer.Distance)
			}
			s.placer.Reserve(geom.Bounds(at).Grow(6))
			s.label(canvas.Label{Text: text, Font: canvas.Font{Size: 12, Colour: canvas.Alarm}, Fill: canvas.Paper, Prefer: canvas.Pt(0, 1)}, geom.Bounds(at).Grow(6))
			s.legend.Add(2, "interferer, and the frames that it cost that end", interfererIcon)
		}
	}
}

// lastInside returns where the segment from a point inside an area leaves it.
func lastInside(area geom.Rect, inside, outside geom.Point) geom.Point {
	_, leave, _ := geom.Box{Centre: area.Centre(), Forward: canvas.Pt(1, 0), Length: area.Size().X, Width: area.Size().Y}.Clip(inside, outside)
	return inside.Lerp(outside, leave)
}

func (s *pathScene) drawEnds() {
	for direction, budget := range [2]linkbudget.Direction{s.Budget.Direction, s.Budget.Reverse} {
		at, mark := s.view.At(s.Ends[direction].Position), canvas.Mark{Colour: directionColours[direction]}
		s.panel.Mark(mark, at, 5.5)
		s.placer.Reserve(geom.Bounds(at).Grow(7))
		away := canvas.Towards(s.view.At(s.Ends[1-direction].Position), at)
		s.label(canvas.Label{Text: budget.From, Font: canvas.Font{Bold: true, Colour: mark.Colour}, Prefer: away}, geom.Bounds(at).Grow(7))
		text := fmt.Sprintf("%s → %s: %.0f dBm", budget.From, budget.To, budget.RxPower-s.Budget.Shadowing)
		if fates := &s.Fates[direction]; fates.Offered() > 0 {
			text += fmt.Sprintf(", %d of %d delivered", fates[emu.Delivered], fates.Offered())
		}
		s.legend.Add(0, text, mark.Icon)
	}
}
