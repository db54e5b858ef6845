package tracks

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"os"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A sample is one vehicle at one time of the file's clock.
type sample struct {
	at    emu.Time
	point geom.Point
	// heading and speed are NaN where the file does not give them.
	heading, speed float32
	line           uint32
	marks          mark
}

// A mark says something of the leg that ends at a sample.
type mark uint8

const (
	// unbroken is set by a reader that knows the vehicle was there all along.
	unbroken mark = 1 << iota
	// gap has the vehicle absent during the leg.
	gap
	// jump has it wait at the leg's start, and appear at its end.
	jump
	// straight means that the heading is the leg's own direction, and holds all along it.
	straight
	// setsX and setsY tell ns-2's timed "set" from its "setdest", until the statements have become samples.
	setsX
	setsY
	setsZ
)

var unknown = float32(math.NaN())

func known(x float32) bool { return !math.IsNaN(float64(x)) }

const (
	sampleBytes = 37
	// heldSamples, at 40 bytes each, may stay in memory.
	heldSamples = 500_000
)

// A series is the samples of one track: first those in the temporary file, then those in memory.
type series struct {
	spilt []extent
	held  []sample
	count int
}

// An extent is a run of samples in the temporary file, counted in samples.
type extent struct{ start, count int }

// A store holds many series in bounded memory. The first error sticks, and makes later reads empty.
type store struct {
	// limit is how many samples may be held.
	limit, held int
	// added counts every sample that was ever added.
	added   int
	holders []*series
	file    *os.File
	spilt   int
	bytes   []byte
	block   []sample
	err     error
}

func (s *store) add(to *series, samples ...sample) {
	if len(to.held) == 0 {
		s.holders = append(s.holders, to)
	}
	to.held = append(to.held, samples...)
	to.count, s.added = to.count+len(samples), s.added+len(samples)
	if s.held += len(samples); s.held > s.limit {
		s.spill()
	}
}

func (s *store) spill() {
	if s.file == nil && s.err == nil {
		var err error
		if s.file, err = os.CreateTemp("", "vanemu-trace-"); err == nil {
			// Where an open file can be removed, not even a killed process leaves it behind.
			_ = os.Remove(s.file.Name())
		}
		s.fail(err)
	}
	for _, holder := range s.holders {
		if len(holder.held) > 0 {
			s.write(s.spilt, holder.held)
			holder.spilt = append(holder.spilt, extent{s.spilt, len(holder.held)})
			s.spilt += len(holder.held)
		}
		holder.held = nil
	}
	s.holders, s.held = s.holders[:0], 0
}

func (s *store) fail(err error) {
	if err != nil && s.err == nil {
		s.err = fmt.Errorf("a large trace needs a temporary file (TMPDIR says where): %w", err)
	}
}

func (s *store) write(start int, samples []sample) {
	if s.err != nil {
		return
	}
	b, order := s.bytes[:0], binary.LittleEndian
	for _, p := range samples {
		b = order.AppendUint64(b, uint64(p.at))
		b = order.AppendUint64(b, math.Float64bits(p.point.X))
		b = order.AppendUint64(b, math.Float64bits(p.point.Y))
		b = order.AppendUint32(b, math.Float32bits(p.heading))
		b = order.AppendUint32(b, math.Float32bits(p.speed))
		b = append(order.AppendUint32(b, p.line), byte(p.marks))
	}
	s.bytes = b
	_, err := s.file.WriteAt(b, int64(start)*sampleBytes)
	s.fail(err)
}

// read appends an extent's samples to samples.
func (s *store) read(from extent, samples []sample) []sample {
	if s.err != nil {
		return samples
	}
	s.bytes = slices.Grow(s.bytes[:0], from.count*sampleBytes)[:from.count*sampleBytes]
	if _, err := s.file.ReadAt(s.bytes, int64(from.start)*sampleBytes); err != nil {
		s.fail(err)
		return samples
	}
	order := binary.LittleEndian
	for b := range slices.Chunk(s.bytes, sampleBytes) {
		samples = append(samples, sample{
			at:      emu.Time(order.Uint64(b)),
			point:   geom.Point{X: math.Float64frombits(order.Uint64(b[8:])), Y: math.Float64frombits(order.Uint64(b[16:]))},
			heading: math.Float32frombits(order.Uint32(b[24:])),
			speed:   math.Float32frombits(order.Uint32(b[28:])),
			line:    order.Uint32(b[32:]),
			marks:   mark(b[36]),
		})
	}
	return samples
}

// take empties a series and returns its samples.
func (s *store) take(from *series) []sample {
	var samples []sample
	for _, e := range from.spilt {
		samples = s.read(e, samples)
	}
	samples = append(samples, from.held...)
	s.held -= len(from.held)
	*from = series{}
	return samples
}

// update calls change for each sample in order, and keeps what it changes.
func (s *store) update(of *series, change func(*sample)) {
	for _, e := range of.spilt {
		s.block = s.read(e, s.block[:0])
		for i := range s.block {
			change(&s.block[i])
		}
		s.write(e.start, s.block)
	}
	for i := range of.held {
		change(&of.held[i])
	}
}

func (s *store) close() {
	if s.file != nil {
		// The file is scratch: nothing is lost if either step fails.
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
		s.file = nil
	}
}

// A seriesReader goes through a series, holding few of its samples at a time.
type seriesReader struct {
	store *store
	// left is what has not been loaded, less the first done samples of its first extent.
	left          series
	done          int
	block, buffer []sample
}

func (s *store) reader(of *series) seriesReader { return seriesReader{store: s, left: *of} }

func (s *store) samples(of *series) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		reader := s.reader(of)
		for next, more := reader.next(); more && yield(next); {
			next, more = reader.next()
		}
	}
}

func (r *seriesReader) next() (sample, bool) {
	const blockSamples = 64
	switch {
	case len(r.block) > 0:
	case len(r.left.spilt) > 0:
		e := r.left.spilt[0]
		count := min(blockSamples, e.count-r.done)
		r.buffer = r.store.read(extent{e.start + r.done, count}, r.buffer[:0])
		r.block = r.buffer
		if r.done += count; r.done == e.count {
			r.left.spilt, r.done = r.left.spilt[1:], 0
		}
	default:
		r.block, r.left.held = r.left.held, nil
	}
	if len(r.block) == 0 {
		return sample{}, false
	}
	first := r.block[0]
	r.block = r.block[1:]
	return first, true
}
