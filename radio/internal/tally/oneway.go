package tally

import (
	"cmp"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/radio/internal/phy"
)

// An asymmetricPair holds all that is reported of a pair, so that it outlasts its members' places in the table.
type asymmetricPair struct {
	linkstats.OneWayLink
	pValue      float64
	there, back linkCounts
	// members are the pair's places in the table, unless one of them has been evicted.
	members [2]int
	evicted bool
}

// describe says where, when and why the direction from a to b is the better.
func (l *linkTable) describe(a, b int, contact []pairedBatch, pValue float64) asymmetricPair {
	from, to, there, back := &l.members[a], &l.members[b], l.between(a, b), l.between(b, a)
	spell := widestSpell(contact)
	since, until := max(spell[0].start, from.joinedAt, to.joinedAt), min(spell[len(spell)-1].end, l.lastSeen(from), l.lastSeen(to))
	peak := slices.MaxFunc(spell, func(p, q pairedBatch) int { return cmp.Compare(p.excess(), q.excess()) })
	// The later to join has the finer track.
	finer := from
	if to.joinedAt > from.joinedAt {
		finer = to
	}
	at := min(max(finer.track.nearest((max(peak.start, since)+min(peak.end, until))/2), since), until)
	within := sum(spell)
	return asymmetricPair{
		pValue: pValue, there: *there, back: *back, members: [2]int{a, b},
		OneWayLink: linkstats.OneWayLink{
			From: from.vehicle.Name, To: to.vehicle.Name, Ratio: there.deliveryRatio(), ReverseRatio: back.deliveryRatio(), Cause: l.cause(a, b),
			Since: since.Seconds(), Until: until.Seconds(), SpellRatio: within.there / within.frames, ReverseSpellRatio: within.back / within.frames,
			At: at.Seconds(), FromPlace: from.track.placeAt(at), ToPlace: to.track.placeAt(at),
			PowerDBm: l.tally.meanPowerDBm(there), ReversePowerDBm: l.tally.meanPowerDBm(back), Interferer: l.chiefInterferer(b, a, at),
		},
	}
}

func (l *linkTable) lastSeen(m *member) emu.Time {
	if m.vehicle.Present() {
		return l.sim.Now()
	}
	return m.leftAt
}

// widestSpell returns the run of batches whose gap most exceeds half of the mean gap.
func widestSpell(contact []pairedBatch) []pairedBatch {
	total := sum(contact)
	half := total.excess() / total.frames / 2
	spell, best, first, running := contact, 0.0, 0, 0.0
	for i, p := range contact {
		if running <= 0 {
			first, running = i, 0
		}
		if running += p.excess() - half*p.frames; running > best {
			spell, best = contact[first:i+1], running
		}
	}
	return spell
}

// A contribution is how much of a difference one cause accounts for.
type contribution struct {
	cause  linkstats.Cause
	amount float64
}

func greatest(parts ...contribution) contribution {
	return slices.MaxFunc(parts, func(p, q contribution) int { return cmp.Compare(p.amount, q.amount) })
}

// cause follows the fate that takes the most from the reverse direction, beyond what it takes from the better one.
func (l *linkTable) cause(a, b int) linkstats.Cause {
	there, back, signal := l.between(a, b), l.between(b, a), l.causeOfWeakSignal(a, b)
	excess := func(fates ...emu.Fate) (share float64) {
		for _, fate := range fates {
			share += back.share(fate) - there.share(fate)
		}
		return share
	}
	found := greatest(
		contribution{linkstats.Other, 0},
		contribution{signal.cause, excess(emu.LostRange, emu.LostBuilding, emu.LostVehicle, emu.LostFading)},
		contribution{linkstats.Interference, excess(emu.LostCollision)},
		contribution{linkstats.HalfDuplex, excess(emu.LostHalfDuplex)},
		contribution{linkstats.Channel, excess(emu.LostChannel)},
	)
	// A frame of half the power also loses more collisions, whoever they are with.
	const halfPowerDB = 2.9
	if found.cause == linkstats.Interference && signal.cause != linkstats.Receiver && signal.amount >= halfPowerDB {
		return signal.cause
	}
	return found.cause
}

// causeOfWeakSignal returns what gives the direction from a to b the most dB of margin over the reverse.
func (l *linkTable) causeOfWeakSignal(a, b int) contribution {
	const leastDB = 0.5
	from, to, mac := &l.members[a], &l.members[b], l.tally.MAC
	if mac == nil {
		return contribution{linkstats.Other, 0}
	}
	power, path := from.txPowerDBm/float64(from.frames)-to.txPowerDBm/float64(to.frames), 0.0
	if there, back := l.between(a, b), l.between(b, a); len(mac.NonReciprocal) > 0 {
		path = phy.Decibels(there.milliwatts/float64(there.offered())) - phy.Decibels(back.milliwatts/float64(back.offered())) - power
	}
	return greatest(
		contribution{linkstats.Other, leastDB}, contribution{linkstats.Power, power},
		contribution{linkstats.Receiver, from.sensitivityDBm - to.sensitivityDBm}, contribution{linkstats.Model, path},
	)
}

// chiefInterferer returns the node that stands out as the cause of a link's collisions, if those are the more.
func (l *linkTable) chiefInterferer(from, to int, at emu.Time) linkstats.Interferer {
	unknown := math.NaN()
	chief := linkstats.Interferer{Place: geom.Point{X: unknown, Y: unknown}, Share: unknown, Heard: unknown}
	row := l.members[from].interferers
	if to >= len(row) || l.cause(to, from) != linkstats.Interference {
		return chief
	}
	id, share, found := row[to].chief()
	if !found {
		return chief
	}
	if m, isMember := l.byID[id]; isMember {
		l.drain(int(m), from)
		chief.Name, chief.Place, chief.Share = l.members[m].vehicle.Name, l.members[m].track.placeAt(at), share
		chief.Heard = l.between(int(m), from).deliveryRatio()
	} else if i := slices.IndexFunc(l.evicted, func(m member) bool { return m.vehicle.ID == id }); i >= 0 {
		chief.Name, chief.Place, chief.Share = l.evicted[i].vehicle.Name, l.evicted[i].track.placeAt(at), share
	}
	return chief
}

// meanPowerDBm is NaN on a channel that knows no power, and under the floor of one that does.
func (t *Tally) meanPowerDBm(k *linkCounts) float64 {
	if t.MAC != nil {
		if dBm := phy.Decibels(k.milliwatts / float64(k.offered())); dBm >= t.MAC.FloorDBm {
			return math.Round(100*dBm) / 100
		}
	}
	return math.NaN()
}
