package tally

import (
	"math"

	"github.com/vanemu/vanemu/emu"
)

// A span's bucket is the exponent and the top 7 bits of its float64: 128 an octave, so a quantile is within 0.4%.
const (
	octaveBits  = 7
	bucketShift = 52 - octaveBits
)

type octave [1 << octaveBits]int64

// A histogram counts spans of time. The zero value is empty.
type histogram struct {
	count       int64
	sum         float64
	least, most emu.Time
	// A run has many histograms, and each uses only a few of its octaves.
	octaves [64]*octave
}

func (h *histogram) add(span emu.Time, count int64) {
	if h.count == 0 || span < h.least {
		h.least = span
	}
	h.most = max(h.most, span)
	h.count += count
	h.sum += float64(span) * float64(count)
	bucket := bucketOf(span)
	h.octave(bucket >> octaveBits)[bucket%(1<<octaveBits)] += count
}

func (h *histogram) octave(i uint64) *octave {
	if h.octaves[i] == nil {
		h.octaves[i] = &octave{}
	}
	return h.octaves[i]
}

func bucketOf(span emu.Time) uint64 {
	return (math.Float64bits(float64(max(span, 1))) - math.Float64bits(1)) >> bucketShift
}

func (h *histogram) merge(other *histogram) {
	if other == nil {
		return
	}
	if h.count == 0 || other.least < h.least {
		h.least = other.least
	}
	h.count, h.sum, h.most = h.count+other.count, h.sum+other.sum, max(h.most, other.most)
	for i, from := range other.octaves {
		if from != nil {
			to := h.octave(uint64(i))
			for step, count := range from {
				to[step] += count
			}
		}
	}
}

// mean and quantile return seconds, or nil without samples.
func (h *histogram) mean() *float64 { return emu.Ratio(h.sum/1e9, float64(h.count)) }

func (h *histogram) quantile(share float64) *float64 {
	if h.count == 0 {
		return nil
	}
	bucket := bucketOf(h.least)
	for left := int64(math.Ceil(share * float64(h.count))); ; bucket++ {
		if counts := h.octaves[bucket>>octaveBits]; counts != nil {
			if left -= counts[bucket%(1<<octaveBits)]; left <= 0 {
				break
			}
		}
	}
	middle := math.Float64frombits(math.Float64bits(1) + bucket<<bucketShift + 1<<(bucketShift-1))
	return new(min(max(emu.Time(middle), h.least), h.most).Seconds())
}
