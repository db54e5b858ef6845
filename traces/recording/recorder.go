package recording

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/vanemu/vanemu/emu"
)

// Frames says which frames' fates a recording keeps.
type Frames string

// The choices of Frames.
const (
	SampledFrames Frames = "sampled"
	AllFrames     Frames = "all"
	NoFrames      Frames = "none"
)

// A Recorder is the model that records a run. Start it after every other model.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
type Recorder struct {
	// To receives the recording. It is complete once the Sim is closed.
	To io.Writer
	// Scenario is the name that pictures show.
	Scenario string
	// Every is the time between two samples; 0 chooses it as the package describes.
	Every emu.Time
	// Frames is SampledFrames if it is empty.
	Frames Frames
	// Episodes is how many unsafe events are sure of a sample, if that should be more than 100.
	Episodes int
}

// A writer is one run's Recorder at work.
type writer struct {
	Recorder
	sim     *emu.Sim
	encoder *json.Encoder
	sampler
	eventPicker
	framePicker
}

// Start hooks the recorder into a run.
func (r Recorder) Start(sim *emu.Sim) error {
	zipped, err := gzip.NewWriterLevel(r.To, gzip.BestSpeed)
	if err != nil {
		return err
	}
	w := &writer{Recorder: r, sim: sim, encoder: json.NewEncoder(zipped)}
	w.write(w.header())
	w.watchVehicles()
	w.watchEvents()
	if r.Frames != NoFrames {
		w.watchFrames()
	}
	sim.OnEnd(func() {
		if sim.Now() >= sim.Duration {
			w.write(line{End: true})
		}
		w.fail(zipped.Close())
	})
	return nil
}

func (w *writer) header() header {
	h := header{
		version: version{signature, format}, Scenario: w.Scenario, Seed: w.sim.Seed, Duration: w.sim.Duration, Warmup: w.sim.Warmup,
		Protocols: []string{}, Placeless: math.IsInf(w.sim.Range(), 1),
	}
	for _, protocol := range w.sim.Protocols() {
		h.Protocols = append(h.Protocols, protocol.Name)
	}
	h.setMap(&w.sim.Map)
	return h
}

func (w *writer) write(value any) { w.fail(w.encoder.Encode(value)) }

func (w *writer) fail(err error) {
	if err != nil {
		w.sim.Fail(fmt.Errorf("writing the recording: %w", err))
	}
}

// An allowance spreads a budget evenly over a run, and lets a twentieth of it be spent at once.
type allowance struct {
	// perUnit is the time that earns one unit, and reserve the time for which earnings are kept.
	perUnit, reserve float64
	paidUntil        float64
}

func newAllowance(budget float64, duration emu.Time) allowance {
	return allowance{perUnit: float64(duration) / budget, reserve: float64(duration) / 20}
}

// left returns the share of the reserve that is unspent, which is 0 or less when nothing may be spent.
func (a *allowance) left(now emu.Time) float64 { return 1 - (a.paidUntil-float64(now))/a.reserve }

func (a *allowance) spend(now emu.Time, units float64) {
	a.paidUntil = max(a.paidUntil, float64(now)) + units*a.perUnit
}
