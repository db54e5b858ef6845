package intersection

import (
	"fmt"
	"math"

	"github.com/vanemu/vanemu/emu"
)

// flowResults are the results that each leg has too.
type flowResults struct {
	Entered    int      `json:"entered"`
	Passed     int      `json:"passed"`
	Outside    int      `json:"waiting_to_enter"`
	Throughput float64  `json:"throughput_vph"`
	Trips      int      `json:"trips"`
	Unfinished int      `json:"unfinished"`
	MeanDelay  *float64 `json:"mean_delay_s"`
	P95Delay   *float64 `json:"p95_delay_s"`
	MaxDelay   *float64 `json:"max_delay_s"`
	MaxWait    *float64 `json:"max_wait_s"`
	Stops      *float64 `json:"stops_per_vehicle"`
}

type results struct {
	Control emu.Control `json:"control"`
	flowResults
	Conflicts     int                    `json:"conflicts"`
	LeastGap      *float64               `json:"min_post_encroachment_s"`
	ForcedYields  int                    `json:"forced_yields"`
	AbortedStarts int                    `json:"aborted_starts"`
	GreenStarts   int                    `json:"stop_starts_against_green"`
	ByLeg         map[string]flowResults `json:"by_leg"`
}

func (t *tally) results(measured emu.Time) flowResults {
	r := flowResults{
		Entered: t.entered, Passed: t.passed, Outside: t.outside, Throughput: float64(t.passed) / measured.Hours(),
		Trips: t.counted, Unfinished: t.unfinished,
		MeanDelay: emu.Ratio(t.delay, float64(t.counted)), Stops: emu.Ratio(t.stops, t.counted),
	}
	if t.counted > 0 {
		r.P95Delay, r.MaxDelay = new(t.percentile(0.95)), new(t.maxDelay)
	}
	if t.arrived > 0 {
		r.MaxWait = new(t.mostWait)
	}
	return r
}

func (j *junction) findings() emu.Findings {
	j.countUnfinished()
	measured := j.sim.Duration - j.sim.Warmup
	r := results{
		Control: j.control, flowResults: j.measures.all.results(measured),
		Conflicts: j.conflicts.count, ByLeg: map[string]flowResults{},
		ForcedYields: j.encounters.forcedYields, AbortedStarts: j.encounters.abortedStarts, GreenStarts: j.encounters.greenStarts,
	}
	if !math.IsInf(j.conflicts.leastGap, 1) {
		r.LeastGap = new(j.conflicts.leastGap)
	}
	table := emu.Table{Name: "traffic_by_leg", Columns: []string{
		"leg", "entered", "passed", "waiting_to_enter", "throughput_vph", "trips", "unfinished",
		"mean_delay_s", "p95_delay_s", "max_delay_s", "max_wait_s", "stops_per_vehicle",
	}}
	for leg, src := range j.sources {
		l := j.measures.legs[leg].results(measured)
		r.ByLeg[src.road.Name] = l
		table.Rows = append(table.Rows, []any{
			src.road.Name, l.Entered, l.Passed, l.Outside, l.Throughput, l.Trips, l.Unfinished,
			l.MeanDelay, l.P95Delay, l.MaxDelay, l.MaxWait, l.Stops,
		})
	}
	return emu.Findings{Values: r, Lines: j.lines(r), Tables: []emu.Table{table}}
}

func (j *junction) lines(r results) []string {
	control := string(j.control)
	if j.unguided {
		control = "all-way stop, for want of [protocols.vtl]"
	}
	if fixed, ok := j.signal.(fixedSignal); ok && j.control == webster {
		control += fmt.Sprintf(" (greens of %g s and %g s)", fixed.greens[0].Seconds(), fixed.greens[1].Seconds())
	}
	lines := []string{fmt.Sprintf("%s: %d entered, %d passed (%.0f an hour)", control, r.Entered, r.Passed, r.Throughput)}
	if r.Outside > 0 {
		lines = append(lines, fmt.Sprintf("the queues reach back to the entry: %d still wait to enter", r.Outside))
	}
	if r.Trips > 0 {
		lines = append(lines, fmt.Sprintf("delay: mean %.1f s, 95th percentile %.1f s, longest %.1f s; %.2f stops a vehicle",
			*r.MeanDelay, *r.P95Delay, *r.MaxDelay, *r.Stops))
	}
	safety := fmt.Sprintf("conflicts: %d", r.Conflicts)
	if r.LeastGap != nil {
		safety += fmt.Sprintf("; least post-encroachment time %.1f s", *r.LeastGap)
	}
	lines = append(lines, safety)
	if r.ForcedYields+r.AbortedStarts+r.GreenStarts > 0 {
		lines = append(lines, fmt.Sprintf("forced yields: %d; aborted starts: %d; starts from a stop sign against a green: %d",
			r.ForcedYields, r.AbortedStarts, r.GreenStarts))
	}
	return lines
}
