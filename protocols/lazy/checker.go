package lazy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

// A checker holds a run to the paper's properties, and measures it.
type checker struct {
	*settings
	sim *emu.Sim
	measures
	// violations counts episodes: one that lasts counts once.
	violations violations

	// members are the running members, in order of joining.
	members []*machine
	records map[emu.NodeID]*record
	// failures are the members that have crashed or driven off, for as long as a member lists them.
	failures []failure
	// changed says that some node's state has changed since the last review.
	changed bool
	// rivals and disagreeing are the nodes in a violation that is still going on.
	rivals, disagreeing peers
	warned              bool
}

// A record is what the checker has seen of one agent.
type record struct {
	// askedAt is the time of its first request to join, or negative.
	askedAt, busySince emu.Time
	stuck, admits      bool
	// tasked holds the time, by its own clock, of its last task-related frame to each peer.
	tasked map[peer]emu.Time
	// debts are the failed peers that it has sent a task-related message, and must confirm.
	debts []debt
}

type debt struct {
	failed   peer
	since    emu.Time
	reported bool
}

type failure struct {
	peer      peer
	at        emu.Time
	confirmed bool
}

func newChecker(s *settings, sim *emu.Sim) *checker {
	c := &checker{settings: s, sim: sim, records: map[emu.NodeID]*record{}}
	sim.Every(sim.Step, emu.PhaseObserve, c.sweep)
	return c
}

func (c *checker) machineOf(p peer) *machine {
	if a := agentOn(c.sim, c.sim.Vehicle(p.id())); a != nil && a.self == p {
		return &a.machine
	}
	return nil
}

func (c *checker) recordOf(a *agent) *record {
	return c.records[a.node.ID()]
}

func (c *checker) onStart(a *agent) {
	c.measurePresence()
	c.regrouped = true
	c.records[a.node.ID()] = &record{askedAt: -1, tasked: map[peer]emu.Time{}}
}

func (c *checker) onStop(v *emu.Vehicle) {
	c.measurePresence()
	delete(c.records, v.ID)
	if i := slices.IndexFunc(c.members, func(m *machine) bool { return m.self.id() == v.ID }); i >= 0 {
		c.count(&c.failed)
		c.failures = append(c.failures, failure{peer: c.members[i].self, at: c.sim.Now()})
		c.members = slices.Delete(c.members, i, i+1)
	}
	c.changed = true
}

func (c *checker) nameOf(p peer) string {
	if v := c.sim.Vehicle(p.id()); v != nil {
		return v.Name
	}
	return fmt.Sprintf("#%d", p.id())
}

// mark records an event about some nodes, whose names fill in the format.
func (c *checker) mark(kind string, unsafe bool, format string, about ...peer) {
	e := emu.Event{Source: name, Kind: kind, Unsafe: unsafe}
	names := make([]any, len(about))
	for i, p := range about {
		e.Nodes, names[i] = append(e.Nodes, p.id()), "node "+c.nameOf(p)
	}
	e.Text = fmt.Sprintf(format, names...)
	c.sim.Mark(e)
}

func (c *checker) count(counter *int) {
	if c.sim.Measuring() {
		*counter++
	}
}

func (c *checker) onMessage(a *agent, to peer, k kind) {
	c.count(&c.sent[k])
	r := c.recordOf(a)
	r.admits = r.admits || k == groupStruct
	if k.taskRelated() && a.trusts(to) && c.machineOf(to) == nil && !slices.ContainsFunc(r.debts, func(d debt) bool { return d.failed == to }) {
		r.debts = append(r.debts, debt{failed: to, since: c.sim.Now()})
	}
}

func (c *checker) onFrame(a *agent, to peer, k kind, again bool) {
	c.count(&c.frames)
	switch {
	case again:
		c.count(&c.resends)
	case k >= linkAck:
		c.count(&c.sent[k])
	}
	if k.taskRelated() {
		c.recordOf(a).tasked[to] = a.node.Now()
	}
}

func (c *checker) onInquiry() { c.count(&c.inquiries) }

