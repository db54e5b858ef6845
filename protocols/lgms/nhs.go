package lgms

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// This file checks the neighbourhood service, NHS 1 to 4.

// An owedList is a connection or disconnection that no list has followed yet.
type owedList struct {
	property property
	about    emu.NodeID
	since    emu.Time
}

func (p *process) heard(from emu.NodeID) {
	l := p.neighbour(from)
	l.noticeSilence()
	if !l.connected {
		p.listsOwed = append(p.listsOwed, owedList{newNeighbours, from, p.ownTime()})
	}
	l.connected, l.heardAt = true, p.ownTime()
}

func (l *neighbour) timesOutAt() emu.Time { return l.heardAt + l.p.timeout() }

// noticeSilence ends a connection whose timeout is past. In the very instant of the timeout a heartbeat may still come.
func (l *neighbour) noticeSilence() {
	if l.connected && l.timesOutAt() < l.p.ownTime() {
		l.connected = false
		l.p.listsOwed = append(l.p.listsOwed, owedList{leavingNeighbours, l.q.id, l.timesOutAt()})
	}
}

func (p *process) checkListsOwed() {
	p.listsOwed = slices.DeleteFunc(p.listsOwed, func(owed owedList) bool {
		late := p.ownTime()-owed.since >= p.Heartbeat
		if late {
			p.violate(owed.property, owed.about)
		}
		return late
	})
}

func (p *process) installList(list []emu.NodeID) {
	p.compare(list, func(l *neighbour, listed bool) {
		l.noticeSilence()
		switch {
		case l.connected && !listed && l.timesOutAt() == p.ownTime():
			l.connected = false
		case l.connected && !listed:
			p.violate(listAccuracy, l.q.id)
		case !l.connected && listed:
			p.violate(listCompleteness, l.q.id)
		}
		if l.listed != listed {
			l.listed = listed
			l.review()
		}
	})
	p.checkListsOwed()
	p.listsOwed = p.listsOwed[:0]
}
