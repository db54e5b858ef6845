package radio

import (
	"fmt"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkbudget"
	"github.com/vanemu/vanemu/internal/words"
)

// Explain returns the budget of the link between two vehicles of the scene, both ways, as `vanemu explain` prints it.
func (s *Survey) Explain(from, to *emu.Vehicle) emu.Findings {
	there, shadowing := s.oneWay(from, to)
	back, _ := s.oneWay(to, from)
	e := linkbudget.Explanation{Direction: there, Shadowing: shadowing, Reverse: back}
	lines := append(table(&e), reasons(&there)...)
	if math.Abs(there.RxPower-there.TxPower-(back.RxPower-back.TxPower)) > 0.01 {
		lines = append(append(lines, reasons(&back)...), "", "The two directions lose differently, which comes from the chosen models: a real channel is reciprocal.")
	}
	return emu.Findings{Values: e, Lines: lines}
}

func (s *Survey) oneWay(from, to *emu.Vehicle) (linkbudget.Direction, float64) {
	d, shadowing := s.probe.Explain(from, to)
	rx := s.channel.Radio(to)
	d.Sensitivity, d.CarrierSense = s.channel.HalfwayDBm(rx), s.channel.CarrierSenseDBm(rx)
	d.Margin = d.RxPower - d.Sensitivity
	return d, shadowing
}

func heading(w *linkbudget.Direction) string { return w.From + " → " + w.To }

func table(e *linkbudget.Explanation) []string {
	there, back := &e.Direction, &e.Reverse
	width := max(9, len([]rune(heading(there)))+2)
	row := func(label string, a, b float64, unit string) string {
		return fmt.Sprintf("%-15s %*.2f %*.2f  %s", label, width, a, width, b, unit)
	}
	lines := []string{
		fmt.Sprintf("%-15s %*s %*s", "", width, heading(there), width, heading(back)),
		row("distance", there.Distance, back.Distance, "m"),
		row("antenna height", there.TxHeight, back.TxHeight, "m, the sender's"),
		row("power sent", there.TxPower, back.TxPower, "dBm"),
		row("path loss", there.Loss.PathLoss, back.Loss.PathLoss, "dB"),
		row("buildings", there.Loss.Buildings, back.Loss.Buildings, "dB"),
		row("vehicles", there.Loss.Vehicles, back.Loss.Vehicles, "dB"),
		row("power received", there.RxPower, back.RxPower, "dBm, without fading or random shadowing"),
		row("power needed", there.Sensitivity, back.Sensitivity, "dBm, for half of all 300-byte messages"),
		row("margin", there.Margin, back.Margin, "dB"),
	}
	if there.TxGain != 0 || there.RxGain != 0 {
		lines = slices.Insert(lines, 4, row("antenna gains", there.TxGain+there.RxGain, back.TxGain+back.RxGain, "dBi, both ends"))
	}
	if e.Shadowing != 0 {
		lines = append(lines, row("with shadowing", there.Margin-e.Shadowing, back.Margin-e.Shadowing, "dB of margin at these places, with this seed"))
	}
	return lines
}

func reasons(w *linkbudget.Direction) []string {
	sight := map[string]string{"los": "has a line of sight", "nlos_vehicle": "is behind a vehicle", "nlos_building": "is behind a building"}[w.Sight]
	if w.Corner != nil {
		sight += "; the " + w.Path + " path is the better"
	}
	direct := fmt.Sprintf("  direct: %.2f dB", w.Direct.Loss)
	if w.Direct.Inside > 0 {
		direct += fmt.Sprintf(", through %d %s and %.1f m indoors", w.Direct.Walls, words.Plural(w.Direct.Walls, "wall"), w.Direct.Inside)
	}
	lines := []string{"", heading(w) + " " + sight, direct}
	for _, edge := range w.Direct.Vehicles {
		how := "just clears"
		if edge.Major {
			how = "bends past"
		}
		lines = append(lines, fmt.Sprintf("    %s %s, %.2f m high, %.1f m from %s", how, edge.ID, edge.Height, edge.At, w.From))
	}
	if c := w.Corner; c != nil {
		lines = append(lines,
			fmt.Sprintf("  corner: %.2f dB, %.1f m to the centre of %q and %.1f m on", c.Loss, c.TxDistance, c.Junction, c.RxDistance),
			fmt.Sprintf("    %s is %.1f m from the wall, and the street of %s is %.1f m wide", w.From, c.TxToWall, w.To, c.RxStreet))
		for _, way := range c.BeyondFit {
			lines = append(lines, "    beyond the fit: "+way)
		}
	}
	return lines
}
