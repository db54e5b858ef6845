package viz

import (
	"io"

	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/replay"
)

// HTML writes a replay page, which needs no other file. It holds the time from Options.From to Options.To, and
// opens at the instant and place that the options pick. Options that cannot be met are an *input.Error.
func HTML(w io.Writer, r *recording.Recording, options Options) error {
	f, err := options.figure(r, canvas.Still)
	if err != nil {
		return err
	}
	moments, err := options.moments(f, 1)
	if err != nil {
		return err
	}
	from, to, err := options.period(f.Story, f.Start())
	if err != nil {
		return err
	}
	opening := replay.Opening{From: from, To: f.SampleAt(to), At: min(max(moments[0].At, from), to)}
	opening.Home, opening.Ring = f.Home(moments[0])
	if f.Follow != nil {
		opening.Follow = f.Follow.ID
	}
	return replay.Write(w, f.Story, opening)
}
