package scenarios

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
)

type pictureSettings struct {
	Record    bool      `key:"record" doc:"Whether a run folder gets a recording. Snapshots, and the render command, draw from it."`
	Every     *emu.Time `key:"every" min:"1ms" max:"8760h" default:"100ms, or longer in a long or crowded run" doc:"Time between two samples of the recording."`
	Frames    string    `key:"frames" oneof:"sampled all none" doc:"Which frames' fates the recording keeps. A sample is about a million fates, spread over time and senders."`
	Snapshots int       `key:"snapshots" min:"0" max:"1000" doc:"Number of snapshots: the most telling instant of each of so many parts of the run."`
	Unsafe    int       `key:"unsafe_snapshots" min:"0" max:"10000" doc:"The most unsafe episodes, from the first on, that get a snapshot of their own."`
}

func defaultPictures() pictureSettings {
	return pictureSettings{Record: true, Frames: string(recording.SampledFrames), Snapshots: 3, Unsafe: 10}
}

func recordPictures(r *run) (func(context.Context, *Result) error, error) {
	settings := r.doc.Pictures
	if !settings.Record {
		return nil, nil
	}
	file, err := os.Create(r.draft.Path(recording.FileName))
	if err != nil {
		return nil, err
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	recorder := recording.Recorder{To: buffer, Scenario: r.scenario.name, Frames: recording.Frames(settings.Frames), Episodes: settings.Unsafe}
	if settings.Every != nil {
		recorder.Every = *settings.Every
	}
	err = recorder.Start(r.sim)
	r.sim.OnEnd(func() { r.sim.Fail(errors.Join(buffer.Flush(), file.Close())) })
	r.sim.Publish("pictures", r.undrawnEpisodes)
	return r.drawSnapshots, err
}

// undrawnEpisodes adds a line to the readable summary if not every unsafe episode gets a snapshot.
func (r *run) undrawnEpisodes() emu.Findings {
	drawn, count := r.doc.Pictures.Unsafe, r.episodes.Count
	if drawn == 0 || count <= drawn {
		return emu.Findings{}
	}
	return emu.Findings{Lines: []string{fmt.Sprintf("the first %d of %d unsafe episodes have a snapshot (pictures.unsafe_snapshots)", drawn, count)}}
}

func (r *run) drawSnapshots(ctx context.Context, _ *Result) error {
	settings := r.doc.Pictures
	count := int64(settings.Snapshots + min(settings.Unsafe, r.episodes.Count))
	if count == 0 {
		return nil
	}
	focus := recording.Focus{At: r.episodes.times[:min(len(r.episodes.times), settings.Unsafe)]}
	stage := r.options.Stage
	if stage == nil {
		stage = func(string, int64, int64) {}
	}
	focus.Progress = func(done, total int64) { stage("reading the recording", done, total) }
	recorded, err := recording.Load(ctx, r.draft.Path(recording.FileName), focus)
	if err != nil {
		if ctx.Err() == nil {
			// Such as a recording too large to read back: no reason to lose the results.
			r.sim.Warnf("no snapshots: %v", err)
		}
		return ctx.Err()
	}
	options := viz.Options{Warn: func(message string) { r.sim.Warnf("in the snapshots, %s", message) }}
	var drawn int64
	stage("drawing snapshots", 0, count)
	return options.Snapshots(recorded, settings.Snapshots, settings.Unsafe, func(name string, png []byte) error {
		drawn++
		stage("drawing snapshots", drawn, count)
		return cmp.Or(ctx.Err(), r.draft.Write(name, png))
	})
}
