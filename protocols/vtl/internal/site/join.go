package site

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// widestGroup, in metres between centres, keeps a street of close junctions from becoming one endless crossing.
const widestGroup = 100

// Join groups the junctions that a road of less than so many metres, from stop line to stop line, leads between.
// The shortest roads join first. Groups and their members keep the order of the list.
func Join(junctions []emu.Junction, within float64) [][]emu.Junction {
	groupOf, members := make([]int, len(junctions)), make([][]int, len(junctions))
	for i := range junctions {
		groupOf[i], members[i] = i, []int{i}
	}
	for _, road := range shortRoads(junctions, within) {
		keep, drop := min(groupOf[road.from], groupOf[road.to]), max(groupOf[road.from], groupOf[road.to])
		if keep == drop || span(junctions, members[keep], members[drop]) > widestGroup {
			continue
		}
		for _, i := range members[drop] {
			groupOf[i] = keep
		}
		members[keep], members[drop] = append(members[keep], members[drop]...), nil
	}
	var groups [][]emu.Junction
	for _, indexes := range members {
		slices.Sort(indexes)
		if len(indexes) > 0 {
			groups = append(groups, pick(junctions, indexes))
		}
	}
	return groups
}

func pick(junctions []emu.Junction, indexes []int) []emu.Junction {
	picked := make([]emu.Junction, len(indexes))
	for i, index := range indexes {
		picked[i] = junctions[index]
	}
	return picked
}

func span(junctions []emu.Junction, these, those []int) (widest float64) {
	for _, a := range these {
		for _, b := range those {
			widest = max(widest, junctions[a].Centre.Dist(junctions[b].Centre))
		}
	}
	return widest
}

type shortRoad struct {
	from, to int
	length   float64
}

func shortRoads(junctions []emu.Junction, within float64) []shortRoad {
	centres := make([]geom.Point, len(junctions))
	for i, j := range junctions {
		centres[i] = j.Centre
	}
	var grid geom.Grid
	grid.Reset(centres)
	var roads []shortRoad
	for from, j := range junctions {
		var indexes []int
		for _, i := range grid.Within(geom.Bounds(j.Centre).Grow(widestGroup), nil) {
			indexes = append(indexes, int(i))
		}
		slices.Sort(indexes)
		near := pick(junctions, indexes)
		for _, road := range j.Legs {
			far := leadsTo(j, road, near)
			if far < 0 {
				continue
			}
			back := legToward(near[far], j.Centre)
			if length := max(0, j.Centre.Dist(near[far].Centre)-road.StopLine-back.StopLine); length < within {
				roads = append(roads, shortRoad{from, indexes[far], length})
			}
		}
	}
	slices.SortStableFunc(roads, func(a, b shortRoad) int { return cmp.Compare(a.length, b.length) })
	return roads
}

// leadsTo returns which of the others is at the far end of a junction's road, or -1. The map does not say,
// so it is the nearest that lies along the road and has a road that points back.
func leadsTo(j emu.Junction, road emu.Leg, others []emu.Junction) int {
	found, nearest := -1, math.Inf(1)
	for i, other := range others {
		distance := j.Centre.Dist(other.Centre)
		if distance == 0 || distance >= nearest {
			continue
		}
		if out := legToward(j, other.Centre); out != nil && *out == road && legToward(other, j.Centre) != nil {
			found, nearest = i, distance
		}
	}
	return found
}

// legToward returns the leg that points most nearly at p, or nil if none points there.
func legToward(j emu.Junction, p geom.Point) (best *emu.Leg) {
	toward, closest := geom.Unit(p.Sub(j.Centre).Angle()), headingCos
	for i, road := range j.Legs {
		if cos := geom.Unit(road.Direction).Dot(toward); cos > closest {
			best, closest = &j.Legs[i], cos
		}
	}
	return best
}
