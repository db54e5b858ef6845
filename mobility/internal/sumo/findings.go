package sumo

import (
	"fmt"
	"math"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/junctionstats"
	"github.com/vanemu/vanemu/internal/words"
)

type results struct {
	Control         string   `json:"control"`
	Version         string   `json:"sumo_version"`
	Junctions       int      `json:"junctions"`
	Entered         int      `json:"entered"`
	Arrived         int      `json:"arrived"`
	BicyclesArrived int      `json:"bicycles_arrived"`
	Unfinished      int      `json:"unfinished"`
	Waiting         int      `json:"waiting_to_enter"`
	Throughput      float64  `json:"throughput_vph"`
	TimeLoss        *float64 `json:"mean_time_loss_s"`
	TravelTime      *float64 `json:"mean_travel_time_s"`
	Delay           *float64 `json:"mean_delay_s"`
	Stops           *float64 `json:"stops_per_vehicle"`
	CO2             float64  `json:"co2_kg"`
	CO2PerKm        *float64 `json:"co2_g_per_km"`
	Teleports       int      `json:"teleports"`
	Collisions      int      `json:"collisions"`
	Conflicts       *int     `json:"conflicts"`
	LeastGap        *float64 `json:"min_post_encroachment_s"`
	ForcedYields    *int     `json:"forced_yields"`

	byJunction junctionstats.Report
}

// JunctionStats implements junctionstats.Reporter.
func (r results) JunctionStats() junctionstats.Report { return r.byJunction }

func (c *coupling) results() results {
	m, t := c.measures, c.measures.trips
	r := results{
		Control: c.Control, Version: strings.TrimPrefix(c.server.Version, "SUMO "),
		Entered: t.entered, Arrived: t.arrived, BicyclesArrived: t.bicyclesArrived, Unfinished: t.unfinished, Waiting: t.waiting,
		Throughput: float64(t.outflow) / (c.sim.Duration - c.sim.Warmup).Hours(),
		TimeLoss:   emu.Ratio(t.timeLoss, float64(t.arrived)), TravelTime: emu.Ratio(t.travelTime, float64(t.arrived)),
		Delay: emu.Ratio(t.delay, float64(t.due)), Stops: emu.Ratio(t.stops, float64(t.begun)),
		CO2: t.co2Milligrams / 1e6, CO2PerKm: emu.Ratio(t.co2Milligrams, t.metres),
		Teleports: m.total.teleports, Collisions: m.total.collisions,
	}
	r.byJunction = junctionstats.Report{Control: c.Control, CollisionsElsewhere: m.collisionsElsewhere}
	for i, crossing := range c.crossings {
		if crossing.Skipped == "" {
			r.Junctions++
		}
		at := m.junctions[i]
		r.byJunction.Junctions = append(r.byJunction.Junctions, junctionstats.Junction{
			Centre: crossing.Centre, Delay: at.meanDelay(), OwnControl: c.controlAt(crossing) != c.control(), Conflicts: at.conflicts, Collisions: at.collisions,
		})
	}
	if r.Junctions > 0 && c.seesConflicts() {
		r.Conflicts = &m.total.conflicts
	}
	if !math.IsInf(m.least, 1) {
		r.LeastGap = &m.least
	}
	if c.NeedsLights() {
		r.ForcedYields = &m.total.forcedYields
	}
	return r
}

func (c *coupling) seesConflicts() bool {
	return c.network.HasInternalLanes && !c.config.Flag("mesosim")
}

func (c *coupling) findings() emu.Findings {
	if c.measures == nil {
		return emu.Findings{}
	}
	r := c.results()
	findings := emu.Findings{Values: r, Lines: c.lines(r)}
	if len(c.crossings) > 0 {
		findings.Tables = []emu.Table{c.junctionTable()}
	}
	if warnings := c.measures.warnings; warnings != "" {
		findings.Texts = []emu.Text{{Name: "sumo-warnings", Content: warnings}}
	}
	return findings
}

func (c *coupling) junctionTable() emu.Table {
	table := emu.Table{Name: "traffic_junctions", Columns: []string{
		"junction", "x_m", "y_m", "control", "vehicles", "mean_delay_s", "conflicts", "collisions", "forced_yields", "sumo_junctions", "keeps_own_control_because",
	}}
	for i, crossing := range c.crossings {
		t := c.measures.junctions[i]
		var conflicts, forcedYields any
		if crossing.Skipped == "" && c.seesConflicts() {
			conflicts = t.conflicts
		}
		if crossing.Skipped == "" && c.NeedsLights() {
			forcedYields = t.forcedYields
		}
		ids := make([]string, len(crossing.Nodes))
		for k, node := range crossing.Nodes {
			ids[k] = node.ID
		}
		table.Rows = append(table.Rows, []any{
			crossing.Name, crossing.Centre.X, crossing.Centre.Y, string(c.controlAt(crossing)), t.vehicles, t.meanDelay(),
			conflicts, t.collisions, forcedYields, strings.Join(ids, " "), crossing.Skipped,
		})
	}
	return table
}

func (c *coupling) lines(r results) []string {
	control := c.Control
	if c.control() == ownControl {
		control = "the network's own control"
	}
	lines := []string{fmt.Sprintf("%s at %s: %d entered, %d arrived (%.0f an hour)", control, words.Count(r.Junctions, "junction"), r.Entered, r.Arrived, r.Throughput)}
	if r.BicyclesArrived > 0 {
		lines[0] += fmt.Sprintf(", and %s, which the means leave out", words.Count(r.BicyclesArrived, "bicycle"))
	}
	if r.Arrived > 0 {
		lines = append(lines, fmt.Sprintf("of the arrived: mean time loss %.1f s, in a travel time of %.1f s", *r.TimeLoss, *r.TravelTime))
	}
	if r.Delay != nil && r.Unfinished+r.Waiting > 0 {
		lines = append(lines, fmt.Sprintf("%d still on the road and %d waiting to enter; with them the mean delay so far is %.1f s", r.Unfinished, r.Waiting, *r.Delay))
	} else if r.Delay != nil {
		lines = append(lines, fmt.Sprintf("with the wait to enter, the mean delay is %.1f s", *r.Delay))
	}
	if r.CO2PerKm != nil {
		lines = append(lines, fmt.Sprintf("%.2f stops a vehicle; CO2 %.1f kg, %.0f g a km", *r.Stops, r.CO2, *r.CO2PerKm))
	}
	safety := fmt.Sprintf("%s, %s", words.Count(r.Teleports, "teleport"), words.Count(r.Collisions, "collision"))
	if r.Conflicts != nil {
		safety += ", " + words.Count(*r.Conflicts, "conflict")
	}
	if r.LeastGap != nil {
		safety += fmt.Sprintf("; least post-encroachment time %.1f s", *r.LeastGap)
	}
	lines = append(lines, safety)
	// The virtual light's own summary lists those that it does not run.
	if kept := len(c.crossings) - r.Junctions; kept > 0 && c.control() != ownControl && !c.NeedsLights() {
		lines = append(lines, fmt.Sprintf("%s left as in the network; traffic_junctions.csv says why", words.Count(kept, "more junction")))
	}
	if count := strings.Count(c.measures.warnings, "Warning: "); count > 0 {
		lines = append(lines, fmt.Sprintf("SUMO gave %s, which the run folder has in sumo-warnings.txt", words.Count(count, "warning")))
	}
	return lines
}
