package tracks

import (
	"math"
	"regexp"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/source"
)

const (
	personVariant    = "person"
	radiansPerDegree = math.Pi / 180
)

func (l *loader) readFCD() error {
	x := l.file.XML
	l.anchor, l.maybeDegrees = front, true
	l.saysDegrees = regexp.MustCompile(`<(fcd|emission)-output\.geo value="(true|1)"`).Match(x.Preamble)
	var now emu.Time
	steps := 0
	for x.Next() {
		var err error
		switch name := x.Name(); {
		case name == "timestep":
			before := now
			if now, err = parseClock(x.Text("time")); now != before || steps == 0 {
				steps++
			}
		case name != "vehicle" && name != "person":
			l.Skip("<" + name[:min(len(name), 40)] + "> elements")
		case steps == 0 || x.Depth() < 2:
			x.Failf("<%s> stands outside any <timestep>", name)
		default:
			err = l.addFCD(x, now, steps)
		}
		if err != nil {
			x.Failf("%v", err)
		}
	}
	return x.Err()
}

func (l *loader) addFCD(x *source.XML, now emu.Time, step int) error {
	s := sample{at: now, heading: unknown, speed: unknown, line: uint32(x.Line())}
	s.point.X, s.point.Y = x.Number("x"), x.Number("y")
	if angle := x.Raw("angle"); angle != nil {
		s.heading = headingOf(x.Number("angle"))
	}
	if speed := x.Raw("speed"); speed != nil {
		s.speed = speedOf(x.Number("speed"))
	}
	if x.Name() == "vehicle" {
		l.lastVehicle = s
	} else if inVehicle := len(x.Raw("vehicle")) > 0 || x.Depth() > 2; l.skipsRider(string(x.Raw("id")), s, inVehicle) {
		return nil
	}
	track, err := l.fcdTrack(x)
	if err != nil {
		return err
	}
	if track.step == step-1 {
		s.marks = unbroken
	}
	track.step = step
	return l.add(track, s)
}

// skipsRider reports whether a person's sample is left out because it rides in a vehicle. Where SUMO does not say
// so, it writes the person straight after the vehicle, at the same point.
func (l *loader) skipsRider(id string, s sample, inVehicle bool) bool {
	last := l.lastVehicle
	if l.settings.Passengers || !inVehicle && (last.line == 0 || last.at != s.at || last.point != s.point) {
		return false
	}
	l.Skip("samples of passengers")
	if track := l.byKey[trackKey{id, personVariant}]; track != nil {
		track.away = true
	}
	return true
}

func (l *loader) fcdTrack(x *source.XML) (*Track, error) {
	variant := ""
	if x.Name() == "person" {
		variant = personVariant
	}
	if track := l.byKey[trackKey{string(x.Raw("id")), variant}]; track != nil {
		return track, nil
	}
	track, err := l.newTrack(trackKey{string(x.Raw("id")), variant})
	if err != nil {
		return nil, err
	}
	track.Name, track.Type, track.person = x.Text("id"), x.Text("type"), variant == personVariant
	track.given = dimensionsOf(x)
	return track, nil
}

// headingOf turns a compass bearing in degrees into radians anticlockwise from east.
func headingOf(bearing float64) float32 {
	return float32(math.Remainder(90-bearing, 360) * radiansPerDegree)
}

// speedOf drops a speed that no vehicle has, which leaves it to be taken from the positions.
func speedOf(speed float64) float32 {
	if math.Abs(speed) > 1000 {
		return unknown
	}
	return float32(math.Abs(speed))
}
