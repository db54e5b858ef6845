package maps

import (
	"strconv"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// An osmXML fills an osmFile from XML.
type osmXML struct {
	*osmFile
	// setTag, way and relation belong to the element being read, where it has them.
	setTag   func(key, value string)
	way      *osmWay
	relation *osmRelation
}

func (f *osmFile) readXML(x *source.XML) error {
	r := &osmXML{osmFile: f}
	for x.Next() {
		if x.Depth() == 1 {
			r.begin(x)
		} else {
			r.addChild(x)
		}
		if err := f.count(1); err != nil {
			x.Failf("%v", err)
		}
	}
	return x.Err()
}

func (r *osmXML) begin(x *source.XML) {
	r.setTag, r.way, r.relation = nil, nil, nil
	if string(x.Raw("action")) == "delete" || string(x.Raw("visible")) == "false" {
		r.Skip("deleted elements")
		return
	}
	switch x.Name() {
	case "node":
		r.nodes = append(r.nodes, osmNode{osmID(x, "id"), osmPlace(x)})
	case "way":
		r.way = r.newWay(osmID(x, "id"))
		r.setTag = r.way.setTag
	case "relation":
		r.relation = &osmRelation{}
		r.setTag, r.relations = r.relation.set, append(r.relations, r.relation)
	case "remark", "error":
		r.Warnf("%s:%d: the server left a <%s> here, as it does when it gives up; buildings may be missing", r.Name, x.Line(), x.Name())
	}
}

func (r *osmXML) addChild(x *source.XML) {
	switch name := x.Name(); {
	case name == "tag" && r.setTag != nil:
		r.setTag(string(x.Raw("k")), x.Text("v"))
	case name == "nd" && r.way != nil && x.Raw("lat") != nil:
		r.way.places = append(r.way.places, osmPlace(x))
	case name == "nd" && r.way != nil && x.Raw("ref") != nil:
		r.way.nodes = append(r.way.nodes, osmID(x, "ref"))
	case name == "member" && r.relation != nil:
		if r.way = nil; x.Text("type") == "way" {
			member := &osmMember{way: osmID(x, "ref"), role: x.Text("role")}
			r.way, r.relation.members = &member.osmWay, append(r.relation.members, member)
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
	if err := checkPlace(place); err != nil {
		x.Failf("%v", err)
	}
	return place
}
