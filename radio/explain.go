package radio

import (
	"fmt"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkbudget"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
)

// Explain returns the budget of the link between two vehicles of the scene, both ways, as `vanemu explain` prints it.
func (s *Survey) Explain(from, to *emu.Vehicle) emu.Findings {
	there, shadowing := s.oneWay(from, to)
	back, _ := s.oneWay(to, from)
	e := linkbudget.Explanation{Direction: there, Shadowing: shadowing, Reverse: back}
	return emu.Findings{Values: e, Lines: append(append(table(&e), reasons(&e.Direction)...), reasons(&e.Reverse)...)}
}

func (s *Survey) oneWay(from, to *emu.Vehicle) (linkbudget.Direction, float64) {
	tx, rx := s.channel.Budget.Antenna(from), s.channel.Budget.Antenna(to)
	pathLoss := s.pathLoss(from.Position, tx, to.Position, rx.Height)
	s.field.From(from, tx.Height, math.Inf(1))
	account := s.field.Explain(to.Slot, rx.Height, pathLoss)

	w := linkbudget.Direction{
		From: from.Name, To: to.Name, Distance: math.Hypot(from.Position.Dist(to.Position), tx.Height-rx.Height),
		TxHeight: tx.Height, RxHeight: rx.Height, TxPower: tx.PowerDBm,
		RxPower:     tx.PowerDBm - pathLoss - account.Buildings - account.Vehicles,
		Sight:       [...]string{obstacles.Clear: "los", obstacles.BehindVehicle: "nlos_vehicle", obstacles.BehindBuilding: "nlos_building"}[account.Sight],
		Path:        "direct",
		Direct:      linkbudget.DirectPath{Loss: pathLoss + account.DirectBuildings + account.DirectVehicles, Walls: account.Walls, Inside: account.MetresInside, Vehicles: []linkbudget.Blocker{}},
		Sensitivity: s.SensitivityDBm(),
	}
	w.Loss.PathLoss, w.Loss.Buildings, w.Loss.Vehicles = pathLoss, account.Buildings, account.Vehicles
	w.Margin = w.RxPower - s.SensitivityDBm()
	for _, edge := range account.Edges {
		w.Direct.Vehicles = append(w.Direct.Vehicles, linkbudget.Blocker{ID: edge.Vehicle.Name, At: edge.At, Height: edge.Vehicle.Height, Major: edge.Major})
	}
	if c := account.Corner; c != nil {
		w.Corner = &linkbudget.CornerPath{Loss: pathLoss + account.CornerExcess, Junction: c.Junction, Via: c.Centre, TxDistance: c.TxDistance, RxDistance: c.RxDistance, TxToWall: c.TxToWall, RxStreet: c.RxStreet}
		if w.Corner.Loss < w.Direct.Loss {
			w.Path = "corner"
		}
	}
	return w, account.Shadowing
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
		row("margin", there.Margin, back.Margin, fmt.Sprintf("dB over the sensitivity of %.1f dBm", e.Sensitivity)),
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
			how = "bends over"
		}
		lines = append(lines, fmt.Sprintf("    %s %s, %.2f m high, %.1f m from %s", how, edge.ID, edge.Height, edge.At, w.From))
	}
	if c := w.Corner; c != nil {
		lines = append(lines,
			fmt.Sprintf("  corner: %.2f dB, %.1f m to the centre of %q and %.1f m on", c.Loss, c.TxDistance, c.Junction, c.RxDistance),
			fmt.Sprintf("    %s is %.1f m from the wall, and the street of %s is %.1f m wide", w.From, c.TxToWall, w.To, c.RxStreet))
	}
	return lines
}
