package recording

import (
	"bytes"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
)

// What things take in memory, in bytes, with the room that growing slices leave spare.
const (
	idBytes, receptionBytes, sampleBytes = 4, 8, 16
	fixBytes, reportBytes, frameBytes    = 64, 170, 72
	vehicleBytes, eventBytes             = 500, 100
)

// A budget is in bytes. That for samples, and that for frames, holds for each tier. Fixed is for what cannot be thinned.
type budget struct{ samples, frames, fixed int }

// A tier is a part of a recording that is thinned by itself.
type tier int

const (
	background tier = iota
	inFocus
	// bySender is only for frames, and pinned only for samples.
	bySender
	pinned
	tiers
)

// A thinner keeps a recording within a budget while it is read. A nil one keeps everything.
type thinner struct {
	*Recording
	focus Focus
	budget
	fixedSize             int
	sampleSize, frameSize [tiers]int
	// A tier keeps the first sample of each multiple of its gap, and one frame in 2^halvings.
	gap      [tiers]emu.Time
	halvings [tiers]int
}

var errTooLarge = errors.New("holds more vehicles, events or state at one instant than fit in memory; record a shorter or smaller run")

func (t *thinner) countFixed(size int) {
	if t != nil {
		t.fixedSize += size
	}
}

func (t *thinner) tierAt(at emu.Time) tier {
	if t.focus.holds(at) {
		return inFocus
	}
	return background
}

func (t *thinner) countSample(s *sampleLine) {
	if t == nil {
		return
	}
	size := sampleBytes + fixBytes*len(s.Poses)/poseLength + (fixBytes+sampleBytes*len(t.Protocols))*len(s.Left)
	for _, state := range s.States {
		size += reportBytes + len(state.Role) + len(state.Detail) + idBytes*(len(state.View)+len(state.Stale)+len(state.Missing))
	}
	t.sampleSize[t.tierAt(s.At)] += size
}

func (r Report) size() int {
	if s := r.Status; s != nil {
		return reportBytes + len(s.Role) + len(s.Detail) + idBytes*(len(s.View)+len(s.Stale)+len(s.Missing))
	}
	return sampleBytes
}

// keepsFrame draws lots by the frame's time and sender, so that no period of the beacons favours some senders.
func (t *thinner) keepsFrame(at emu.Time, from emu.NodeID) (tier, bool) {
	level := t.tierAt(at)
	if v := t.Vehicle(from); v != nil && t.focus.Sender != "" && v.Name == t.focus.Sender {
		level = bySender
	}
	var lots rand.PCG
	lots.Seed(uint64(from), uint64(at))
	return level, bits.LeadingZeros64(lots.Uint64()) >= t.halvings[level]
}

// skips saves decoding a frame that would not be kept, if its line begins as the Recorder writes it.
func (t *thinner) skips(text []byte) bool {
	rest, isFrame := bytes.CutPrefix(text, []byte(`{"frame":{"at_ns":`))
	if t == nil || !t.Thinned || !isFrame {
		return false
	}
	first, rest, _ := bytes.Cut(rest, []byte(`,"from":`))
	second, _, _ := bytes.Cut(rest, []byte(","))
	at, badTime := strconv.ParseInt(string(first), 10, 64)
	from, badSender := strconv.ParseUint(string(second), 10, 32)
	_, kept := t.keepsFrame(emu.Time(at), emu.NodeID(from))
	return badTime == nil && badSender == nil && !kept
}

// admits counts the frames that it keeps.
func (t *thinner) admits(f *Frame) bool {
	if t == nil {
		return true
	}
	level, kept := t.keepsFrame(f.At, f.From)
	if kept {
		t.frameSize[level] += frameBytes + receptionBytes*cap(f.Receptions)
	}
	return kept
}

func (t *thinner) keepInBudget() error {
	if t == nil {
		return nil
	}
	for level := range pinned {
		for t.frameSize[level] > t.frames {
			t.halvings[level]++
			t.frameSize, t.Thinned = [tiers]int{}, true
			t.Frames = slices.DeleteFunc(t.Frames, func(f Frame) bool { return !t.admits(&f) })
		}
		if t.sampleSize[level] > t.samples {
			// Going well under the budget makes thinning rare.
			for t.thinSamples(); t.sampleSize[level] > t.samples*3/4 && t.gap[level] <= longestRun; t.thinSamples() {
				t.gap[level] = max(2*t.gap[level], 2*t.usualGap(level))
			}
		}
	}
	if t.fixedSize+t.sampleSize[pinned] > t.fixed {
		return errTooLarge
	}
	return nil
}

// usualGap returns the median time from a sample of a tier to the next.
func (t *thinner) usualGap(level tier) emu.Time {
	gaps := []emu.Time{1}
	for i := 1; i < len(t.Samples); i++ {
		if t.tierAt(t.Samples[i]) == level {
			gaps = append(gaps, t.Samples[i]-t.Samples[i-1])
		}
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// finish thins the samples that were read last like the others.
func (t *thinner) finish() {
	if t != nil && t.gap != [tiers]emu.Time{} {
		t.thinSamples()
	}
}

// thinSamples drops the samples within each tier's gap, and counts what is left.
func (t *thinner) thinSamples() {
	var kept []emu.Time
	var levels []tier
	t.sampleSize = [tiers]int{}
	for i, at := range t.Samples {
		level := t.tierAt(at)
		if t.focus.pins(t.Samples, i) {
			level = pinned
		} else if gap := t.gap[level]; gap > 0 && at/gap == t.Samples[i-1]/gap {
			t.Thinned = true
			continue
		}
		kept, levels = append(kept, at), append(levels, level)
		t.sampleSize[level] += sampleBytes
	}
	t.Samples = kept
	for _, v := range t.Vehicles {
		v.Track = resample(v.Track, kept, func(f *Fix) *emu.Time { return &f.At }, func(_ Fix, i int) { t.sampleSize[levels[i]] += fixBytes })
		if len(v.Track) > 0 && v.Track[0].Gone {
			// It came and went between two samples.
			v.Track = v.Track[1:]
		}
		for port, reports := range v.Reports {
			v.Reports[port] = resample(reports, kept, func(r *Report) *emu.Time { return &r.At }, func(r Report, i int) { t.sampleSize[levels[i]] += r.size() })
		}
	}
}

// resample moves each change on to the next sample, where only the last change counts. It tells count of each
// that it keeps, with the index of its sample.
func resample[T any](history []T, samples []emu.Time, timeOf func(*T) *emu.Time, count func(T, int)) []T {
	kept := history[:0]
	for i, change := range history {
		next, _ := slices.BinarySearch(samples, *timeOf(&history[i]))
		if i+1 == len(history) || *timeOf(&history[i+1]) > samples[next] {
			kept = append(kept, change)
			*timeOf(&kept[len(kept)-1]) = samples[next]
			count(change, next)
		}
	}
	return slices.Clone(kept)
}
