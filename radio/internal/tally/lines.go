package tally

import (
	"fmt"
	"math"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/words"
)

// lines returns the readable summary.
func (t *Tally) lines(v *values, fates [fateCount]int64) []string {
	switch {
	case v.Sent == 0:
		return append([]string{"no frames sent"}, t.macLines()...)
	case v.Offered == 0:
		return append([]string{words.Count(v.Sent, "frame") + " sent, with no node to receive them"}, t.macLines()...)
	}
	lines := []string{fmt.Sprintf("%d frames sent; %d of %d receptions delivered (%s)", v.Sent, v.Delivered, v.Offered, words.Percent(*v.DeliveryRatio, 1))}
	var causes []string
	for fate := emu.LostRange; int(fate) < fateCount; fate++ {
		if fates[fate] > 0 {
			causes = append(causes, strings.ReplaceAll(fate.String(), "_", " ")+" "+words.Percent(float64(fates[fate])/float64(v.Offered), 1))
		}
	}
	if causes != nil {
		lines = append(lines, "lost: "+strings.Join(causes, ", "))
	}
	if v.BusyRatio != nil {
		lines = append(lines, loadLine(v))
	}
	lines = append(append(lines, t.macLines()...), t.broadcastLines(v)...)
	return append(lines, t.oneWayLines(&v.Asymmetry)...)
}

func loadLine(v *values) string {
	line := "channel busy " + words.Percent(*v.BusyRatio, 1)
	if v.CBR != nil {
		line += " (CBR " + words.Percent(*v.CBR, 1) + ")"
	}
	if l := v.Latency; l.Mean != nil {
		line += fmt.Sprintf("; latency %.2f ms on average, %.2f ms at most", 1000**l.Mean, 1000**l.Max)
	}
	return line
}

func (t *Tally) macLines() (lines []string) {
	if t.MAC == nil {
		return nil
	}
	if d := t.MAC.Drops; d.Full+d.Expired > 0 {
		lines = append(lines, fmt.Sprintf("queues dropped %d messages when full, and %d when too old", d.Full, d.Expired))
	}
	if u := t.MAC.Unicast; u.Acknowledged+u.Failed > 0 {
		lines = append(lines, fmt.Sprintf("unicast: %d acknowledged, %d failed, %d retries", u.Acknowledged, u.Failed, u.Retries))
	}
	return append(lines, t.MAC.Lines...)
}

func (t *Tally) broadcastLines(v *values) (lines []string) {
	within := ""
	if !math.IsInf(float64(t.IntendedRange), 1) {
		within = fmt.Sprintf(" within %g m", t.IntendedRange)
	}
	if m := v.Timeliness; m.MeanIRT != nil && m.MeanAoI != nil {
		line := fmt.Sprintf("neighbours%s: heard every %.3g s, age of information %.3g s, awareness %s", within, *m.MeanIRT, *m.MeanAoI, words.Percent(*m.Awareness, 1))
		if m.SampledOneIn > 1 {
			line += fmt.Sprintf(" (from 1 broadcast in %d)", m.SampledOneIn)
		}
		lines = append(lines, line)
	}
	if some := v.Asymmetry.ReachedSome; some != nil {
		lines = append(lines, fmt.Sprintf("partial broadcasts (the papers' asymmetric loss): %s of broadcasts reached some nodes%s but not all", words.Percent(*some, 1), within))
	}
	return lines
}

func (t *Tally) oneWayLines(a *asymmetryValues) (lines []string) {
	switch {
	case a.Pairs == nil && t.links.limit > 0:
		lines = append(lines, fmt.Sprintf("no statistics for each link with over %d nodes at once (radio.links.max_nodes)", t.links.limit))
	case a.Pairs != nil && *a.Pairs > 0:
		lines = append(lines, fmt.Sprintf("one-way links: %d of %d pairs differ by direction more than chance explains", *a.AsymmetricPairs, *a.Pairs))
	}
	if len(a.Widest) > 0 {
		var causes []string
		for _, cause := range linkstats.Causes {
			if count := *a.ByCause[cause]; count > 0 {
				causes = append(causes, fmt.Sprintf("%d from %s", count, cause.Label()))
			}
		}
		w := a.Widest[0]
		lines = append(lines, "  "+strings.Join(causes, ", "),
			fmt.Sprintf("  most of all %s to %s: %s delivered, and %s the other way", w.From, w.To, words.Percent(w.Ratio, 1), words.Percent(w.Reverse, 1)))
	}
	if a.Reciprocal != nil && !*a.Reciprocal {
		lines = append(lines, "not reciprocal: "+strings.Join(t.MAC.NonReciprocal, ", ")+"; a difference by direction may come from the model, and not from the world")
	}
	if evictions := t.links.evictions; evictions > 0 {
		lines = append(lines, fmt.Sprintf("of the first %s to leave, the table of links keeps only the one-way pairs (radio.links.max_nodes)", words.Count(evictions, "node")))
	}
	return lines
}
