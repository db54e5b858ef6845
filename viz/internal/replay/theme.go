package replay

import (
	"fmt"
	"image/color"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// A theme gives the page the colours, shapes and words of the stills.
type theme struct {
	Colours     map[string]string `json:"colours"`
	Circle      []float64         `json:"circle"`
	Star        []float64         `json:"star"`
	Appearances []appearance      `json:"appearances"`
	Fates       []mark            `json:"fates"`
	Lights      []mark            `json:"lights"`
	indexes     map[appearanceKey]int
}

type mark struct {
	Colour string    `json:"colour"`
	Shape  []float64 `json:"shape"`
	Name   string    `json:"name"`
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func outline(shape canvas.Shape) []float64 {
	const detail = 8
	var list []float64
	for _, p := range shape.Ring(geom.Point{}, detail) {
		list = append(list, round(p.X/detail, 100), round(p.Y/detail, 100))
	}
	return list
}

func newMark(m canvas.Mark, name string) mark {
	return mark{hex(m.Colour), outline(m.Shape), name}
}

func newTheme() theme {
	t := theme{Colours: map[string]string{}, Circle: outline(canvas.Circle), Star: outline(canvas.Star), indexes: map[appearanceKey]int{}}
	// The first appearance is for a vehicle of which a telling says nothing.
	t.index(appearanceKey{Look: story.Plain("vehicle"), rank: story.RankOther})
	for name, colour := range map[string]color.NRGBA{
		"paper": canvas.Paper, "ink": canvas.Ink, "muted": canvas.Muted, "neutral": canvas.Neutral, "ground": canvas.Ground, "road": canvas.Road,
		"building": canvas.Building, "wall": canvas.Wall, "alarm": canvas.Alarm, "caution": canvas.Caution,
	} {
		t.Colours[name] = hex(colour)
	}
	for fate := range emu.LostChannel + 1 {
		t.Fates = append(t.Fates, newMark(canvas.FateMark(fate), canvas.FateName(fate)))
	}
	for light := range emu.StopSign + 1 {
		t.Lights = append(t.Lights, newMark(canvas.Mark{Colour: canvas.LightColour(light)}, story.LightName(light)))
	}
	return t
}

type appearance struct {
	Colour  string       `json:"colour"`
	Shape   []float64    `json:"shape"`
	Symbol  story.Symbol `json:"symbol"`
	Rim     string       `json:"rim"`
	Meaning string       `json:"meaning"`
	Group   string       `json:"group"`
	Note    string       `json:"note"`
	Plate   *plate       `json:"plate,omitempty"`
	Unsafe  bool         `json:"unsafe"`
	Astray  bool         `json:"astray"`
}

type plate struct {
	Colour string `json:"colour"`
	Ink    string `json:"ink"`
	Edge   string `json:"edge,omitempty"`
}

type appearanceKey struct {
	story.Look
	group, plate, edge color.NRGBA
	rank               story.Rank
	note               string
	unsafe, astray     bool
}

// appearanceOf returns the index of how a vehicle is drawn and labelled.
func (t *theme) appearanceOf(s *story.Story, m *story.Moment, a *story.Actor) int {
	key := appearanceKey{Look: s.Look(a), group: s.GroupColour(a.Group), rank: m.Rank(a), unsafe: m.Unsafe(a), astray: m.Astray(a)}
	key.note = m.Note(a, key.rank)
	key.plate, key.edge = s.Plate(m, a)
	if story.IsTruck(a.Vehicle) && key.Colour == canvas.Neutral && key.Symbol != story.Shaped {
		key.Look = story.Look{Mark: canvas.Mark{Colour: canvas.Truck, Shape: canvas.Square}, Symbol: story.Dot, Meaning: story.TruckMeaning}
	}
	return t.index(key)
}

func (t *theme) index(key appearanceKey) int {
	if _, known := t.indexes[key]; !known {
		made := appearance{hex(key.Colour), outline(key.Shape), key.Symbol, hex(key.Rim), key.Meaning, hex(key.group), key.note, nil, key.unsafe, key.astray}
		if key.rank <= story.RankLeader {
			made.Plate = &plate{Colour: hex(key.plate), Ink: hex(canvas.InkOn(key.plate))}
			if key.edge.A > 0 {
				made.Plate.Edge = hex(key.edge)
			}
		}
		t.indexes[key], t.Appearances = len(t.Appearances), append(t.Appearances, made)
	}
	return t.indexes[key]
}
