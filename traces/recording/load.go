package recording

import (
	"context"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// A Focus says which parts of a recording matter most to its reader.
type Focus struct {
	// At holds instants. The samples on both sides of each are kept, and the 3 s before it matter.
	At []emu.Time
	// From and To bound a period that matters, if either is set.
	From, To *emu.Time
	// Sender names a vehicle whose frames matter.
	Sender string
	// Progress, if set, is told how many bytes of the file have been read.
	Progress func(done, total int64)
}

// Load is Open within bounded memory. It streams the file, and keeps an even selection of the samples and frames
// once they come to several times those of a default recording. What is in focus has an allowance of its own.
// Every sample that it keeps is exact, and it keeps every vehicle and event.
func Load(ctx context.Context, path string, focus Focus) (*Recording, error) {
	return load(ctx, path, focus, budget{samples: 128 << 20, frames: 32 << 20, fixed: 256 << 20})
}

func load(ctx context.Context, path string, focus Focus, b budget) (*Recording, error) {
	r := &reader{}
	focus.At = slices.Sorted(slices.Values(focus.At))
	r.thinner = &thinner{Recording: &r.Recording, focus: focus, budget: b}
	return r.open(ctx, path, focus.Progress)
}

// holds reports whether a time is in focus. At must be sorted.
func (f *Focus) holds(t emu.Time) bool {
	// Enough for a vehicle's trail, and for the frames that led to an event.
	const before, after = 3 * time.Second, 500 * time.Millisecond
	if (f.From != nil || f.To != nil) && (f.From == nil || t >= *f.From) && (f.To == nil || t <= *f.To) {
		return true
	}
	next, _ := slices.BinarySearch(f.At, t-after)
	return next < len(f.At) && f.At[next] <= t+before
}

// pins reports whether samples[i] is the last up to an instant in focus, or the first from it on.
func (f *Focus) pins(samples []emu.Time, i int) bool {
	if i == 0 || i == len(samples)-1 {
		return true
	}
	for _, t := range []*emu.Time{f.From, f.To} {
		if t != nil && *t > samples[i-1] && *t < samples[i+1] {
			return true
		}
	}
	next, _ := slices.BinarySearch(f.At, samples[i-1]+1)
	return next < len(f.At) && f.At[next] < samples[i+1]
}
