package obstacles

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

// An end is one end of a link, with what has been worked out about its place.
type end struct {
	at    geom.Point
	stand stand
	// knowsStreets says that streets holds for this place.
	knowsStreets bool
	streets      streets
}

// A stand names one end in one place: its slot in the upper bits, and a count of its moves, from 1, in the lower.
type stand uint64

const moveBits = 40

func newEnd(slot int) end { return end{stand: stand(slot)<<moveBits + 1} }

func (s stand) slot() uint64 { return uint64(s >> moveBits) }

func (e *end) moveTo(p geom.Point) {
	if p != e.at {
		e.at, e.stand, e.knowsStreets = p, e.stand+1, false
	}
}

// A path joins two ends. Its budget is the loss in dB, beyond the path loss, that kills it.
type path struct {
	tx, rx             *end
	txHeight, rxHeight float64
	pathLoss, budget   float64
}

// length returns the distance between the antennas.
func (l *path) length() float64 {
	way, rise := l.rx.at.Sub(l.tx.at), l.rxHeight-l.txHeight
	return math.Sqrt(way.Dot(way) + rise*rise)
}
