package recording

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
)

// Open reads the whole recording of a run folder, or a recording file, into memory, where it takes about twice
// its unpacked size. Load suits one of any size. Bad input is an *input.Error.
func Open(path string) (*Recording, error) {
	return (&reader{}).open(context.Background(), path, nil)
}

// Read is Open for a stream; name is for messages. One that stops early is read up to there, and marked CutShort.
// One that is damaged, or of a later format, is an *input.Error.
func Read(name string, packed io.Reader) (*Recording, error) {
	return (&reader{}).read(context.Background(), name, packed)
}

type reader struct {
	Recording
	// thinner is nil when everything is kept.
	thinner *thinner
}

func (r *reader) open(ctx context.Context, path string, progress func(done, total int64)) (*Recording, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		folder := path
		path = filepath.Join(folder, FileName)
		if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
			return nil, input.Errorf(folder, 0, "holds no %s; give a folder that `vanemu run` wrote, with pictures.record left on", FileName)
		}
	}
	file, err := input.File{Path: path}.Open()
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := os.Stat(path); err == nil && progress != nil {
		return r.read(ctx, path, &meteredReader{Reader: file, total: info.Size(), progress: progress})
	}
	return r.read(ctx, path, file)
}

type meteredReader struct {
	io.Reader
	done, total int64
	progress    func(done, total int64)
}

func (m *meteredReader) Read(into []byte) (int, error) {
	n, err := m.Reader.Read(into)
	m.done += int64(n)
	m.progress(m.done, m.total)
	return n, err
}

// These bound the memory that decoding one line takes. A sample of 10,000 vehicles with 300 in each view is 15 MB.
const (
	longestLine       = 64 << 20
	mostObjectsInLine = 1 << 20
)

var errLongLine = errors.New("has a line of over 64 MB, or of over a million objects, which is more than vanemu reads")

func (r *reader) read(ctx context.Context, name string, packed io.Reader) (*Recording, error) {
	zipped, err := gzip.NewReader(packed)
	if err != nil {
		return nil, input.Errorf(name, 0, "is not a vanemu recording")
	}
	lines := bufio.NewReaderSize(zipped, 1<<16)
	r.CutShort = true
	var text []byte
	for number := 1; ctx.Err() == nil; number++ {
		switch text, err = nextLine(lines, text[:0]); {
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return r.finish(name)
		case errors.Is(err, errLongLine):
			return nil, input.Errorf(name, number, "%v", err)
		case err != nil:
			return nil, input.Errorf(name, 0, "is damaged: %v", err)
		case number == 1:
			if err := r.readHeader(text); err != nil {
				return nil, input.Errorf(name, 0, "%v", err)
			}
		case len(bytes.TrimSpace(text)) > 0 && !r.thinner.skips(text):
			if err := r.readLine(text); err != nil {
				return nil, input.Errorf(name, number, "is damaged: %v", err)
			}
		}
		if err := r.thinner.keepInBudget(); err != nil {
			return nil, input.Errorf(name, number, "%v", err)
		}
	}
	return nil, ctx.Err()
}

// nextLine appends a whole line to text.
func nextLine(lines *bufio.Reader, text []byte) ([]byte, error) {
	for {
		part, err := lines.ReadSlice('\n')
		if len(text)+len(part) > longestLine {
			return nil, errLongLine
		}
		if text = append(text, part...); errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if len(text) > mostObjectsInLine && bytes.Count(text, []byte("{")) > mostObjectsInLine {
			return nil, errLongLine
		}
		return text, err
	}
}

func (r *reader) finish(name string) (*Recording, error) {
	if len(r.Samples) == 0 {
		return nil, input.Errorf(name, 0, "ends before its first sample, so there is nothing to draw")
	}
	r.thinner.finish()
	slices.SortStableFunc(r.Frames, func(a, b Frame) int { return cmp.Compare(a.At, b.At) })
	slices.SortStableFunc(r.Events, func(a, b emu.Event) int { return cmp.Compare(a.At, b.At) })
	return &r.Recording, nil
}

func (r *reader) readHeader(text []byte) error {
	// A later format may give other fields other meanings, so the version is judged first.
	var h header
	err := json.Unmarshal(text, &h)
	switch {
	case h.Recording != signature || h.Format < 1:
		return errors.New("is not a vanemu recording")
	case h.Format > format:
		return fmt.Errorf("is a recording of format %d, which a later vanemu wrote; this one reads formats up to %d", h.Format, format)
	case err != nil:
		return fmt.Errorf("is damaged: %w", err)
	case h.Duration < 0 || h.Duration > longestRun || h.Warmup < 0 || len(h.Protocols) > 256:
		return errors.New("is damaged: its duration, warm-up or number of protocols is impossible")
	}
	r.Scenario, r.Seed, r.Duration, r.Warmup = h.Scenario, h.Seed, h.Duration, h.Warmup
	r.Protocols, r.Placeless, r.Map = h.Protocols, h.Placeless, h.toMap()
	return nil
}

// longestRun, a little over the longest that a scenario allows, keeps sums of times from overflowing.
const longestRun = 1 << 55

