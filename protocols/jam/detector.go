package jam

import (
	"maps"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/lgms"
)

// A situation is what a member knows of itself at one instant.
type situation struct {
	now   emu.Time
	group lgms.Group
	at    geom.Point
	view  []emu.NodeID
}

type sighting struct {
	position
	heardAt emu.Time
}

// A detector is the protocol's state machine. It has no clock and no radio.
type detector struct {
	timeout emu.Time
	// others also fills before the vehicle joins, so that a new member knows at once where its view is.
	others map[emu.NodeID]sighting
	// These are by end: whether the vehicle is that end, its newest report, and whether that awaits a relay.
	is       [2]bool
	reports  [2]report
	relaying [2]bool
}

// reset forgets the jam, when the vehicle leaves it or turns into another.
func (d *detector) reset() { *d = detector{timeout: d.timeout, others: d.others} }

func (d *detector) hearPosition(now emu.Time, from emu.NodeID, p position) {
	if d.others == nil {
		d.others = map[emu.NodeID]sighting{}
	}
	d.others[from] = sighting{p, now}
}

func (d *detector) forgetOld(now emu.Time) {
	maps.DeleteFunc(d.others, func(_ emu.NodeID, s sighting) bool { return now-s.heardAt > d.timeout })
}

// reach returns how far the view extends from the vehicle along the way of each end's reports. Towards the front,
// that is the way of the back's reports.
func (d *detector) reach(s situation) (reach [2]float64) {
	for _, id := range s.view {
		other, known := d.others[id]
		if age := s.now - other.heardAt; known && other.group == s.group && age <= d.timeout {
			ahead := other.at.Sub(s.at).Dot(wayOf(s.group).Axis()) + other.speed*age.Seconds()
			reach[back], reach[front] = max(reach[back], ahead), max(reach[front], -ahead)
		}
	}
	return reach
}

// decide settles whether the vehicle is an end, and appends the reports that it should send.
func (d *detector) decide(s situation, send []report) []report {
	reach := d.reach(s)
	d.is = [2]bool{front: reach[back] == 0, back: reach[front] == 0}
	if d.is[front] && d.is[back] && len(s.view) > 1 {
		// It is not alone, but has yet to hear where the others are.
		d.is = [2]bool{}
	}
	for _, e := range [...]end{front, back} {
		if !d.is[e] {
			continue
		}
		d.reports[e], d.relaying[e] = report{end: e, group: s.group, at: s.at, sentAt: s.now}, false
		if reach[e] > 0 {
			send = append(send, d.nextHop(s, e, reach[e]))
		}
	}
	return send
}

func (d *detector) nextHop(s situation, e end, span float64) report {
	r := d.reports[e]
	r.hops, r.sender, r.span = min(r.hops, math.MaxUint16-1)+1, s.at.Dot(e.way(s.group)), span
	return r
}

// hearReport takes a report. If the vehicle should relay it, it returns the share of the longest wait to wait first.
func (d *detector) hearReport(s situation, r report) (wait float64, relay bool) {
	// A report from a clock that is ahead seems to come from the future.
	if r.group != s.group || (s.now-r.sentAt).Abs() > d.timeout {
		return 0, false
	}
	progress := s.at.Dot(r.end.way(s.group)) - r.sender
	held := d.reports[r.end]
	if held.group != lgms.NoGroup && r.sentAt <= held.sentAt {
		if r.sentAt == held.sentAt && progress <= 0 {
			d.relaying[r.end] = false
		}
		return 0, false
	}
	// A vehicle beyond the end that a report claims knows better.
	if s.at.Sub(r.at).Dot(r.end.way(s.group)) < 0 {
		return 0, false
	}
	d.reports[r.end], d.relaying[r.end] = r, progress > 0
	return 1 - progress/max(r.span, progress, 1), progress > 0
}

// relay returns the report to pass on when the wait is over, unless another member has done so.
// The far end passes it on too, which tells those who are still waiting to keep quiet.
func (d *detector) relay(s situation, e end) (r report, send bool) {
	if !d.relaying[e] {
		return r, false
	}
	d.relaying[e] = false
	return d.nextHop(s, e, d.reach(s)[e]), true
}

// ends returns the newest report of each end, and whether the vehicle holds both. One that has heard from nobody
// is both ends itself, which tells it nothing.
func (d *detector) ends(now emu.Time) (reports [2]report, known bool) {
	fresh := func(r report) bool { return r.group != lgms.NoGroup && now-r.sentAt <= d.timeout }
	heard := d.reports[front].hops > 0 || d.reports[back].hops > 0
	return d.reports, heard && fresh(d.reports[front]) && fresh(d.reports[back])
}
