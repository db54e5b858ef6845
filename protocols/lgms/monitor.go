package lgms

import (
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// longAgo is before any instant of a run, by more than any timeout.
const longAgo = emu.Time(math.MinInt64 / 2)

// A monitor holds the truth about every process, and checks the specification against it.
type monitor struct {
	*settings
	sim       *emu.Sim
	processes map[emu.NodeID]*process
	counts    counts
	accuracy  accuracy
	// others is room for a view without its owner.
	others []emu.NodeID
	warned bool
}

// A process is the monitor's record of one node, and that node's witness. It outlasts a crash for as long as
// others may list the node.
type process struct {
	*monitor
	id      emu.NodeID
	vehicle *emu.Vehicle
	// ownTime reads the node's clock, by which the specification counts its timeouts.
	ownTime func() emu.Time
	active  bool
	group   Group
	// changedAt is the time of the last join, leave or crash.
	changedAt emu.Time
	// links are what this process has of others, by rising ID, and backlinks what others have of it.
	links     []*neighbour
	linkIDs   []emu.NodeID
	backlinks []*neighbour

	listsOwed []owedList
	viewState
	// watching says that a check of the deadlines is queued.
	watching   bool
	violatedAt emu.Time
}

// A neighbour is what process p has heard and installed of process q.
type neighbour struct {
	p, q    *process
	heardAt emu.Time
	// connected is the paper's "transiently connected", as of the last look at the clock.
	connected, listed, viewed bool
	// duty is the part of LGMS 5 that asks p for a new view on account of q, and due its deadline.
	duty property
	due  emu.Time
}

func newMonitor(sim *emu.Sim, s *settings) *monitor {
	m := &monitor{settings: s, sim: sim, processes: map[emu.NodeID]*process{}}
	m.everySample(func() {
		for _, v := range sim.Vehicles() {
			if p := m.processes[v.ID]; p != nil {
				p.audit()
			}
		}
		m.sampleAccuracy()
	})
	return m
}

func (m *monitor) process(id emu.NodeID) *process {
	p := m.processes[id]
	if p == nil {
		p = &process{monitor: m, id: id, changedAt: longAgo, violatedAt: longAgo}
		m.processes[id] = p
	}
	return p
}

func (m *monitor) started(node *emu.Node) *process {
	p := m.process(node.ID())
	p.vehicle, p.ownTime, p.active = m.sim.Vehicle(node.ID()), node.Now, true
	return p
}

func (m *monitor) stopped(v *emu.Vehicle) {
	p := m.processes[v.ID]
	p.audit()
	p.active, p.listsOwed, p.viewState = false, nil, viewState{}
	for _, l := range p.links {
		l.connected, l.listed, l.viewed, l.duty = false, false, false, none
	}
	p.prune()
	if p.group != NoGroup {
		p.setGroup(NoGroup)
	}
	m.sim.At(m.sim.Now()+m.grace()+1, emu.PhaseObserve, p.forget)
}

// forget drops the record of a process that is gone, once nothing can refer to it.
func (p *process) forget() {
	if !p.active && len(p.backlinks) == 0 && !p.justChanged() && p.processes[p.id] == p {
		delete(p.processes, p.id)
	}
}

// justChanged reports whether a heartbeat from before the last change may still be on its way.
func (p *process) justChanged() bool { return p.sim.Now()-p.changedAt <= p.grace() }

func (p *process) neighbour(id emu.NodeID) *neighbour {
	i, found := slices.BinarySearch(p.linkIDs, id)
	if !found {
		l := &neighbour{p: p, q: p.process(id), heardAt: longAgo}
		p.links, p.linkIDs = slices.Insert(p.links, i, l), slices.Insert(p.linkIDs, i, id)
		l.q.backlinks = append(l.q.backlinks, l)
	}
	return p.links[i]
}

// prune drops the links that say nothing any more.
func (p *process) prune() {
	kept := 0
	for i, l := range p.links {
		if l.connected || l.listed || l.viewed {
			p.links[kept], p.linkIDs[kept] = l, p.linkIDs[i]
			kept++
			continue
		}
		back := slices.Index(l.q.backlinks, l)
		l.q.backlinks = slices.Delete(l.q.backlinks, back, back+1)
		l.q.forget()
	}
	clear(p.links[kept:])
	p.links, p.linkIDs = p.links[:kept], p.linkIDs[:kept]
}

// compare calls f for each link, with whether its process is in a sorted set. It first makes any links that the
// set needs.
func (p *process) compare(set []emu.NodeID, f func(l *neighbour, included bool)) {
	for i := 0; i < len(p.links) || len(set) > 0; i++ {
		if len(set) > 0 && (i == len(p.links) || set[0] < p.linkIDs[i]) {
			p.neighbour(set[0])
		}
		included := len(set) > 0 && set[0] == p.linkIDs[i]
		if included {
			set = set[1:]
		}
		f(p.links[i], included)
	}
}

// audit finds what a process has failed to do by keeping still.
func (p *process) audit() {
	for _, l := range p.links {
		l.noticeSilence()
	}
	p.checkListsOwed()
	p.prune()
}

func (p *process) sent() { p.count(&p.counts.Heartbeats) }

func (m *monitor) overruled() {
	if !m.warned {
		m.warned = true
		m.sim.Warnf("protocols.lgms.members has no effect, since a protocol on top decides who joins")
	}
}

func (m *monitor) count(counter *int64) {
	if m.sim.Measuring() {
		*counter++
	}
}