func (r *reader) readLine(text []byte) error {
	var l line
	switch err := json.Unmarshal(text, &l); {
	case err != nil:
		return err
	case l.Vehicle != nil:
		r.thinner.countFixed(vehicleBytes + len(text))
		return r.addVehicle(l.Vehicle)
	case l.Sample != nil:
		r.thinner.countSample(l.Sample)
		return r.addSample(l.Sample)
	case l.Frame != nil:
		return r.addFrame(l.Frame)
	case l.Event != nil:
		e := l.Event
		r.thinner.countFixed(eventBytes + len(text) + idBytes*len(e.Nodes))
		r.Events = append(r.Events, emu.Event{At: e.At, Source: e.Source, Kind: e.Kind, Text: e.Text, Nodes: e.Nodes.ids(), Unsafe: e.Unsafe})
		return r.checkTime(e.At, 0)
	case l.End:
		r.CutShort = false
	}
	return nil
}

func (r *reader) checkTime(t, earliest emu.Time) error {
	if t < earliest || t > longestRun {
		return fmt.Errorf("the time %v is out of order", t)
	}
	return nil
}

func (r *reader) addVehicle(v *vehicleLine) error {
	if int(v.ID) != len(r.Vehicles)+1 {
		return fmt.Errorf("vehicle %d follows vehicle %d", v.ID, len(r.Vehicles))
	}
	body := emu.Body{Kind: v.Kind, Length: v.Length, Width: v.Width, Height: v.Height}
	r.Vehicles = append(r.Vehicles, &Vehicle{ID: v.ID, Name: v.Name, Body: body, Unequipped: v.Unequipped})
	return nil
}

func (r *reader) known(id int64) (*Vehicle, error) {
	if id < 1 || id > int64(len(r.Vehicles)) {
		return nil, fmt.Errorf("there is no vehicle %d", id)
	}
	return r.Vehicles[id-1], nil
}

func (r *reader) addSample(s *sampleLine) error {
	last := emu.Time(0)
	if len(r.Samples) > 0 {
		last = r.Samples[len(r.Samples)-1]
	}
	if err := r.checkTime(s.At, last); err != nil {
		return err
	}
	if len(r.Samples) == 0 || s.At > last {
		r.Samples = append(r.Samples, s.At)
	}
	if len(s.Poses)%poseLength != 0 {
		return fmt.Errorf("poses must hold %d numbers for each vehicle", poseLength)
	}
	for _, id := range s.Left {
		v, err := r.known(id)
		if err != nil {
			return err
		}
		v.leave(s.At)
	}
	for p := range slices.Chunk(s.Poses, poseLength) {
		v, err := r.known(p[poseID])
		if err != nil {
			return err
		}
		at := emu.Pose{Position: point(p[poseX], p[poseY]), Heading: float64(p[poseHeading]) / perRadian, Speed: float64(p[poseSpeed]) / perMetre}
		v.Track = append(v.Track, Fix{At: s.At, Pose: at, Light: emu.Light(p[poseLight]), OnAir: p[poseOnAir] != 0})
	}
	for i := range s.States {
		if err := r.addState(s.At, &s.States[i]); err != nil {
			return err
		}
	}
	return nil
}

func (v *Vehicle) leave(at emu.Time) {
	if fix, present := v.FixAt(at); present {
		v.Track = append(v.Track, Fix{At: at, Pose: fix.Pose, Gone: true})
	}
	for port, reports := range v.Reports {
		v.Reports[port] = append(reports, Report{At: at})
	}
}

func (r *reader) checkPort(port int) error {
	if port < 0 || port >= len(r.Protocols) {
		return fmt.Errorf("there is no protocol on port %d", port)
	}
	return nil
}

func (r *reader) addState(at emu.Time, s *stateLine) error {
	v, err := r.known(int64(s.ID))
	if err := cmp.Or(err, r.checkPort(s.Port)); err != nil {
		return err
	}
	report := Report{At: at}
	if !s.Stopped {
		report.Status = &emu.Status{
			Role: s.Role, Leader: s.Leader, View: s.View.ids(), Light: s.Light, Detail: s.Detail,
			Stale: s.Stale.ids(), Missing: s.Missing.ids(), Unsafe: s.Unsafe,
		}
	}
	if v.Reports == nil {
		v.Reports = map[int][]Report{}
	}
	v.Reports[s.Port] = append(v.Reports[s.Port], report)
	return nil
}

func (r *reader) addFrame(f *frameLine) error {
	_, err := r.known(int64(f.From))
	if err := cmp.Or(err, r.checkPort(f.Port), r.checkTime(f.At, 0)); err != nil {
		return err
	}
	frame := Frame{At: f.At, From: f.From, To: f.To, Port: f.Port, Bytes: f.Bytes}
	count := 0
	for _, receivers := range f.Fates {
		count += len(receivers)
	}
	frame.Receptions = slices.Grow(frame.Receptions, count)
	for fate := range emu.LostChannel + 1 {
		for _, id := range f.Fates[fate.String()] {
			frame.Receptions = append(frame.Receptions, Reception{emu.NodeID(id), fate})
		}
	}
	slices.SortFunc(frame.Receptions, func(a, b Reception) int { return cmp.Compare(a.To, b.To) })
	if r.thinner.admits(&frame) {
		r.Frames = append(r.Frames, frame)
	}
	return nil
}

// ids keeps a list's order. An ID need not be a vehicle's: a protocol may believe in one that never was.
func (list integers) ids() []emu.NodeID {
	if len(list) == 0 {
		return nil
	}
	ids := make([]emu.NodeID, len(list))
	for i, id := range list {
		ids[i] = emu.NodeID(id)
	}
	return ids
}
