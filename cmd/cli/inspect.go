package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/internal/tracemap"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/traces"
)

func inspectCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Say what a trace or map holds and what was skipped, and draw it",
		Long: "inspect reads a trace, its maps, or a scenario that names them, exactly as a run would.\n" +
			"Files are recognised by content. The keys of [mobility] and [map] say how to read them.",
		Example: "  vanemu inspect city.fcd.xml.gz --at 310s\n" +
			"  vanemu inspect city.fcd.xml.gz city.net.xml buildings.osm --out city.png\n" +
			"  vanemu inspect drive.csv --set mobility.columns.x=East --set mobility.time_unit=ms",
		Args: cobra.MinimumNArgs(1),
	}
	out := takeJSON(command)
	var at timeFlag
	var settings []string
	var picturePath string
	command.Flags().Var(&at, "at", "list the positions at this `TIME` of the trace's own clock")
	command.Flags().StringArrayVar(&settings, "set", nil, "change a scenario key, as `KEY=VALUE`; repeatable")
	command.Flags().StringVar(&picturePath, "out", "", "draw the trace on the map in a PNG, SVG or PDF `FILE`")
	command.RunE = func(cmd *cobra.Command, args []string) error {
		if picturePath != "" && !canvas.CanWrite(picturePath) {
			return input.Errorf("--out "+picturePath, 0, "the picture's name must end in .png, .svg or .pdf")
		}
		// The reading writes nothing that would have to be removed, so an interrupt may abandon it.
		ctx, bar := cmd.Context(), newProgressBar(cmd, "reading")
		scenario, err := await(ctx, bar, func() (*scenarios.Scenario, error) { return scenarios.LoadFiles(args, settings...) })
		if err != nil {
			return err
		}
		var when *emu.Time
		subtitle := "The whole trace"
		if at.given {
			when, subtitle = &at.value, fmt.Sprintf("The whole trace, and the vehicles at %.10g s of its clock", at.value.Seconds())
		}
		report, err := await(ctx, bar, func() (*traces.Report, error) {
			return scenario.InspectContext(progress.With(ctx, bar.stage), when)
		})
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		for _, warning := range report.Warnings {
			out.warn(warning)
		}
		if len(report.Paths) == 0 {
			subtitle = "The map"
		}
		if picturePath != "" {
			picture := tracemap.Picture{Title: scenario.Name(), Subtitle: subtitle, Map: report.Map, Paths: report.Paths, Places: report.Places, Warn: out.warn}
			if err := writeTraceMap(ctx, bar, picturePath, picture); err != nil {
				return err
			}
		}
		return out.print(report)
	}
	return command
}

func writeTraceMap(ctx context.Context, bar *progressBar, path string, picture tracemap.Picture) error {
	bar.stage("drawing", 0, 0)
	picture.Warn = bar.above(picture.Warn)
	drawn, err := await(ctx, bar, func() ([]byte, error) {
		var drawn bytes.Buffer
		err := picture.Write(&drawn, canvas.FormatOf(path))
		return drawn.Bytes(), err
	})
	if err != nil {
		return err
	}
	return output.WriteFile(path, drawn)
}
