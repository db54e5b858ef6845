package tracks

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// raisedMark is a line that says the waypoints have a z.
const raisedMark = "#3D"

// An outline is what tells lines of waypoints from a table without a header. A table has rows of one width,
// which BonnMotion has only when all its nodes start together.
type outline struct {
	width                  int
	start                  float64
	manyWidths, manyStarts bool
}

func (o *outline) add(width int, start float64) {
	if o.width == 0 {
		o.width, o.start = width, start
	}
	o.manyWidths, o.manyStarts = o.manyWidths || width != o.width, o.manyStarts || start != o.start
}

func (o *outline) isTable() bool {
	const widestTable = 30
	return !o.manyWidths && o.manyStarts && o.width <= widestTable
}

func looksLikeBonnMotion(head []byte) bool {
	var o outline
	for line := range bytes.Lines(head) {
		words := bytes.Fields(line)
		if len(words) == 1 && is(words[0], raisedMark) {
			return true
		}
		// The head may end inside a line.
		if len(words) == 0 || words[0][0] == '#' || len(words) < o.width && !bytes.HasSuffix(line, []byte("\n")) {
			continue
		}
		start, isNumber := source.Number(words[0])
		if _, secondIsToo := source.Number(words[min(1, len(words)-1)]); o.width == 0 && (!isNumber || !secondIsToo) {
			return false
		}
		o.add(len(words), start)
	}
	// Four numbers are more likely a time, an id, x and y than one waypoint in three dimensions.
	return o.width >= 3 && !o.isTable() && (o.width != 4 || o.manyWidths)
}

// A bonnReader reads one line of waypoints for each node. Only rising times tell "t x y" from "t x y z".
type bonnReader struct {
	*loader
	// stride is the numbers in a waypoint, or 0 while the lines fit both.
	stride  int
	pending [][]float64
	outline outline
	marked  bool
}

func (l *loader) readBonnMotion() error {
	l.Format, l.sampling = "BonnMotion", waypoints
	r := &bonnReader{loader: l}
	if err := l.file.Lines(r.addLine); err != nil {
		return err
	}
	if r.outline.isTable() && !r.marked {
		return l.file.Errorf(0, noHeader)
	}
	if r.stride == 0 {
		l.Warnf("%s fits waypoints of both two and three dimensions, and is read as two; a first line #3D says otherwise", l.file.Name)
		r.stride = 3
	}
	if err := r.flush(); err != nil {
		return l.file.Errorf(0, "%v", err)
	}
	return nil
}

func (r *bonnReader) addLine(_ int, line []byte) error {
	if is(line, raisedMark) && r.stride == 0 {
		r.stride, r.marked = 4, true
	}
	if len(line) == 0 || line[0] == '#' {
		return nil
	}
	var numbers []float64
	for word := range bytes.FieldsSeq(line) {
		number, ok := source.Number(word)
		if !ok {
			return fmt.Errorf("a BonnMotion waypoint holds finite numbers, not %.40q", word)
		}
		numbers = append(numbers, number)
	}
	r.outline.add(len(numbers), numbers[0])
	flat, raised := r.stride != 4 && rises(numbers, 3), r.stride != 3 && rises(numbers, 4)
	r.pending = append(r.pending, numbers)
	switch {
	case flat && raised:
		return nil
	case flat:
		r.stride = 3
	case raised:
		r.stride = 4
	default:
		return errors.New(`the line is not whole BonnMotion waypoints "t x y" or "t x y z" with rising times`)
	}
	return r.flush()
}

func rises(numbers []float64, stride int) bool {
	for i := stride; i < len(numbers); i += stride {
		if numbers[i] < numbers[i-stride] {
			return false
		}
	}
	return len(numbers)%stride == 0
}

func (r *bonnReader) flush() error {
	for _, numbers := range r.pending {
		track, err := r.newTrack(trackKey{name: strconv.Itoa(len(r.Tracks))})
		if err != nil {
			return err
		}
		track.active = always
		var p path
		for i := 0; i < len(numbers); i += r.stride {
			if math.Abs(numbers[i]) > maxClock.Seconds() {
				return fmt.Errorf("the time %g is beyond the limit of %g s", numbers[i], maxClock.Seconds())
			}
			p = p.to(emu.Seconds(numbers[i]), geom.Point{X: numbers[i+1], Y: numbers[i+2]})
		}
		for _, s := range p {
			if err := r.add(track, s); err != nil {
				return err
			}
		}
	}
	r.pending = nil
	return nil
}
