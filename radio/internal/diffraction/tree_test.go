package diffraction

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/radio/internal/kernel"
)

func nearBox(b geom.Box, p geom.Point, margin float64) bool {
	offset := p.Sub(b.Centre)
	return math.Abs(b.Forward.Dot(offset)) <= b.Length/2+margin && math.Abs(b.Forward.Cross(offset)) <= b.Width/2+margin
}

// gap returns how far a ray stays from a box, to within 5 cm, by walking along it.
func gap(r ray, b geom.Box) float64 {
	least := math.Inf(1)
	for at := 0.0; at < r.length+0.1; at += 0.1 {
		offset := r.from.Add(r.along.Scale(min(at, r.length))).Sub(b.Centre)
		ahead, aside := max(0, math.Abs(b.Forward.Dot(offset))-b.Length/2), max(0, math.Abs(b.Forward.Cross(offset))-b.Width/2)
		least = min(least, math.Hypot(ahead, aside))
		at += max(0, math.Hypot(ahead, aside)-least) / 2
	}
	return least
}

func TestTheTreeFindsTheBoxesNearARay(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 9)), 0
	for _, count := range []int{0, 1, 8, 9, 64, 65, 600} {
		place := func() geom.Point { return pt(644000+500*random.Float64(), 5493000+300*random.Float64()) }
		boxes := make([]geom.Box, count)
		for i := range boxes {
			boxes[i] = geom.Box{Centre: place(), Forward: geom.Unit(7 * random.Float64()), Length: 60 * random.Float64(), Width: 20 * random.Float64()}
		}
		sortForTree(boxes, func(b *geom.Box) geom.Point { return b.Centre })
		rays := []ray{newRay(pt(0, 0), pt(1e60, 0))}
		for i := range 30 {
			from := place()
			rays = append(rays, newRay(from, from.Lerp(place(), float64(i%3)/2)))
		}
		met := new(newBoxTree(boxes)).meet(rays, 2, &kernel.Sieve{})
		if !slices.IsSorted(met.Segments) || slices.ContainsFunc(met.Boxes, func(box int32) bool { return int(box) >= count }) {
			t.Fatalf("%d boxes: %v", count, met)
		}
		listed := map[[2]int]bool{}
		for k, box := range met.Boxes {
			listed[[2]int{int(met.Segments[k]), int(box)}] = true
		}
		for i := 1; i < len(rays); i++ {
			for j, box := range boxes {
				// Gaps are measured along three axes only, so a corner may be a little farther than the margin.
				if metres, is := gap(rays[i], box), listed[[2]int{i, j}]; is && metres > 2*math.Sqrt2+0.1 || !is && metres < 2 {
					t.Fatalf("%d boxes: ray %d is %.2f m from box %d, and listed is %v", count, i, metres, j, is)
				}
			}
		}
		found += len(listed)
	}
	if found < 300 {
		t.Errorf("only %d meetings", found)
	}
}
