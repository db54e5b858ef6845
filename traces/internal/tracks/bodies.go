package tracks

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/bodies"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/words"
)

// dimensions are a length, a width and a height in metres, each NaN if it is left open.
type dimensions [3]float64

var (
	noDimensions   = dimensions{math.NaN(), math.NaN(), math.NaN()}
	dimensionNames = [3]string{"length", "width", "height"}
	maxDimensions  = dimensions{1000, 50, 50}
)

// over fills what d leaves open from a body.
func (d dimensions) over(body emu.Body) emu.Body {
	for i, field := range []*float64{&body.Length, &body.Width, &body.Height} {
		if !math.IsNaN(d[i]) {
			*field = d[i]
		}
	}
	return body
}

func (d dimensions) check() error {
	for i, metres := range d {
		if metres < 0 || metres > maxDimensions[i] {
			return fmt.Errorf("a vehicle's %s must be from 0 to %g m, not %g", dimensionNames[i], maxDimensions[i], metres)
		}
	}
	return nil
}

func (s size) dimensions() dimensions {
	d := noDimensions
	for i, metres := range []*float64{s.Length, s.Width, s.Height} {
		if metres != nil {
			d[i] = *metres
		}
	}
	return d
}

func dimensionsOf(x *source.XML) dimensions {
	d := noDimensions
	for i, name := range dimensionNames {
		if x.Raw(name) != nil {
			d[i] = x.Number(name)
		}
	}
	if err := d.check(); err != nil {
		x.Failf("%v", err)
	}
	return d
}

// The sizes are the defaults of SUMO 1.15's vehicle classes. A person has none, so as to be no obstacle:
// a passenger would otherwise shadow the car that carries it.
var (
	car     = emu.Body{Kind: "car", Length: 5, Width: 1.8, Height: 1.5}
	truck   = emu.Body{Kind: "truck", Length: 7.1, Width: 2.4, Height: 2.4}
	trailer = emu.Body{Kind: "truck", Length: 16.5, Width: 2.55, Height: 4}
	person  = emu.Body{Kind: bodies.Pedestrian}

	classes = []struct {
		words string
		body  emu.Body
	}{
		{"trailer semitrailer semi", trailer},
		{"truck lorry hgv hdv heavy_vehicle", truck},
		{"delivery emergency van medium_vehicle", emu.Body{Kind: "truck", Length: 6.5, Width: 2.16, Height: 2.86}},
		{"coach", emu.Body{Kind: "bus", Length: 14, Width: 2.6, Height: 4}},
		{"bus", emu.Body{Kind: "bus", Length: 12, Width: 2.5, Height: 3.4}},
		{"tram streetcar light_rail lightrail", emu.Body{Kind: "tram", Length: 22, Width: 2.4, Height: 3.2}},
		{"rail_urban subway metro", emu.Body{Kind: "train", Length: 109.5, Width: 3, Height: 3.6}},
		{"rail_electric rail_fast", emu.Body{Kind: "train", Length: 200, Width: 2.95, Height: 3.89}},
		{"rail train railtype", emu.Body{Kind: "train", Length: 135, Width: 2.84, Height: 3.75}},
		{"ship boat ferry vessel", emu.Body{Kind: "ship", Length: 17, Width: 4, Height: 4}},
		{"motorcycle motorbike moto", emu.Body{Kind: "motorcycle", Length: 2.2, Width: 0.9, Height: 1.5}},
		{"moped scooter", emu.Body{Kind: "motorcycle", Length: 2.1, Width: 0.78, Height: 1.7}},
		{"bicycle bike biketype cyclist cycling tricycle", emu.Body{Kind: "bicycle", Length: 1.6, Width: 0.65, Height: 1.7}},
		{"pedestrian person ped pedtype walking", person},
		{"passenger car auto taxi taxitype evehicle vehtype private", car},
	}
)

// classOf finds a class by a word, or words in a row, in a type's name, as in "bus_12m" or "DEFAULT_VEHTYPE".
func classOf(name string, otherwise emu.Body) emu.Body {
	spelt := "_" + strings.Join(strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) }), "_") + "_"
	for _, class := range classes {
		for word := range strings.FieldsSeq(class.words) {
			if strings.Contains(spelt, "_"+word+"_") {
				return class.body
			}
		}
	}
	return otherwise
}

