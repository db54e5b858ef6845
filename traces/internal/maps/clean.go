package maps

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/words"
)

const (
	reasonRoof        = "roofs without walls"
	reasonUnderground = "buildings under ground"
	reasonDegenerate  = "buildings without area"
	reasonDuplicate   = "buildings that repeat another"
	reasonJoined      = "pieces that were joined to another"
	reasonOpen        = "outlines that do not close"
)

// clean returns the layer's buildings without those that are degenerate or have been seen. Where courtyards are
// written as buildings, one that repeats a courtyard of an earlier layer has been seen too.
func (l *Layer) clean(seen, courtyards *outlineIndex, findCourtyards bool) []geom.Polygon {
	var buildings []geom.Polygon
	var twin *Layer
	counted, twins := 0, 0
	for _, s := range l.closedShapes() {
		polygon := Tidy(s.polygon)
		if polygon == nil {
			l.Skip(reasonDegenerate)
			continue
		}
		repeats, nearlyIn := seen.match(polygon[0], l)
		if !repeats && findCourtyards {
			repeats, _ = courtyards.match(polygon[0], l)
		}
		if repeats {
			l.Skip(reasonDuplicate)
			continue
		}
		if nearlyIn != nil {
			twin, twins = nearlyIn, twins+1
		}
		seen.add(polygon[0], l)
		if buildings = append(buildings, polygon); s.building == 0 || s.building != counted {
			l.Buildings, counted = l.Buildings+1, s.building
		}
	}
	if twins > 0 {
		l.Warnf("%s has %s within %d m of the same in %s; the walls of both count, so give only one file for an area",
			l.Name, words.Count(twins, "building"), nearOutline, twin.Name)
	}
	l.shapes = nil
	if findCourtyards {
		buildings = l.nesting.nestCourtyards(buildings)
	}
	if l.nesting.gone() || seen.work.gone() {
		l.Warnf("%s has too many overlapping outlines to find every courtyard and repeat, so some count as built over, or twice", l.Name)
	}
	for _, polygon := range buildings {
		l.Courtyards += len(polygon) - 1
		for _, hole := range polygon[1:] {
			courtyards.add(hole, l)
		}
	}
	return buildings
}

// closedShapes returns the layer's shapes, with open pieces joined where they make a ring.
func (l *Layer) closedShapes() []shape {
	var whole []shape
	var pieces [][]geom.Point
	seenPieces := map[outlineKey]bool{}
	for _, s := range l.shapes {
		if !s.open {
			whole = append(whole, s)
		} else if key := keyOf(s.polygon[0]); seenPieces[key] {
			l.Skip(reasonDuplicate)
		} else {
			pieces, seenPieces[key] = append(pieces, s.polygon[0]), true
		}
	}
	rings, unclosed := joinRings(pieces)
	for _, ring := range rings {
		whole = append(whole, shape{polygon: geom.Polygon{ring}})
	}
	for range unclosed {
		l.Skip(reasonOpen)
	}
	for range len(pieces) - unclosed - len(rings) {
		l.Skip(reasonJoined)
	}
	return whole
}

// Tidy drops repeated points, and holes without area. It returns nil if the outline has none.
func Tidy(polygon geom.Polygon) geom.Polygon {
	var tidy geom.Polygon
	for i, ring := range polygon {
		ring = slices.Compact(ring)
		if last := len(ring) - 1; last > 0 && ring[0] == ring[last] {
			ring = ring[:last]
		}
		if hasArea(ring) {
			tidy = append(tidy, ring)
		} else if i == 0 {
			return nil
		}
	}
	return tidy
}

// hasArea reports whether the ring strays more than a millimetre from a straight line.
func hasArea(ring geom.Ring) bool {
	var longest geom.Point
	for _, p := range ring {
		if way := p.Sub(ring[0]); way.Dot(way) > longest.Dot(longest) {
			longest = way
		}
	}
	return slices.ContainsFunc(ring, func(p geom.Point) bool { return math.Abs(longest.Cross(p.Sub(ring[0]))) > 0.001*longest.Len() })
}

// An outlineKey is the same for rings with the same corners to the centimetre, in any order.
type outlineKey struct {
	corners int
	hash    uint64
}

func keyOf(ring geom.Ring) outlineKey {
	key := outlineKey{corners: len(ring)}
	for _, p := range ring {
		key.hash += mix(mix(uint64(int64(math.Round(p.X*100)))) + uint64(int64(math.Round(p.Y*100))))
	}
	return key
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
