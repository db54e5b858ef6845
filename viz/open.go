package viz

import (
	"context"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// Open reads what some options need of the recording in a run folder or a file, within bounded memory however
// large it is. See [recording.Load].
func Open(ctx context.Context, path string, options Options) (*recording.Recording, error) {
	focus := recording.Focus{At: options.At, From: options.From, To: options.To, Sender: options.Broadcast, Progress: options.Progress}
	r, err := recording.Load(ctx, path, focus)
	if err != nil || !r.Thinned || options.Event == "" {
		return r, err
	}
	// Only now is the event's time known.
	event, err := (&story.Story{Recording: r}).FindEvent(options.Event)
	if err != nil {
		return nil, err
	}
	focus.At = append([]emu.Time{event.At}, options.At...)
	return recording.Load(ctx, path, focus)
}
