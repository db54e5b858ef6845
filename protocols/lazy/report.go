package lazy

import (
	"fmt"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

type results struct {
	Messages          int `json:"messages"`
	ListMessages      int `json:"list_messages"`
	CheckMessages     int `json:"check_messages"`
	DetectionMessages int `json:"detection_messages"`
	TaskMessages      int `json:"task_messages"`

	Frames          int   `json:"frames"`
	Resends         int   `json:"resends"`
	Acks            int   `json:"acks"`
	DiscoveryFrames int   `json:"discovery_frames"`
	Probes          int   `json:"probes"`
	LGMSHeartbeats  int64 `json:"lgms_heartbeats"`

	// Rounds were completed, and Yields given up. FailedJoins are attempts that had to be repeated.
	Rounds      int      `json:"rounds"`
	Yields      int      `json:"yields"`
	Joins       int      `json:"joins"`
	FailedJoins int      `json:"failed_joins"`
	Leaves      int      `json:"leaves"`
	Moves       int      `json:"moves"`
	JoinTime    *float64 `json:"mean_join_s"`
	// JoinDelays is the longest chain of list messages that ends a round which admits a node, on average.
	JoinDelays *float64 `json:"mean_join_delays"`

	// Inquiries are suspicions raised, and Confirmations counts each member that confirms one.
	Failures           int      `json:"failures"`
	FailuresDetected   int      `json:"failures_detected"`
	Inquiries          int      `json:"inquiries"`
	Confirmations      int      `json:"confirmations"`
	FalseConfirmations int      `json:"false_confirmations"`
	Detection          *float64 `json:"mean_detection_s"`
	Removal            *float64 `json:"mean_removal_s"`

	Members int `json:"members_at_end"`
	Busy    int `json:"busy_at_end"`
	Groups  int `json:"groups_at_end"`
	Outside int `json:"outside_at_end"`

	OneGroupSince *float64 `json:"one_group_since_s"`

	Violations int        `json:"violations"`
	Violated   violations `json:"violated"`
}

func (c *checker) sum(first, last kind) (total int) {
	for _, count := range c.sent[first : last+1] {
		total += count
	}
	return total
}

func (c *checker) findings() emu.Findings {
	c.measurePresence()
	r := results{
		ListMessages: c.sum(joinRequest, unlisted), CheckMessages: c.sum(joinCheck, check),
		DetectionMessages: c.sum(assist, foundSilent), TaskMessages: c.sent[task],
		Frames: c.frames, Resends: c.resends, Acks: c.sent[linkAck], DiscoveryFrames: c.sum(seek, offer),
		LGMSHeartbeats: int64(math.Round(c.nodeSeconds / c.Heartbeat.Seconds())),
		Rounds:         c.rounds, Yields: c.yields, Joins: c.joinTime.count, FailedJoins: c.refusals, Leaves: c.leaves,
		JoinTime: c.joinTime.value(), JoinDelays: c.joinChain.value(),
		Failures: c.failed, FailuresDetected: c.detection.count, Inquiries: c.inquiries, Confirmations: c.confirmations,
		FalseConfirmations: c.falseConfirmations, Detection: c.detection.value(), Removal: c.removal.value(),
		Probes: c.sent[probe], Moves: c.moves, OneGroupSince: c.oneGroupSince,
		Members: len(c.members), Groups: c.groups(), Violations: c.violations.total(), Violated: c.violations,
	}
	r.Messages = r.ListMessages + r.CheckMessages + r.DetectionMessages
	for _, v := range c.sim.Vehicles() {
		switch a := agentOn(c.sim, v); {
		case a == nil:
		case a.state == outside || a.state == joining:
			r.Outside++
		case a.waits():
			r.Busy++
		}
	}
	return emu.Findings{Values: r, Lines: c.lines(r)}
}

func (c *checker) lines(r results) []string {
	lines := []string{
		fmt.Sprintf("messages: %d (list %d, checks %d, detection %d), beside %d tasks",
			r.Messages, r.ListMessages, r.CheckMessages, r.DetectionMessages, r.TaskMessages),
		fmt.Sprintf("frames: %d (acknowledgements %d, resends %d, discovery %d)", r.Frames, r.Acks, r.Resends, r.DiscoveryFrames),
		fmt.Sprintf("LGMS would broadcast %d heartbeats, one every %v from each node", r.LGMSHeartbeats, c.Heartbeat),
	}
	if r.JoinTime != nil {
		line := fmt.Sprintf("joins: %d, in %.3f s", r.Joins, *r.JoinTime)
		if r.JoinDelays != nil {
			line += fmt.Sprintf(" and %.1f message delays", *r.JoinDelays)
		}
		lines = append(lines, line+" on average")
	}
	if r.Failures+r.FalseConfirmations > 0 {
		line := fmt.Sprintf("failures: %d of %d detected", r.FailuresDetected, r.Failures)
		if r.Detection != nil {
			line += fmt.Sprintf(", after %.1f s on average", *r.Detection)
		}
		lines = append(lines, fmt.Sprintf("%s; false confirmations: %d", line, r.FalseConfirmations))
	}
	if c.Merge.Probe > 0 {
		line := fmt.Sprintf("merging: %s, %s to another part", words.Count(r.Probes, "probe"), words.Count(r.Moves, "move"))
		if r.OneGroupSince != nil {
			line += fmt.Sprintf("; one group since %.1f s", *r.OneGroupSince)
		}
		lines = append(lines, line)
	}
	end := fmt.Sprintf("members at the end: %d", r.Members)
	if r.Groups > 1 {
		end += fmt.Sprintf(", with %d different lists", r.Groups)
		if c.Merge.Probe == 0 {
			end += " (merge.probe lets them merge)"
		}
	}
	if r.Busy > 0 {
		end += fmt.Sprintf(", %d not idle", r.Busy)
	}
	if r.Outside > 0 {
		end += fmt.Sprintf("; yet to join: %d", r.Outside)
	}
	lines = append(append(lines, end), r.Violated.lines()...)
	if r.Violations > 0 && r.FalseConfirmations > 0 {
		lines = append(lines, "the paper assumes no false confirmation; a split causes them, and so do loss and delay unless ack_timeout allows for those")
	}
	return lines
}

func (v violations) lines() []string {
	if v.total() == 0 {
		return []string{"no violation"}
	}
	var lines []string
	for p, count := range v {
		if count > 0 {
			lines = append(lines, fmt.Sprintf("violations of %s: %d", property(p), count))
		}
	}
	return lines
}
