package lgms

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// This file checks the membership service, LGMS 1 to 6.

// viewState is what the checks of views keep for one life of a process.
type viewState struct {
	viewsSelf bool
	// viewOwed marks a join or leave that no view has followed yet, and viewDue is its deadline.
	viewOwed bool
	viewDue  emu.Time
	// duties counts the links that have one. justified says that there has been cause for a view since the last.
	duties    int
	justified bool
}

func (p *process) changedGroup(group Group) {
	if group == NoGroup {
		p.count(&p.counts.Leaves)
	} else {
		p.count(&p.counts.Joins)
	}
	p.setGroup(group)
	p.justified = true
	if !p.viewOwed {
		p.viewOwed, p.viewDue = true, p.sim.Now()+p.deadline()
		p.watch(p.viewDue)
	}
}

func (p *process) setGroup(group Group) {
	p.group, p.changedAt = group, p.sim.Now()
	for _, l := range p.links {
		l.review()
	}
	for _, l := range p.backlinks {
		l.review()
	}
}

// watch makes sure of a check by a deadline. Deadlines come in order, so a check that is queued is early enough.
func (p *process) watch(due emu.Time) {
	if !p.watching {
		p.watching = true
		p.sim.At(due, emu.PhaseObserve, p.checkDeadlines)
	}
}

// checkDeadlines is LGMS 5.
func (p *process) checkDeadlines() {
	now, next := p.sim.Now(), emu.Time(math.MaxInt64)
	check := func(due emu.Time, broken property, about emu.NodeID) {
		if due == now {
			p.violate(broken, about)
		} else if due > now {
			next = min(next, due)
		}
	}
	if p.viewOwed {
		check(p.viewDue, installOnChange, emu.NoNode)
	}
	for _, l := range p.links {
		if l.duty != none {
			check(l.due, l.duty, l.q.id)
		}
	}
	p.watching = false
	if next != math.MaxInt64 {
		p.watch(next)
	}
}

// fellow reports whether q is a member of p's group.
func (l *neighbour) fellow() bool { return l.p.group != NoGroup && l.q.group == l.p.group }

// dutyNow returns which of the three cases of the paper's figure 2 holds, if any.
func (l *neighbour) dutyNow() property {
	switch {
	case l.p.group == NoGroup:
		return none
	case l.viewed && !l.listed:
		return excludeStranger
	case l.viewed && !l.fellow():
		return excludeNonMember
	case !l.viewed && l.listed && l.fellow():
		return includeMember
	}
	return none
}

// review follows any change to a link or its ends. The cases (iii) and (iv) of LGMS 5 end in the same way, so
// a duty that turns from one into the other keeps its deadline.
func (l *neighbour) review() {
	before := l.duty
	l.duty = l.dutyNow()
	switch {
	case before == none && l.duty != none:
		l.p.duties++
	case before != none && l.duty == none:
		l.p.duties--
	}
	if l.duty == none || before != none && (before == includeMember) == (l.duty == includeMember) {
		return
	}
	l.p.justified, l.due = true, l.p.sim.Now()+l.p.deadline()
	l.p.watch(l.due)
}

func (p *process) installView(view []emu.NodeID) {
	p.count(&p.counts.ViewChanges)
	member := p.group != NoGroup
	justified, changes, overtaken := p.justified, 0, 0
	at, viewsSelf := slices.BinarySearch(view, p.id)
	if member && !viewsSelf || !member && len(view) > 0 {
		p.violate(viewIntegrity, emu.NoNode)
	}
	if viewsSelf {
		p.others = append(append(p.others[:0], view[:at]...), view[at+1:]...)
		view = p.others
	}
	p.compare(view, func(l *neighbour, viewed bool) {
		if member && viewed && !l.listed {
			p.violate(neighbourhoodLimit, l.q.id)
		}
		if viewed == l.viewed {
			return
		}
		changes++
		if l.q.justChanged() {
			overtaken++
		}
		l.checkChange(viewed)
		l.viewed = viewed
		l.review()
	})
	switch {
	case justified:
	case changes > 0 && overtaken == changes:
		p.count(&p.counts.Excused)
	default:
		p.violate(viewJustification, emu.NoNode)
	}
	p.viewsSelf, p.viewOwed, p.justified = viewsSelf, false, p.duties > 0
}

// checkChange holds one change of a view against LGMS 3 and 4.
func (l *neighbour) checkChange(viewed bool) {
	var broken property
	switch {
	case l.p.group == NoGroup || !l.listed:
		return
	case !viewed && l.fellow():
		broken = viewAccuracy
	case viewed && !l.fellow() && l.q.active:
		broken = viewCompleteness
	default:
		return
	}
	if l.q.justChanged() {
		l.p.count(&l.p.counts.Excused)
	} else {
		l.p.violate(broken, l.q.id)
	}
}