func (c *checker) onTransition(a *agent, from, to state) {
	c.changed = true
	r := c.recordOf(a)
	if from == idle {
		r.busySince, r.stuck = c.sim.Now(), false
	}
	switch {
	case to.isMember() && !from.isMember():
		c.members = append(c.members, &a.machine)
	case from.isMember() && !to.isMember():
		c.members = slices.DeleteFunc(c.members, func(m *machine) bool { return m == &a.machine })
	}
	if to == idle && a.room() == 0 && !c.warned {
		c.warned = true
		c.sim.Warnf("lazy: at %v the group list fills a frame with %d nodes, and no more can join", c.sim.Now(), maxGroup)
	}
	c.measureTransition(a, r, from, to)
}

func (c *checker) onConfirmation(a *agent, suspect peer) {
	c.count(&c.confirmations)
	if at, ever := c.recordOf(a).tasked[suspect]; !ever || a.node.Now()-at > c.promptLasts() {
		c.count(&c.violations[noUnpromptedConfirmation])
		c.mark("unprompted", true, "%s confirms the failure of %s without having sent it a task message", a.self, suspect)
	}
	if c.machineOf(suspect) != nil {
		c.count(&c.falseConfirmations)
		c.mark("false-failure", false, "%s confirms the failure of %s, which is still running", a.self, suspect)
		return
	}
	c.mark("failure", false, "%s confirms the failure of %s", a.self, suspect)
	c.measureDetection(suspect)
}

// promptLasts is the longest time from a task-related frame to the end of the inquiry that it prompts.
func (c *checker) promptLasts() emu.Time { return (1 + inquiryTimeouts) * c.AckTimeout }

// review checks the invariants. It follows every step of every machine.
func (c *checker) review() {
	if !c.changed {
		return
	}
	c.changed, c.regrouped = false, true
	rivals := rivalIntroducers(c.members)
	if rivals != nil && c.rivals == nil {
		c.count(&c.violations[singleIntroducer])
		c.mark("two-introducers", true, "%s and %s are both introducers", rivals...)
	}
	c.rivals = rivals
	if atRest(c.members, c.machineOf) {
		pair := disagreement(c.members, c.machineOf)
		if pair != nil && c.disagreeing == nil {
			c.count(&c.violations[idleConsistency])
			c.mark("inconsistent", true, "the group is idle, but %s and %s disagree on its members", pair...)
		}
		c.disagreeing = pair
	}
	c.measureRemovals()
}

// sweep holds the members to their deadlines, and reviews what a crash has changed.
func (c *checker) sweep() {
	c.review()
	c.measureUnity()
	for _, v := range c.sim.Vehicles() {
		a := agentOn(c.sim, v)
		if a == nil {
			continue
		}
		r := c.recordOf(a)
		maps.DeleteFunc(r.tasked, func(_ peer, at emu.Time) bool { return a.node.Now()-at > c.promptLasts() })
		if a.state.isMember() || a.state == leaving {
			c.checkDeadlines(a, r)
		}
	}
}

func (c *checker) checkDeadlines(a *agent, r *record) {
	late := func(since emu.Time) bool { return c.sim.Now()-since > c.deadline() }
	if a.state != idle && !r.stuck && late(r.busySince) {
		r.stuck = true
		c.count(&c.violations[eventualIdleness])
		c.mark("stuck", false, "%s has not been idle for "+c.deadline().String(), a.self)
	}
	r.debts = slices.DeleteFunc(r.debts, func(d debt) bool { return !a.trusts(d.failed) })
	for i, d := range r.debts {
		if !d.reported && late(d.since) {
			r.debts[i].reported = true
			c.count(&c.violations[eventualConfirmation])
			c.mark("unconfirmed", false, "%s has sent a task message to %s, but does not confirm its failure", a.self, d.failed)
		}
	}
}

// annotate compares a member's list with the members that are running.
func (c *checker) annotate(v *emu.Vehicle, status *emu.Status) {
	a := agentOn(c.sim, v)
	if a == nil || !a.state.isMember() {
		return
	}
	for _, p := range a.list {
		if listed := c.machineOf(p); listed == nil || listed.state == leaving || listed.state == left {
			status.Stale = append(status.Stale, p.id())
		}
	}
	for _, m := range c.members {
		if m != &a.machine && !a.list.has(m.self) {
			status.Missing = append(status.Missing, m.self.id())
		}
	}
	slices.Sort(status.Missing)
	status.Stale = slices.Compact(status.Stale)
	status.Unsafe = c.rivals.has(a.self) || c.disagreeing.has(a.self)
}
