// Package snapshots records a run into its folder, and draws the snapshots from that recording.
package snapshots

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/scenarios/internal/episodes"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
)

// Settings are the keys of the table [pictures].
type Settings struct {
	Record    bool      `key:"record" doc:"Whether a run folder gets a recording. Snapshots, and the render command, draw from it."`
	Every     *emu.Time `key:"every" min:"1ms" max:"8760h" default:"100ms, or longer in a long or crowded run" doc:"Time between two samples of the recording."`
	Frames    string    `key:"frames" oneof:"sampled all none" doc:"Which frames' fates the recording keeps. A sample is about a million fates, spread over time and senders."`
	Snapshots int       `key:"snapshots" min:"0" max:"1000" doc:"Number of snapshots: the most telling instant of each of so many parts of the run."`
	Unsafe    int       `key:"unsafe_snapshots" min:"0" max:"10000" doc:"The most unsafe episodes, from the first on, that get a snapshot of their own."`
}

// Defaults returns the default settings.
func Defaults() Settings {
	return Settings{Record: true, Frames: string(recording.SampledFrames), Snapshots: 3, Unsafe: 10}
}

// A Job is the recording and the snapshots of one run.
type Job struct {
	Settings
	Sim      *emu.Sim
	Scenario string
	Episodes *episodes.List
	Draft    *folder.Draft
}

// Start hooks the recorder into the run.
func (j Job) Start() error {
	file, err := os.Create(j.Draft.Path(recording.FileName))
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	recorder := recording.Recorder{To: buffer, Scenario: j.Scenario, Frames: recording.Frames(j.Frames), Episodes: j.Unsafe}
	if j.Every != nil {
		recorder.Every = *j.Every
	}
	err = recorder.Start(j.Sim)
	j.Sim.OnEnd(func() { j.Sim.Fail(errors.Join(buffer.Flush(), file.Close())) })
	j.Sim.Publish("pictures", j.undrawnEpisodes)
	return err
}

// undrawnEpisodes adds a line to the readable summary if not every unsafe episode gets a snapshot.
func (j Job) undrawnEpisodes() emu.Findings {
	drawn, count := j.Unsafe, j.Episodes.Count
	if drawn == 0 || count <= drawn {
		return emu.Findings{}
	}
	return emu.Findings{Lines: []string{fmt.Sprintf("the first %d of %d unsafe episodes have a snapshot (pictures.unsafe_snapshots)", drawn, count)}}
}

// Draw adds the snapshots to the draft, once the run has ended.
func (j Job) Draw(ctx context.Context) error {
	count := int64(j.Snapshots + min(j.Unsafe, j.Episodes.Count))
	if count == 0 {
		return nil
	}
	focus := recording.Focus{At: j.Episodes.Times[:min(len(j.Episodes.Times), j.Unsafe)]}
	focus.Progress = func(done, total int64) { progress.Report(ctx, "reading the recording", done, total) }
	recorded, err := recording.Load(ctx, j.Draft.Path(recording.FileName), focus)
	if err != nil {
		if ctx.Err() == nil {
			// Such as a recording too large to read back: no reason to lose the results.
			j.Sim.Warnf("no snapshots: %v", err)
		}
		return ctx.Err()
	}
	options := viz.Options{Warn: func(message string) { j.Sim.Warnf("in the snapshots, %s", message) }}
	var drawn int64
	progress.Report(ctx, "drawing snapshots", 0, count)
	return options.Snapshots(recorded, j.Snapshots, j.Unsafe, func(name string, png []byte) error {
		drawn++
		progress.Report(ctx, "drawing snapshots", drawn, count)
		return cmp.Or(ctx.Err(), j.Draft.Write(name, png))
	})
}
