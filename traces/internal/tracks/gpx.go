package tracks

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// The depths of <trk>, <trkseg> and <trkpt> in GPX.
const (
	trackDepth = 1 + iota
	segmentDepth
	pointDepth
)

// A gpxReader makes a vehicle of each <trk>. It is absent between two segments.
type gpxReader struct {
	*loader
	// track is nil outside a <trk>.
	track *Track
	// point is the open <trkpt>, whose time is still to come.
	point                  *sample
	timed, noFix, newPiece bool
}

func (l *loader) readGPX() error {
	l.sampling, l.Unit = irregular, degrees
	r, x, before := &gpxReader{loader: l}, l.file.XML, l.store.added
	for x.Next() {
		if err := r.element(x); err != nil {
			x.Failf("%v", err)
		}
	}
	if x.Err() != nil {
		return x.Err()
	}
	if err := r.closePoint(); err != nil {
		return l.file.Errorf(x.Line(), "%v", err)
	}
	if l.store.added == before {
		return l.file.Errorf(0, "has no <trkpt> with a <time>; a planned route does not say when a vehicle is where")
	}
	return nil
}

func (r *gpxReader) element(x *source.XML) (err error) {
	depth, name := x.Depth(), x.Name()
	name = name[strings.IndexByte(name, ':')+1:]
	if depth <= pointDepth {
		if err := r.closePoint(); err != nil {
			return err
		}
	}
	switch {
	case depth == trackDepth && name == "trk":
		r.track, err = r.newTrack(trackKey{vehicleName(r.file.Name), strconv.Itoa(len(r.Tracks))})
	case depth == trackDepth:
		if r.track = nil; name == "wpt" || name == "rte" {
			r.Skip("waypoints and routes")
		}
	case r.track == nil:
	case depth == segmentDepth && name == "name":
		r.track.Name = cmp.Or(cleanName(x.Content()), r.track.Name)
		err = checkName(r.track.Name)
	case depth == segmentDepth && name == "type":
		// Many programs put a number of their own here.
		if kind := x.Content(); classOf(kind, emu.Body{}).Kind != "" {
			r.track.Type = kind
		}
	case depth == segmentDepth && name == "trkseg":
		r.newPiece = true
	case depth == pointDepth && name == "trkpt":
		s := waypoint(0, geom.Point{X: x.Number("lon"), Y: x.Number("lat")})
		s.line = uint32(x.Line())
		r.point, r.timed, r.noFix = &s, false, false
	case r.point == nil || depth != pointDepth+1:
	case name == "time":
		if text := x.Content(); text != "" {
			r.point.at, r.timed, err = r.calendar.timeOf(text, "")
		}
	case name == "fix":
		r.noFix = x.Content() == "none"
	}
	return err
}

func (r *gpxReader) closePoint() error {
	s := r.point
	switch r.point = nil; {
	case s == nil:
	case r.noFix:
		r.drop(reasonNoFix, place{r.file.Name, int(s.line)})
	case !r.timed:
		r.drop("points without a date and time", place{r.file.Name, int(s.line)})
	default:
		r.track.away, r.newPiece = r.newPiece, false
		return r.add(r.track, *s)
	}
	return nil
}
