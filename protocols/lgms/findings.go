package lgms

import (
	"fmt"
	"math"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

type counts struct {
	Excused     int64 `json:"excused"`
	Heartbeats  int64 `json:"heartbeats"`
	Joins       int64 `json:"joins"`
	Leaves      int64 `json:"leaves"`
	ViewChanges int64 `json:"view_changes"`

	violations [propertyCount]int64
}

type results struct {
	Accuracy   *float64         `json:"accuracy"`
	Perfect    *float64         `json:"perfect"`
	ViewSize   *float64         `json:"mean_view_size"`
	Range      *float64         `json:"range_m"`
	Near       *float64         `json:"near_m"`
	Violations int64            `json:"violations"`
	Violated   map[string]int64 `json:"violated"`
	counts
}

func (m *monitor) findings() emu.Findings {
	a := &m.accuracy
	r := results{
		Accuracy: emu.Ratio(a.overlap, a.samples), Perfect: emu.Ratio(a.perfect, a.samples), ViewSize: emu.Ratio(a.size, a.samples),
		Violated: map[string]int64{}, counts: m.counts,
	}
	if rangeM := m.rangeM(); !math.IsInf(rangeM, 1) {
		r.Range = &rangeM
	}
	if nearM := m.nearM(); !math.IsInf(nearM, 1) {
		r.Near = &nearM
	}
	var broken []string
	for p := none + 1; p < propertyCount; p++ {
		clause, count := properties[p], m.counts.violations[p]
		r.Violations += count
		r.Violated[strings.ToLower(strings.ReplaceAll(clause.name, " ", "_"))] += count
		if count > 0 {
			broken = append(broken, clause.name+clause.part)
		}
	}
	traffic := fmt.Sprintf("%d heartbeats, %d joins, %d leaves, %d views installed", r.Heartbeats, r.Joins, r.Leaves, r.ViewChanges)
	return emu.Findings{Values: r, Lines: []string{r.accuracyLine(), r.verdict(broken), traffic}}
}

func (r *results) accuracyLine() string {
	if r.Accuracy == nil {
		return "no member's view to measure"
	}
	truth := "all members"
	if r.Near != nil {
		truth = fmt.Sprintf("the members within %.0f m", *r.Near)
	}
	if r.Near != nil && (r.Range == nil || *r.Near < *r.Range) {
		truth += " (near_m), and those heard from further off"
	}
	return fmt.Sprintf("views of %.1f nodes on average, %s accurate against %s", *r.ViewSize, words.Percent(*r.Accuracy, 1), truth)
}

func (r *results) verdict(broken []string) string {
	verdict := "NHS 1-4 and LGMS 1-6 held"
	if r.Violations > 0 {
		verdict = fmt.Sprintf("%d violations, of %s", r.Violations, strings.Join(broken, ", "))
	}
	if r.Excused > 0 {
		verdict += fmt.Sprintf("; %d excused for a heartbeat in flight", r.Excused)
	}
	return verdict
}
