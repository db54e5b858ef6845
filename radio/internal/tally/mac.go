package tally

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// A MAC holds the counts that only a channel with medium access has.
type MAC struct {
	Drops   Drops
	Unicast Unicast
	Load    Load
	// FloorDBm is the power under which the channel does not work out every reception.
	FloorDBm float64
	// CBR is the channel busy ratio of ETSI EN 302 571, over all nodes.
	CBR *float64
	// NonReciprocal names the chosen models that lose differently in the two directions of a link.
	NonReciprocal []string
	// SensitivityDBm returns the power at which a node gets half of its frames. It is nil if all are alike.
	SensitivityDBm func(roster.Node) float64
	// DCC, if set, is published as radio.dcc, and Lines join the readable summary.
	DCC   any
	Lines []string
}

// Drops counts the messages that left a queue without an answer, other than for too many attempts.
type Drops struct {
	Full    int64 `json:"full"`
	Expired int64 `json:"expired"`
	OffAir  int64 `json:"off_air"`
}

// Unicast counts what became of unicast messages, and the frames that they cost.
type Unicast struct {
	Delivered    int64 `json:"delivered"`
	Acknowledged int64 `json:"acknowledged"`
	Failed       int64 `json:"failed"`
	Retries      int64 `json:"retries"`
	Acks         int64 `json:"acks"`
	Duplicates   int64 `json:"duplicates"`
}

// A Load sums, over time, how many nodes are on the air and how many of them find the medium busy.
type Load struct {
	OnAir, Busy         int
	onAirTime, busyTime float64
	until               emu.Time
}

// Advance must be called before either number changes.
func (l *Load) Advance(sim *emu.Sim) {
	if span := sim.Now() - max(l.until, sim.Warmup); span > 0 {
		l.onAirTime += float64(l.OnAir) * float64(span)
		l.busyTime += float64(l.Busy) * float64(span)
	}
	l.until = sim.Now()
}
