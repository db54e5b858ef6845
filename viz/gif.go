package viz

import (
	"cmp"
	"context"
	"image"
	"io"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/animation"
)

// GIF writes an animation from Options.From to Options.To or, without them, of the time round the instant that
// the options pick. Options that cannot be met are an *input.Error.
func GIF(ctx context.Context, w io.Writer, r *recording.Recording, options Options) error {
	const usualFrames, framesAtMost, leastSpeed, mostSpeed = 150, 300, 0.01, 10_000
	if options.Speed != 0 && !(options.Speed >= leastSpeed && options.Speed <= mostSpeed) {
		return badOption("the speed must be from %g to %d times, not %g", leastSpeed, mostSpeed, options.Speed)
	}
	f, err := options.figure(r, canvas.Movie)
	if err != nil {
		return err
	}
	moments, err := options.moments(f, 1)
	if err != nil {
		return err
	}
	// Where nothing moves, each frame needs reading.
	spacing := f.Spacing()
	length, delay, frames := 60*spacing, 400*time.Millisecond, usualFrames
	if f.Moving {
		length, delay = max(length, 30*time.Second), 100*time.Millisecond
	}
	if options.From != nil || options.To != nil {
		frames = framesAtMost
	}
	from, to, err := options.window(f, moments[0].At, length)
	if err != nil {
		return err
	}
	step := ((to-from-1)/spacing/emu.Time(frames) + 1) * spacing
	var times []emu.Time
	for t := from; t <= to; t += step {
		times = append(times, f.SampleAt(t))
	}
	// Each frame is drafted for the legend and then drawn, and a few are drawn twice, for the palette.
	const drawingCost = 4
	var done int64
	total := int64(len(times) + drawingCost*(len(times)+min(len(times), animation.PaletteSamples)))
	advance := func(by int64) error {
		if done += by; options.Progress != nil {
			options.Progress(done, total)
		}
		return ctx.Err()
	}
	draw, err := f.Animation(times, moments[0], func() error { return advance(1) })
	if err != nil {
		return err
	}
	warn := firstOnly(options.Warn)
	return animation.Write(w, len(times), cmp.Or(scaled(step, options.Speed), delay), func(i int) (*image.RGBA, error) {
		picture, err := draw(times[i])
		if err := cmp.Or(err, advance(drawingCost)); err != nil {
			return nil, err
		}
		picture.WarnOfBoxes("gif", warn)
		return picture.Image(), nil
	})
}

// firstOnly keeps a series of pictures from repeating a warning.
func firstOnly(warn func(string)) func(string) {
	return func(message string) {
		if warn != nil {
			warn(message)
			warn = nil
		}
	}
}

func scaled(step emu.Time, speed float64) time.Duration {
	if speed == 0 {
		return 0
	}
	return emu.Seconds(min(step.Seconds()/speed, 600))
}
