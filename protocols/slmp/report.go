package slmp

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

// quality holds the results that a run and the exact analysis share.
type quality struct {
	Sound         *float64 `json:"sound"`
	Complete      *float64 `json:"complete"`
	Fresh         *float64 `json:"fresh"`
	Perfect       *float64 `json:"perfect"`
	PerfectRounds *float64 `json:"perfect_rounds"`
	ViewSize      *float64 `json:"mean_view_size"`
	FormedInTime  *float64 `json:"formed_in_time"`
}

func (t *tally) quality(topicRounds float64) quality {
	return quality{
		Sound: emu.Ratio(t.sound, t.views), Complete: emu.Ratio(t.complete, t.views), Fresh: emu.Ratio(t.fresh, t.views),
		Perfect: emu.Ratio(t.perfect, t.views), PerfectRounds: emu.Ratio(t.perfect, topicRounds), ViewSize: emu.Ratio(t.size, t.views),
	}
}

func (q quality) criteriaLine() string {
	return fmt.Sprintf("%s perfect: %s sound, %s complete, %s fresh", percent(q.Perfect), percent(q.Sound), percent(q.Complete), percent(q.Fresh))
}

func percent(share *float64) string { return words.Percent(*share, 2) }

type results struct {
	Views int64 `json:"views"`
	quality
	CompleteInRange  *float64 `json:"complete_in_range"`
	PerfectInRange   *float64 `json:"perfect_in_range"`
	Topics           int      `json:"topics"`
	TopicsFormed     int      `json:"topics_formed"`
	FirstPerfectView *float64 `json:"first_perfect_view_s"`
	LateMessages     int64    `json:"late_messages"`
}

func (c *checker) findings() emu.Findings {
	r := results{
		Views: int64(c.views), quality: c.quality(float64(c.topicRounds)), Topics: len(c.topics), LateMessages: c.late,
		CompleteInRange: emu.Ratio(c.completeInRange, c.views), PerfectInRange: emu.Ratio(c.perfectInRange, c.views),
	}
	var rounds int64
	inTime, decided := 0, 0
	for _, topic := range c.topics {
		if topic.formedAfter >= 0 {
			r.TopicsFormed++
			rounds += topic.formedAfter
		}
		// A topic that appeared too late to have had its time counts neither way.
		if allowed := int64(c.FormationRounds); topic.firstRound+allowed <= c.round {
			decided++
			if topic.formedAfter >= 0 && topic.formedAfter <= allowed {
				inTime++
			}
		}
	}
	r.FormedInTime = emu.Ratio(inTime, decided)
	r.FirstPerfectView = emu.Ratio((emu.Time(rounds) * c.Round).Seconds(), float64(r.TopicsFormed))
	c.warnOfSpreadTopics()
	return emu.Findings{Values: r, Lines: c.lines(r)}
}

// warnOfSpreadTopics says what to set when most views cannot be complete, since their topic is wider than a radio reaches.
func (c *checker) warnOfSpreadTopics() {
	if c.Range != nil || c.complete >= c.views/10 || c.completeInRange < 2*c.complete || c.completeInRange == 0 || c.Topic == "junction" {
		return
	}
	advice := "judge by perfect_in_range, and set protocols.slmp.range_m"
	switch {
	case len(c.sim.Map.Junctions) > 1:
		advice = `in a town, set protocols.slmp.topic = "junction", or ` + advice
	case c.Topic == "random":
		advice = `set protocols.slmp.topic = "direction", or ` + advice
	}
	c.sim.Warnf("slmp: the nodes of a topic are too far apart for one view to hold them all, so hardly any is perfect; %s", advice)
}

func (c *checker) lines(r results) []string {
	if r.Views == 0 {
		return []string{"no view was sent"}
	}
	lines := []string{fmt.Sprintf("%d views of %.1f nodes on average", r.Views, *r.ViewSize), r.criteriaLine()}
	if c.completeInRange != c.complete {
		lines = append(lines, fmt.Sprintf("within %.0f m of the leader: %s perfect, %s complete", c.reach, percent(r.PerfectInRange), percent(r.CompleteInRange)))
	}
	if r.FirstPerfectView == nil {
		lines = append(lines, "no topic ever had a perfect view")
	} else {
		lines = append(lines, fmt.Sprintf("first perfect view after %.2f s on average, in %d of %d topics", *r.FirstPerfectView, r.TopicsFormed, r.Topics))
	}
	if r.LateMessages > 0 {
		lines = append(lines, fmt.Sprintf("%d messages arrived outside their round, and were dropped", r.LateMessages))
	}
	return lines
}
