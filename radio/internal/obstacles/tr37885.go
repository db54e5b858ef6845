package obstacles

import "math"

// nlosExcess returns how far TR 37.885's loss behind a building, 36.85 + 30·lg d + 18.9·lg f, exceeds the path loss.
func nlosExcess(l *path, wavelength float64) float64 {
	gigahertz := 0.299792458 / wavelength
	return max(0, 36.85+30*math.Log10(max(l.length(), 1))+18.9*math.Log10(gigahertz)-l.pathLoss)
}

// blockage returns TR 37.885's mean loss behind the tallest vehicle that the path meets on the map.
func (t *traffic) blockage(l *path) (loss float64, blocked bool) {
	if !t.aim(l) {
		return 0, false
	}
	tallest := 0.0
	for _, tier := range []*tier{&t.tall, &t.low} {
		if tier == &t.low && max(tallest, min(l.txHeight, l.rxHeight)) > t.ceiling {
			break
		}
		tier.index.Along(t.ray.from, t.ray.to, func(i int32) float64 {
			if e, hit := t.edgeOf(tier.first + i); hit {
				tallest = max(tallest, e.height)
				if t.counted != nil && e.height >= min(l.txHeight, l.rxHeight) {
					t.counted(e, true)
				}
			}
			return 1
		})
	}
	far := max(0, 15*math.Log10(l.length())-41)
	switch {
	case tallest < min(l.txHeight, l.rxHeight):
		return 0, false
	case tallest > max(l.txHeight, l.rxHeight):
		return 9 + far, true
	}
	return 5 + far, true
}
