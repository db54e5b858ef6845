package lgms

import (
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/reach"
	"github.com/vanemu/vanemu/protocols/internal/sample"
)

// unsafeFor is how long after a violation a node is marked in pictures.
const unsafeFor = time.Second

// accuracy sums samples, each of one member's view at one instant.
type accuracy struct {
	samples, perfect, overlap, size float64

	members   []*process
	positions []geom.Point
	grid      geom.Grid
	near      []int32
}

func (m *monitor) everySample(f func()) {
	sample.Every(m.sim, protocolName, min(m.Heartbeat, time.Second), f)
}

func (m *monitor) rangeM() float64 {
	if m.Range != nil {
		return *m.Range
	}
	return m.sim.Range()
}

func (m *monitor) nearM() float64 {
	switch {
	case m.Near != nil:
		return min(*m.Near, m.rangeM())
	case m.Range != nil:
		return *m.Range
	}
	return reach.Expected(m.sim)
}

// shouldView reports whether q is a member of p's group within a distance.
func (p *process) shouldView(q *process, rangeM float64) bool {
	if q == nil || q.group != p.group {
		return false
	}
	way := q.vehicle.Position.Sub(p.vehicle.Position)
	return way.Dot(way) <= rangeM*rangeM
}

func (m *monitor) sampleAccuracy() {
	if !m.sim.Measuring() {
		return
	}
	a, nearM, rangeM := &m.accuracy, m.nearM(), m.rangeM()
	a.members, a.positions = a.members[:0], a.positions[:0]
	for _, v := range m.sim.Vehicles() {
		if p := m.processes[v.ID]; p != nil && p.group != NoGroup {
			a.members, a.positions = append(a.members, p), append(a.positions, v.Position)
		}
	}
	a.grid.Reset(a.positions)
	for _, p := range a.members {
		a.add(p, nearM, rangeM)
	}
}

func (a *accuracy) add(p *process, nearM, rangeM float64) {
	var truth, view, both int
	a.near = a.grid.Within(geom.Bounds(p.vehicle.Position).Grow(nearM), a.near[:0])
	for _, i := range a.near {
		if p.shouldView(a.members[i], nearM) {
			truth++
		}
	}
	if p.viewsSelf {
		view, both = 1, 1
	}
	for _, l := range p.links {
		if !l.viewed {
			continue
		}
		view++
		if p.shouldView(l.q, rangeM) {
			both++
			if !p.shouldView(l.q, nearM) {
				truth++
			}
		}
	}
	either := truth + view - both
	a.samples++
	a.overlap += float64(both) / float64(either)
	a.size += float64(view)
	if both == either {
		a.perfect++
	}
}

func (m *monitor) annotate(v *emu.Vehicle, status *emu.Status) {
	p, rangeM := m.processes[v.ID], m.rangeM()
	status.Unsafe = m.sim.Now()-p.violatedAt < unsafeFor
	if p.group == NoGroup {
		return
	}
	for _, id := range status.View {
		if !p.shouldView(m.processes[id], rangeM) {
			status.Stale = append(status.Stale, id)
		}
	}
	nearM := m.nearM()
	for _, other := range m.sim.Near(v.Position, nearM, nil) {
		if _, viewed := slices.BinarySearch(status.View, other.ID); !viewed && p.shouldView(m.processes[other.ID], nearM) {
			status.Missing = append(status.Missing, other.ID)
		}
	}
}
