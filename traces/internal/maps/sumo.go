package maps

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// A location ties a file's metres to the Earth.
type location struct {
	definition string
	offset     geom.Point
	// Either projection or err is set. The error matters only if degrees have to be projected.
	projection *geom.Projection
	err        error
}

func (l *location) onEarth() bool { return l != nil && l.definition != "!" && l.definition != "" }

func (l *location) sameAs(other *location) bool {
	return l.definition == other.definition && l.offset == other.offset
}

func (l *Layer) readLocation(x *source.XML) {
	at := &location{definition: strings.TrimSpace(x.Text("projParameter"))}
	if offset := l.points2D(x, "netOffset"); len(offset) > 0 {
		at.offset = offset[0]
	}
	var err error
	if at.projection, err = geom.ParseProjection(at.definition, at.offset); err != nil {
		at.err = input.Errorf(l.Name, x.Line(), "degrees cannot be matched to this file: %v", err)
	}
	l.location = at
}

// points2D reads an attribute of the form "x,y x,y,z ...".
func (l *Layer) points2D(x *source.XML, attribute string) []geom.Point {
	text := x.Raw(attribute)
	points := make([]geom.Point, 0, bytes.Count(text, []byte(" "))+1)
	for word := range bytes.FieldsSeq(text) {
		east, rest, _ := bytes.Cut(word, []byte(","))
		north, up, _ := bytes.Cut(rest, []byte(","))
		px, okX := source.Number(east)
		py, okY := source.Number(north)
		if !okX || !okY || bytes.IndexByte(up, ',') >= 0 {
			x.Failf("%s must list points as x,y with finite numbers, not %.40q", attribute, word)
			return nil
		}
		points = append(points, geom.Point{X: px, Y: py})
		if err := cmp.Or(source.CheckPoint(points[len(points)-1]), l.count(1)); err != nil {
			x.Failf("%v", err)
			return nil
		}
	}
	return points
}

// A poly is a building of a polygon file. With --all-attributes its OpenStreetMap tags follow it, as <param>s.
type poly struct {
	shape
	osmTags
	typeName string
}

func (l *Layer) readPolygons(x *source.XML, otherTypes []string) error {
	var open *poly
	for x.Next() {
		if x.Name() == "param" {
			if open != nil {
				open.set(x.Text("key"), x.Text("value"))
			}
			continue
		}
		l.addPoly(open)
		switch open = nil; x.Name() {
		case "location":
			l.readLocation(x)
		case "poi":
			l.Skip("points of interest")
		case "poly":
			open = l.readPoly(x, otherTypes)
		}
	}
	l.addPoly(open)
	return x.Err()
}

// readPoly returns nil for a polygon of another type.
func (l *Layer) readPoly(x *source.XML, otherTypes []string) *poly {
	kind := x.Text("type")
	kind = kind[:min(len(kind), 60)]
	family, detail, _ := strings.Cut(strings.ToLower(kind), ".")
	switch {
	case slices.ContainsFunc(otherTypes, func(other string) bool { return strings.EqualFold(other, kind) || strings.EqualFold(other, family) }):
	case kind == "":
		l.Skip("polygons without a type")
		return nil
	case family != "building" || detail == "no":
		l.Skip("polygons of type " + kind)
		return nil
	case detail == "roof":
		l.Skip(reasonRoof)
		return nil
	}
	ring := geom.Ring(l.points2D(x, "shape"))
	unfilled := x.Raw("fill") != nil && !isTrue(x.Text("fill"))
	open := unfilled && len(ring) > 1 && ring[0] != ring[len(ring)-1]
	return &poly{shape{polygon: geom.Polygon{ring}, inDegrees: isTrue(x.Text("geo")), open: open}, osmTags{building: detail}, kind}
}

func (l *Layer) addPoly(p *poly) {
	switch {
	case p == nil:
	case p.underground():
		l.Skip(reasonUnderground)
	default:
		l.shapes = append(l.shapes, p.shape)
		l.Kept[p.typeName]++
	}
}

func isTrue(word string) bool {
	switch strings.ToLower(word) {
	case "1", "true", "yes", "on", "x":
		return true
	}
	return false
}
