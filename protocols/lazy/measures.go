package lazy

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
)

type measures struct {
	// sent counts each message once, however often it is resent.
	sent                                         [kinds]int
	frames, resends                              int
	rounds, yields, refusals, leaves, moves      int
	failed                                       int
	inquiries, confirmations, falseConfirmations int

	joinTime, joinChain, detection, removal mean

	// oneGroupSince is nil while the running nodes are not all members that list each other.
	oneGroupSince *float64
	regrouped     bool

	// nodeSeconds is the integral of the number of running nodes, up to summedTo.
	nodeSeconds float64
	summedTo    emu.Time
}

type mean struct {
	sum   float64
	count int
}

func (m *mean) add(value float64) { m.sum, m.count = m.sum+value, m.count+1 }
func (m *mean) value() *float64   { return emu.Ratio(m.sum, float64(m.count)) }

func (c *checker) measureTransition(a *agent, r *record, from, to state) {
	measuring := c.sim.Measuring()
	switch {
	case to == joining && r.askedAt < 0:
		r.askedAt = c.sim.Now()
	case from == joining && to == idle:
		c.mark("join", false, "%s joins the group", a.self)
		if measuring {
			c.joinTime.add((c.sim.Now() - r.askedAt).Seconds())
		}
	case from == idle && to == outside:
		c.mark("move", false, "%s leaves its part of a split group, to join another", a.self)
		c.count(&c.moves)
		r.askedAt = -1
	case from == joining:
		c.count(&c.refusals)
	case from == contending && to == idle:
		c.count(&c.yields)
	case to == leaving:
		c.mark("leave", false, "%s leaves the group", a.self)
		c.count(&c.leaves)
	case from == introducing || from == leaving:
		c.count(&c.rounds)
		if r.admits && measuring {
			c.joinChain.add(float64(a.chain))
		}
		r.admits = false
	}
}

func (c *checker) measureDetection(failed peer) {
	for i, f := range c.failures {
		if f.peer == failed && !f.confirmed {
			c.failures[i].confirmed = true
			if f.at >= c.sim.Warmup {
				c.detection.add((c.sim.Now() - f.at).Seconds())
			}
		}
	}
}

// measureRemovals forgets the failures that no member lists. Those that only outlived their group are not removals.
func (c *checker) measureRemovals() {
	c.failures = slices.DeleteFunc(c.failures, func(f failure) bool {
		if slices.ContainsFunc(c.members, func(m *machine) bool { return m.list.has(f.peer) }) {
			return false
		}
		if f.confirmed && len(c.members) > 0 && f.at >= c.sim.Warmup {
			c.removal.add((c.sim.Now() - f.at).Seconds())
		}
		return true
	})
}

func (c *checker) measurePresence() {
	now := c.sim.Now()
	c.nodeSeconds += float64(len(c.records)) * max(now-max(c.summedTo, c.sim.Warmup), 0).Seconds()
	c.summedTo = now
}

// measureUnity follows any change of state, at the next step.
func (c *checker) measureUnity() {
	if !c.regrouped {
		return
	}
	c.regrouped = false
	united := len(c.members) > 0 && !slices.ContainsFunc(c.sim.Vehicles(), func(v *emu.Vehicle) bool {
		a := agentOn(c.sim, v)
		if a == nil || a.state == leaving || a.state == left {
			return false
		}
		return !a.state.isMember() || slices.ContainsFunc(c.members, func(m *machine) bool { return m != &a.machine && !a.list.has(m.self) })
	})
	if !united {
		c.oneGroupSince = nil
	} else if c.oneGroupSince == nil {
		c.oneGroupSince = new(c.sim.Now().Seconds())
	}
}

// groups counts the different groups that the members have in mind, leaving out nodes that are not members.
func (c *checker) groups() int {
	var members peers
	for _, m := range c.members {
		members = members.with(m.self)
	}
	var distinct []peers
	for _, m := range c.members {
		group := m.list.with(m.self).within(members)
		if !slices.ContainsFunc(distinct, func(other peers) bool { return slices.Equal(other, group) }) {
			distinct = append(distinct, group)
		}
	}
	return len(distinct)
}
