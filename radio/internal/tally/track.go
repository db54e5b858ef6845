package tally

import (
	"sort"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A track is where a vehicle has been, in bounded memory: when it is full, every other fix is dropped.
type track struct {
	fixes          []fix
	notes, halving int
}

type fix struct {
	at    emu.Time
	place geom.Point
}

const mostFixes = 256

func (t *track) note(sim *emu.Sim, v *emu.Vehicle) {
	if !v.Present() {
		return
	}
	if t.notes++; (t.notes-1)%(1<<t.halving) != 0 {
		return
	}
	if t.fixes == nil {
		t.fixes = make([]fix, 0, 2*batchCount)
	}
	if len(t.fixes) == mostFixes {
		for i := range mostFixes / 2 {
			t.fixes[i] = t.fixes[2*i]
		}
		t.fixes = t.fixes[:mostFixes/2]
		t.halving++
	}
	// A vehicle has held its place since the last step.
	t.fixes = append(t.fixes, fix{sim.Now().Truncate(sim.Step), v.Position})
}

// around returns the fixes on either side of a time. Beyond an end of the track, both are that end.
func (t *track) around(at emu.Time) (before, after fix) {
	next := sort.Search(len(t.fixes), func(i int) bool { return t.fixes[i].at > at })
	return t.fixes[max(next-1, 0)], t.fixes[min(next, len(t.fixes)-1)]
}

// nearest returns the time of the fix that is nearest to a time.
func (t *track) nearest(at emu.Time) emu.Time {
	before, after := t.around(at)
	if at-before.at <= after.at-at {
		return before.at
	}
	return after.at
}

func (t *track) placeAt(at emu.Time) geom.Point {
	before, after := t.around(at)
	if before.at == after.at {
		return after.place
	}
	return before.place.Lerp(after.place, float64(at-before.at)/float64(after.at-before.at))
}
