package source

import (
	"fmt"
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

// ProjectionFor returns the projection for data in degrees that lie in a box: the one given or, if that is nil,
// the UTM zone of the box's middle. It refuses data that the projection would stretch by more than 1%.
func ProjectionFor(box geom.Rect, given *geom.Projection) (*geom.Projection, error) {
	where := fmt.Sprintf("longitudes %g to %g and latitudes %g to %g", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
	if !InDegrees(box) {
		return nil, fmt.Errorf("%s are not degrees; are they metres, or swapped?", where)
	}
	projection := given
	if given == nil {
		projection = geom.UTM(box.Centre())
	}
	for _, corner := range []geom.Point{box.Min, box.Max, box.Centre(), {X: box.Min.X, Y: box.Max.Y}, {X: box.Max.X, Y: box.Min.Y}} {
		switch {
		case faithful(projection, corner):
		case given == nil:
			return nil, fmt.Errorf("%s span too much of the Earth for one flat map; is there a stray point, such as 0, 0?", where)
		default:
			return nil, fmt.Errorf("%s lie far from the map's place on Earth; is it the wrong map, or are the two swapped?", where)
		}
	}
	return projection, nil
}

// faithful reports whether a short step north keeps its length and about its direction.
func faithful(projection *geom.Projection, place geom.Point) bool {
	const step, metresPerDegree = 1e-4, 111_132
	sin := math.Sin(place.Y * math.Pi / 180)
	length := step * (metresPerDegree - 560*(1-2*sin*sin))
	moved := projection.Project(place.Add(geom.Point{Y: step})).Sub(projection.Project(place))
	return math.Abs(moved.Len()/length-1) < 0.01 && moved.Y > 0
}
