// Package tally counts what becomes of frames, in the same way for every channel, and reports it.
package tally

import (
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/prefetch"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// leastHorizon is how far the bins always go, so a channel must list every node that near to a sender.
	leastHorizon = 1500

	fateCount = int(emu.LostChannel) + 1
)

// Settings are the keys of the table [radio.links].
type Settings struct {
	MaxNodes        int      `key:"max_nodes" min:"0" max:"2000" doc:"Statistics for each link are kept only if no more nodes than this are in the run at once. Their memory grows with its square."`
	IntendedRange   *float64 `key:"intended_range_m" above:"0" max:"1e9" default:"300 on 802.11p, else range_m" doc:"A broadcast is meant for the nodes within this distance, in the share of broadcasts that reach only some, and in radio.timeliness."`
	TimedSenders    *int     `key:"timed_senders" min:"1" max:"1000000" default:"32; among buildings, a sample from up to 300" doc:"With up to this many senders at once, inter-reception time, age of information and awareness come from every broadcast. With more, they come from a sample."`
	AwarenessWindow emu.Time `key:"awareness_window" above:"0s" max:"1h" doc:"A node is aware of a neighbour for this long after it last heard a broadcast from it."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{MaxNodes: 300, AwarenessWindow: time.Second}
}

// A Frame is one transmission's fates.
type Frame struct {
	// Generated is when its message was handed to the radio. It is on the air from Start, and arrives at End.
	Generated, Start, End emu.Time
	From                  roster.Node
	TxPowerDBm            float32
	Broadcast             bool
	// Offered counts the nodes that it was meant for. Those of them that are not in To lost it to range.
	Offered int
	// Horizon is a distance within which all are in To.
	Horizon float64
	To      []roster.Node
	Codes   []Code
	// Milliwatts is nil on a channel that knows no power, and 0 where it was too low to work out.
	Milliwatts []float32
}

// A Tally holds the counts of one run.
type Tally struct {
	// MAC is for a channel that has one to fill in.
	MAC *MAC
	// IntendedRange is the distance within which a broadcast is meant for every node.
	IntendedRange float32

	sim    *emu.Sim
	roster *roster.Roster

	sent, offered int64
	// counts is indexed by Code.
	counts  [(MaxBins + 1) << BinShift]int64
	horizon float64
	// reached counts the broadcasts by which of their intended receivers got them.
	reached    [reachedSome + 1]int64
	latency    histogram
	timeliness *timeliness
	links      *linkTable
}

// The indexes of Tally.reached have one bit for "some intended receiver got it", and one for "some did not".
const (
	reachedAll = 1 << iota
	reachedNone
	reachedSome = reachedAll | reachedNone
)

// New returns an empty tally, and publishes it. A broadcast is meant for those within intendedRange, unless the
// settings say otherwise.
func New(s Settings, sim *emu.Sim, nodes *roster.Roster, intendedRange float64) *Tally {
	if s.IntendedRange != nil {
		intendedRange = *s.IntendedRange
	}
	t := &Tally{sim: sim, roster: nodes, IntendedRange: float32(intendedRange), horizon: MaxBins * BinMetres}
	t.links, t.timeliness = newLinkTable(t, s.MaxNodes), newTimeliness(s, sim)
	sim.Publish("radio", t.findings)
	return t
}

// Join takes note of a node that has come on the air.
func (t *Tally) Join(node roster.Node) {
	t.links.join(node)
	t.timeliness.join(node)
}

// SetVarianceInflation is for a channel that knows its own bursts. They make the variance of a link's delivery ratio
// so many times that of independent losses, which a short run cannot show by itself.
func (t *Tally) SetVarianceInflation(factor float64) { t.links.minInflation = max(1, factor) }

// Horizon returns the distance that the counts cover, for a sender whose frames reach so far.
func (t *Tally) Horizon(reach float64) float64 { return max(reach, leastHorizon) }

// RangeHorizon is Horizon for a channel that delivers nothing at all past a range. In a run too large for each
// link to be counted, the bins end there, so that a frame's cost depends only on the nodes that it can reach.
func (t *Tally) RangeHorizon(reach float64) float64 {
	if t.links.kept || t.roster.Count() <= Defaults().MaxNodes {
		return t.Horizon(reach)
	}
	return BinMetres * math.Ceil(max(reach, float64(t.IntendedRange), 1)/BinMetres)
}

// Radius returns how far around a sender the nodes must be listed. That is everywhere while each link is counted.
func (t *Tally) Radius(horizon float64) float64 {
	if t.links.kept {
		return math.Inf(1)
	}
	return max(horizon, float64(t.IntendedRange))
}

// Expect starts fetching what a frame from a node will touch, once it is counted.
func (t *Tally) Expect(from roster.Node) {
	if t.links.kept {
		prefetch.Row(t.links.members[t.links.byNode[from]].buffers)
	}
	if !t.timeliness.dropped[from] {
		prefetch.Row(t.timeliness.nodes[from].heard)
	}
}

// Count adds a frame, unless it began in the warm-up.
func (t *Tally) Count(f *Frame) {
	if f.Broadcast {
		t.timeliness.count(f)
	}
	if f.Start < t.sim.Warmup {
		return
	}
	t.sent++
	t.offered += int64(f.Offered)
	t.horizon = min(t.horizon, f.Horizon)
	// seen has a bit for each fate that occurred, and above those one for each that occurred at an intended receiver.
	var seen uint32
	for _, code := range f.Codes {
		t.counts[code]++
		seen |= 1 << (code & (Intended | fateMask))
	}
	if fates := seen >> Intended; f.Broadcast {
		t.reached[fates&1*reachedAll|min(fates>>1, 1)*reachedNone]++
	}
	if t.links.kept {
		t.links.count(f, (seen|seen>>Intended)&(1<<emu.LostCollision) != 0)
	}
}

// Handed adds the latency of a frame that began at a time, and was handed to so many receivers.
func (t *Tally) Handed(start, latency emu.Time, receivers int) {
	if start >= t.sim.Warmup && receivers > 0 {
		t.latency.add(latency, int64(receivers))
	}
}

// Tell passes a counted frame to whatever listens to the run's transmissions.
func (t *Tally) Tell(f *Frame, transmission *emu.Transmission) {
	transmission.Receptions = transmission.Receptions[:0]
	for i, node := range f.To {
		r := emu.Reception{To: t.roster.Vehicles[node], Fate: f.Codes[i].Fate(), PowerDBm: math.NaN()}
		if f.Milliwatts != nil && f.Milliwatts[i] > 0 {
			r.PowerDBm = phy.Decibels(float64(f.Milliwatts[i]))
		}
		transmission.Receptions = append(transmission.Receptions, r)
	}
	t.sim.Transmitted(transmission)
}

// spread returns the fraction of n times the golden ratio, scaled to a number under limit. Successive n cover the
// numbers evenly, and with no period that could fall into step with a protocol's.
func spread(n uint32, limit int) int { return int(uint64(n*0x9e3779b9) * uint64(limit) >> 32) }
