package cli

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
)

type pictureWriter func(context.Context, io.Writer, *recording.Recording, viz.Options) error

// A pictureKind is what one file extension gives.
type pictureKind struct {
	write pictureWriter
	// idle lists the flags that would have no effect.
	idle []string
}

var pictureKinds = map[string]pictureKind{
	".png":  {inOneGo(viz.PNG), []string{"speed"}},
	".svg":  {inOneGo(viz.SVG), []string{"speed"}},
	".pdf":  {inOneGo(viz.PDF), []string{"speed"}},
	".html": {inOneGo(viz.HTML), []string{"sheet", "chart", "belief", "broadcast", "hide", "only", "size", "dpi", "speed", "layout"}},
	".gif":  {viz.GIF, []string{"sheet", "chart"}},
}

// inOneGo is for pictures that take no context. await stops waiting for those.
func inOneGo(write func(io.Writer, *recording.Recording, viz.Options) error) pictureWriter {
	return func(_ context.Context, w io.Writer, r *recording.Recording, o viz.Options) error {
		return write(w, r, o)
	}
}

type rendered struct {
	File     string `json:"file"`
	CutShort bool   `json:"cut_short"`
}

func (r rendered) String() string { return "Wrote " + r.File + "\n" }

func renderCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "render DIR --out FILE",
		Short: "Draw a still, a chart, an animation or a replay page from a finished run",
		Long: "render draws from the recording in a run folder, without running the scenario again. FILE's extension\n" +
			"says what: .png, .svg or .pdf for a still, a contact sheet or a chart, .gif for an animation, .html for a\n" +
			"replay page. With no other flag it picks a telling instant and frames it.",
		Example: "  vanemu render out/vtl-intersection --at 40s --out still.png\n" +
			"  vanemu render out/vtl-intersection --event election --size 85mm --out figure.pdf\n" +
			"  vanemu render out/vtl-intersection --chart leaders --out leaders.png\n" +
			"  vanemu render out/city --chart one-way-links --out one-way.svg\n" +
			"  vanemu render out/vtl-intersection --from 20s --to 50s --out clip.gif\n" +
			"  vanemu render out/vtl-intersection --out replay.html",
		Args: oneArgument("a run folder, as `vanemu run` writes it"),
	}
	flags, out := takePictureFlags(command), takeJSON(command)
	command.RunE = func(cmd *cobra.Command, args []string) error {
		kind, err := pictureKindOf(cmd, flags.out)
		if err != nil {
			return err
		}
		if flags.Chart == oneWayLinks {
			kind.write = func(_ context.Context, w io.Writer, r *recording.Recording, o viz.Options) error {
				return drawOneWayLinks(w, args[0], r, o, canvas.FormatOf(flags.out))
			}
		}
		options, err := flags.options()
		if err != nil {
			return err
		}
		ctx, bar := cmd.Context(), newProgressBar(cmd, "reading the recording")
		options.Progress, options.Warn = bar.set, bar.above(out.warn)
		recorded, err := await(ctx, bar, func() (*recording.Recording, error) { return viz.Open(ctx, args[0], options) })
		if err != nil {
			return err
		}
		if recorded.CutShort {
			out.warn(fmt.Sprintf("the recording in %s was cut short: it ends at %v of %v", args[0], recorded.Samples[len(recorded.Samples)-1], recorded.Duration))
		}
		if recorded.Thinned && showsThinning(flags.out, options) {
			out.warn("the recording is too large to hold, so this draws on an even selection of its samples or frames; a short period from --from to --to keeps more")
		}
		file, err := output.Create(flags.out)
		if err != nil {
			return err
		}
		defer file.Discard()
		bar.stage("drawing", 0, 0)
		if _, err := await(ctx, bar, func() (struct{}, error) { return struct{}{}, kind.write(ctx, file, recorded, options) }); err != nil {
			return err
		}
		if err := file.Commit(); err != nil {
			return err
		}
		return out.print(rendered{flags.out, recorded.CutShort})
	}
	return command
}

func pictureKindOf(command *cobra.Command, path string) (pictureKind, error) {
	extension := "." + canvas.FormatOf(path)
	kind, known := pictureKinds[extension]
	if !known {
		return kind, input.Errorf("", 0, "--out must name a .png, .svg, .pdf, .gif or .html file, not %q", path)
	}
	if i := slices.IndexFunc(kind.idle, command.Flags().Changed); i >= 0 {
		return kind, input.Errorf("", 0, "--%s does not apply to a %s file", kind.idle[i], extension)
	}
	if err := checkChart(command); err != nil {
		return kind, err
	}
	if at, _ := command.Flags().GetStringArray("at"); !canvas.CanWrite(path) && len(splitTimes(at)) > 1 {
		return kind, input.Errorf("", 0, "several instants make a contact sheet, which is a .png, .svg or .pdf file; for a period, use --from and --to")
	}
	return kind, nil
}

// oneWayLinks is the chart that comes from a run folder's table, and takes only the map from the recording.
const oneWayLinks = "one-way-links"

func checkChart(command *cobra.Command) error {
	switch chart, _ := command.Flags().GetString("chart"); chart {
	case "", "leaders", "space-time":
	case oneWayLinks:
		idle := []string{"at", "event", "hide", "only", "protocol"}
		if i := slices.IndexFunc(idle, command.Flags().Changed); i >= 0 {
			return input.Errorf("", 0, "--%s does not apply to --chart %s", idle[i], chart)
		}
	default:
		return input.Errorf("", 0, "there is no chart %q; there are leaders, space-time and %s", chart, oneWayLinks)
	}
	return nil
}

// showsThinning reports whether a picture may lack what a thinned recording left out. An instant that was asked
// for is always exact.
func showsThinning(path string, o viz.Options) bool {
	oneInstant := canvas.CanWrite(path) && o.Chart == "" && (o.At != nil || o.Event != "")
	return !oneInstant && o.Chart != oneWayLinks
}