// byLength corrects a guessed class by a known length, which matters for the height that files seldom give.
func byLength(guess emu.Body, length float64) emu.Body {
	const longestCar, longestRigidTruck = 7, 12
	switch {
	case length == guess.Length:
	case length > longestRigidTruck && (guess.Kind == car.Kind || guess.Kind == truck.Kind):
		return trailer
	case length > longestCar && guess.Kind == car.Kind:
		return truck
	}
	return guess
}

// defaultType is the scenario's name for every type that is not known otherwise.
const defaultType = "default"

// A catalogue sizes tracks. Later sources win: the class that a type's name suggests, the type files, the trace
// itself, and the scenario.
type catalogue struct {
	defined  typeTable
	scenario map[string]size
	// entries caches what is known of each type that the trace names.
	entries map[string]*catalogueEntry
}

type catalogueEntry struct {
	body emu.Body
	// own is the scenario's size, under the name ownName.
	own     dimensions
	ownName string
	// guessed is set if no file defines the type, and unknown if its name suggests no class either.
	guessed, unknown bool
}

// spelling returns the key that is the name or, failing that, differs from it only in letter case.
func spelling[V any](table map[string]V, name string) (key string, found bool) {
	if _, exact := table[name]; exact {
		return name, true
	}
	for other := range table {
		if strings.EqualFold(other, name) && (!found || other < key) {
			key, found = other, true
		}
	}
	return key, found
}

func (c *catalogue) entry(typeName string) *catalogueEntry {
	if e := c.entries[typeName]; e != nil {
		return e
	}
	e := &catalogueEntry{}
	e.ownName, _ = spelling(c.scenario, typeName)
	e.own = c.scenario[e.ownName].dimensions()
	if key, found := spelling(c.defined, typeName); found {
		e.body = c.defined[key]
	} else {
		class := classOf(typeName, emu.Body{})
		e.body, e.guessed, e.unknown = cmp.Or(class, c.scenario[defaultType].dimensions().over(car)), true, class.Kind == ""
	}
	c.entries[typeName] = e
	return e
}

func (e *catalogueEntry) bodyOf(track *Track) emu.Body {
	if track.person || e.body.Kind == person.Kind {
		return person
	}
	sized := func(body emu.Body) emu.Body { return e.own.over(track.given.over(body)) }
	if e.guessed {
		return sized(byLength(e.body, sized(e.body).Length))
	}
	return sized(e.body)
}

func (l *loader) giveBodies() error {
	c := catalogue{defined: typeTable{}, scenario: l.settings.Types, entries: map[string]*catalogueEntry{}}
	for _, name := range l.settings.TypeFiles {
		if err := l.readTypes(name, c.defined); err != nil {
			return err
		}
	}
	undefined, unused := map[string]bool{}, maps.Clone(l.settings.Types)
	for _, track := range l.Tracks {
		// SUMO calls a type that was changed for one vehicle "type@vehicle".
		track.Type, _, _ = strings.Cut(track.Type, "@")
		e := c.entry(track.Type)
		track.Body = e.bodyOf(track)
		track.person = track.Body == person
		if e.unknown && e.ownName == "" && !track.person && math.IsNaN(track.given[0]) {
			undefined[track.Type] = true
		}
		delete(unused, e.ownName)
	}
	l.warnOfTypes(undefined, unused)
	return nil
}

func (l *loader) warnOfTypes(undefined map[string]bool, unused map[string]size) {
	delete(undefined, "")
	delete(unused, defaultType)
	if _, chosen := l.settings.Types[defaultType]; len(undefined) > 0 && !chosen {
		l.Warnf("%s: no size is known for the types %s, so they are cars; give mobility.type_files or mobility.types",
			l.Name, someOf(slices.Sorted(maps.Keys(undefined))))
	}
	if len(unused) > 0 {
		l.Warnf("%s: no vehicle has the types %s of mobility.types", l.Name, someOf(slices.Sorted(maps.Keys(unused))))
	}
}

// someOf quotes the first few names.
func someOf(names []string) string {
	const most = 8
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = fmt.Sprintf("%.40q", name)
	}
	return words.List(quoted, most)
}
