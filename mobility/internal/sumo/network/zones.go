package network

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

const (
	// carWidth, in metres, stands for that of every vehicle.
	carWidth = 1.8
	// zoneGrain is the distance between the points at which two links are compared.
	zoneGrain = 0.25
	// maxSamples bounds the work on a link of absurd length.
	maxSamples = 1000
)

// A Zone is the stretch of a link on which a vehicle is in the way of one on a foe.
type Zone struct {
	// From and To are in metres along the link.
	From, To float64
	// Facing is the same place, as a stretch of the foe.
	Facing *Zone
}

// Zones returns the stretches on which the link meets its foes.
func (l *Link) Zones() []*Zone {
	if !l.zoned {
		l.Node.findZones()
	}
	return l.zones
}

func (n *Node) findZones() {
	samples := make([][]geom.Point, len(n.Links))
	for i, a := range n.Links {
		a.zoned, samples[i] = true, a.sample()
		for k, b := range n.Links[:i] {
			if !a.IsFoe(b) {
				continue
			}
			own, theirs := a.zoneAgainst(samples[i], samples[k]), b.zoneAgainst(samples[k], samples[i])
			if own != nil && theirs != nil {
				own.Facing, theirs.Facing = theirs, own
				a.zones, b.zones = append(a.zones, own), append(b.zones, theirs)
			}
		}
	}
}

// sample returns points at equal distances along the link, from its beginning to its end.
func (l *Link) sample() []geom.Point {
	var line []geom.Point
	for _, lane := range l.via {
		line = append(line, lane.Shape...)
	}
	length := 0.0
	for i := 1; i < len(line); i++ {
		length += line[i].Dist(line[i-1])
	}
	if length == 0 {
		return nil
	}
	count := int(min(length/zoneGrain, maxSamples)) + 1
	points, passed := []geom.Point{line[0]}, 0.0
	for i := 1; i < len(line); i++ {
		piece := line[i].Dist(line[i-1])
		for len(points) < count {
			at := length * float64(len(points)) / float64(count)
			if at > passed+piece {
				break
			}
			points = append(points, line[i-1].Lerp(line[i], (at-passed)/piece))
		}
		passed += piece
	}
	return append(points, line[len(line)-1])
}

// direction returns the unit vector along a line at one of its points.
func direction(line []geom.Point, i int) geom.Point {
	return geom.Unit(line[min(i+1, len(line)-1)].Sub(line[max(i-1, 0)]).Angle())
}

func (l *Link) zoneAgainst(own, theirs []geom.Point) *Zone {
	var zone *Zone
	for i, p := range own {
		for k := 0; k < len(theirs); k++ {
			distance := p.Dist(theirs[k])
			if distance > carWidth {
				// No point within the excess along the foe can be near enough.
				k += int((distance - carWidth) / zoneGrain)
				continue
			}
			// At an angle θ, a bumper reaches the strip that the foe sweeps at (1 + |cos θ|)·width/2 from its middle.
			if distance > (1+math.Abs(direction(own, i).Dot(direction(theirs, k))))*carWidth/2 {
				continue
			}
			at := l.Length * float64(i) / float64(len(own)-1)
			if zone == nil {
				zone = &Zone{From: at}
			}
			zone.To = at
			break
		}
	}
	return zone
}
