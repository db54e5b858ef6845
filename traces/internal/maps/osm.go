package maps

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

const reasonIncomplete = "buildings whose nodes or ways the file lacks"

// An osmWay has the ids of its nodes or, as Overpass can write it, their places.
type osmWay struct {
	osmTags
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

// osmTags are those that matter here.
type osmTags struct {
	building, kind    string
	part, underground bool
}

func (t *osmTags) set(key, value string) {
	switch key {
	case "building":
		t.building = strings.ToLower(value[:min(len(value), 60)])
	case "building:part":
		t.part = value != "no"
	case "location":
		t.underground = value == "underground"
	case "type":
		t.kind = value
	}
}

// refusal says why a shape with these tags is no obstacle, or is "" if it is one.
func (t *osmTags) refusal(others string) string {
	switch {
	case t.building == "" && t.part:
		return "parts of buildings"
	case t.building == "" || t.building == "no":
		return others
	case t.building == "roof":
		return reasonRoof
	case t.underground:
		return "buildings under ground"
	}
	return ""
}

// An osmFile is read whole, since its elements may come in any order.
type osmFile struct {
	*Layer
	nodes     map[int64]geom.Point
	waysByID  map[int64]*osmWay
	ways      []*osmWay
	relations []*osmRelation

	// tags, way and relation belong to the element being read, where it has them.
	tags     *osmTags
	way      *osmWay
	relation *osmRelation
}

func (l *Layer) readOSM(x *source.XML) error {
	f := &osmFile{Layer: l, nodes: map[int64]geom.Point{}, waysByID: map[int64]*osmWay{}}
	for x.Next() {
		if x.Depth() == 1 {
			f.begin(x)
		} else {
			f.addChild(x)
		}
		if err := l.count(1); err != nil {
			x.Failf("%v", err)
		}
	}
	if x.Err() != nil {
		return x.Err()
	}
	for i, relation := range f.relations {
		if err := f.addRelation(relation, i+1); err != nil {
			x.Failf("%v", err)
			return x.Err()
		}
	}
	for _, way := range f.ways {
		f.addWay(way)
	}
	return nil
}

func (f *osmFile) begin(x *source.XML) {
	f.tags, f.way, f.relation = nil, nil, nil
	if string(x.Raw("action")) == "delete" || string(x.Raw("visible")) == "false" {
		f.Skip("deleted elements")
		return
	}
	switch x.Name() {
	case "node":
		f.nodes[osmID(x, "id")] = osmPlace(x)
	case "way":
		f.way = &osmWay{}
		f.tags, f.ways = &f.way.osmTags, append(f.ways, f.way)
		// Overpass may list a way again, without its tags.
		if id := osmID(x, "id"); f.waysByID[id] == nil {
			f.waysByID[id] = f.way
		}
	case "relation":
		f.relation = &osmRelation{}
		f.tags, f.relations = &f.relation.osmTags, append(f.relations, f.relation)
	case "remark", "error":
		f.Warnf("%s:%d: the server left a <%s> here, as it does when it gives up; buildings may be missing", f.Name, x.Line(), x.Name())
	}
}

func (f *osmFile) addChild(x *source.XML) {
	switch name := x.Name(); {
	case name == "tag" && f.tags != nil:
		f.tags.set(string(x.Raw("k")), x.Text("v"))
	case name == "nd" && f.way != nil && x.Raw("lat") != nil:
		f.way.places = append(f.way.places, osmPlace(x))
	case name == "nd" && f.way != nil && x.Raw("ref") != nil:
		f.way.nodes = append(f.way.nodes, osmID(x, "ref"))
	case name == "member" && f.relation != nil:
		if f.way = nil; x.Text("type") == "way" {
			member := &osmMember{way: osmID(x, "ref"), role: x.Text("role")}
			f.way, f.relation.members = &member.osmWay, append(f.relation.members, member)
		}
	}
}

func osmID(x *source.XML, attribute string) int64 {
	id, err := strconv.ParseInt(string(x.Raw(attribute)), 10, 64)
	if err != nil {
		x.Failf("<%s> needs a whole number as its %s, not %.40q", x.Name(), attribute, x.Raw(attribute))
	}
	return id
}

func osmPlace(x *source.XML) geom.Point {
	place := geom.Point{X: x.Number("lon"), Y: x.Number("lat")}
	if !source.InDegrees(geom.Bounds(place)) {
		x.Failf("longitude %g, latitude %g is no place on Earth", place.X, place.Y)
	}
	return place
}

// line returns a fresh copy of a way's places, or nil if any is missing.
func (f *osmFile) line(way *osmWay) []geom.Point {
	if way == nil || len(way.places) > 0 && len(way.nodes) > 0 {
		return nil
	}
	line := slices.Clone(way.places)
	for _, id := range way.nodes {
		place, found := f.nodes[id]
		if !found {
			return nil
		}
		line = append(line, place)
	}
	return line
}

func (f *osmFile) addWay(way *osmWay) {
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

func (f *osmFile) addRelation(relation *osmRelation, number int) error {
	const others = "relations that are no buildings"
	isInner := func(m *osmMember) bool { return m.role == "inner" }
	// In old data the tags are on the one outer way.
	if outer := slices.DeleteFunc(slices.Clone(relation.members), isInner); relation.building == "" && !relation.part && len(outer) == 1 {
		if way := f.waysByID[outer[0].way]; way != nil {
			relation.building, relation.underground = way.building, way.underground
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
