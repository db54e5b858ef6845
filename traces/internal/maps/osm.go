package maps

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

const reasonIncomplete = "buildings whose nodes or ways the file lacks"

// An osmWay has the ids of its nodes or, as Overpass can write it, their places.
type osmWay struct {
	osmTags
	id     int64
	road   *roadTags
	nodes  []int64
	places []geom.Point
	// taken is set once a multipolygon has made this building.
	taken bool
}

type osmRelation struct {
	osmTags
	members []*osmMember
}

type osmMember struct {
	osmWay
	way  int64
	role string
}

type osmNode struct {
	id    int64
	place geom.Point
}

// An osmFile is read whole, since its elements may come in any order.
type osmFile struct {
	*Layer
	// nodes are sorted by id once all are read.
	nodes     []osmNode
	waysByID  map[int64]*osmWay
	ways      []*osmWay
	relations []*osmRelation
}

// readOSM takes a file's buildings, its roads, or both.
func (l *Layer) readOSM(file *source.File, buildings, roads bool) (err error) {
	f := &osmFile{Layer: l, waysByID: map[int64]*osmWay{}}
	if file.Format == source.OSMPBF {
		err = f.readPBF(file)
	} else {
		err = f.readXML(file.XML)
	}
	if err != nil {
		return err
	}
	slices.SortFunc(f.nodes, func(a, b osmNode) int { return cmp.Compare(a.id, b.id) })
	for i := 0; buildings && i < len(f.relations); i++ {
		if err := f.addMultipolygon(f.relations[i], i+1); err != nil {
			return file.Errorf(0, "%v", err)
		}
	}
	for _, way := range f.ways {
		switch {
		case roads && way.building == "" && way.road.carriesCars():
			f.addRoad(way)
		case buildings:
			f.addBuilding(way)
		default:
			f.Skip("ways that are no roads")
		}
	}
	return nil
}

func (f *osmFile) newWay(id int64) *osmWay {
	way := &osmWay{id: id}
	// Overpass may list a way again, without its tags.
	if f.ways = append(f.ways, way); f.waysByID[id] == nil {
		f.waysByID[id] = way
	}
	return way
}

func (w *osmWay) setTag(key, value string) {
	w.set(key, value)
	w.setRoadTag(key, value)
}

func checkPlace(place geom.Point) error {
	if !source.InDegrees(geom.Rect{Min: place, Max: place}) {
		return fmt.Errorf("longitude %g, latitude %g is no place on Earth", place.X, place.Y)
	}
	return nil
}

func (f *osmFile) place(node int64) (geom.Point, bool) {
	i, found := slices.BinarySearchFunc(f.nodes, node, func(n osmNode, id int64) int { return cmp.Compare(n.id, id) })
	if !found {
		return geom.Point{}, false
	}
	return f.nodes[i].place, true
}

// line returns a fresh copy of a way's places, or nil if any is missing.
func (f *osmFile) line(way *osmWay) []geom.Point {
	if way == nil || len(way.places) > 0 && len(way.nodes) > 0 {
		return nil
	}
	line := append([]geom.Point(nil), way.places...)
	for _, id := range way.nodes {
		place, found := f.place(id)
		if !found {
			return nil
		}
		line = append(line, place)
	}
	return line
}

func (f *osmFile) addBuilding(way *osmWay) {
	if way.taken {
		return
	}
	if reason := way.refusal("ways that are no buildings"); reason != "" {
		f.Skip(reason)
		return
	}
	switch line := f.line(way); {
	case line == nil:
		f.Skip(reasonIncomplete)
	case line[0] != line[len(line)-1]:
		f.Skip(reasonOpen)
	default:
		f.shapes = append(f.shapes, shape{polygon: geom.Polygon{line}, inDegrees: true})
		f.Kept[way.building]++
	}
}

func (f *osmFile) addMultipolygon(relation *osmRelation, number int) error {
	const others = "relations that are no buildings"
	isInner := func(m *osmMember) bool { return m.role == "inner" }
	// In old data the tags are on the one outer way.
	if outer := slices.DeleteFunc(slices.Clone(relation.members), isInner); relation.building == "" && !relation.part && len(outer) == 1 {
		if way := f.waysByID[outer[0].way]; way != nil {
			kind := relation.kind
			relation.osmTags = way.osmTags
			relation.kind = kind
		}
	}
	reason := relation.refusal(others)
	if relation.kind != "multipolygon" {
		reason = others
	}
	var outer, inner [][]geom.Point
	for i := 0; reason == "" && i < len(relation.members); i++ {
		member := relation.members[i]
		line := f.line(cmp.Or(f.waysByID[member.way], &member.osmWay))
		if err := f.count(len(line)); err != nil {
			return err
		}
		switch {
		case line == nil && isInner(member):
			f.Skip("courtyards whose nodes or ways the file lacks")
		case line == nil:
			reason = reasonIncomplete
		case isInner(member):
			inner = append(inner, line)
		default:
			outer = append(outer, line)
		}
	}
	outlines, unclosed := joinRings(outer)
	if reason == "" && (unclosed > 0 || len(outlines) == 0) {
		reason = reasonOpen
	}
	if reason != "" {
		f.Skip(reason)
		return nil
	}
	holes, unclosed := joinRings(inner)
	if unclosed > 0 {
		f.Skip("courtyards that do not close")
	}
	for _, polygon := range f.nesting.withHoles(outlines, holes) {
		f.shapes = append(f.shapes, shape{polygon: polygon, inDegrees: true, building: number})
	}
	f.Kept[relation.building]++
	for _, member := range relation.members {
		if way := f.waysByID[member.way]; way != nil && (way.building == "" || !isInner(member) && len(outer) == 1) {
			way.taken = true
		}
	}
	return nil
}
