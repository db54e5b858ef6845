package slmp

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/reach"
)

// A checker judges every view against the truth, at the start of the round in which it is sent.
type checker struct {
	*settings
	sim *emu.Sim
	// reach is the range in metres, which may be infinite.
	reach float64

	tally
	completeInRange, perfectInRange float64
	// topicRounds counts each round once for each topic that has a node.
	topicRounds, late int64
	topics            map[uint32]*topicRecord
	// unsoundIn is the last round in which each leader's view was unsound, for as long as that lasts.
	unsoundIn map[emu.NodeID]int64
	warned    bool
	// clocksDiffer says that rounds start at no one instant, so that each view is judged as it is sent.
	clocksDiffer bool

	round   int64
	leaders []*agent
	near    []*emu.Vehicle
}

type topicRecord struct {
	// population is the number of nodes in round countedIn.
	population int
	countedIn  int64
	firstRound int64
	// formedAfter counts the rounds before the first perfect view, or is negative.
	formedAfter int64
}

func newChecker(s *settings, sim *emu.Sim) *checker {
	c := &checker{settings: s, sim: sim, reach: reach.Expected(sim), topics: map[uint32]*topicRecord{}, unsoundIn: map[emu.NodeID]int64{}}
	if s.Range != nil {
		c.reach = cmp.Or(*s.Range, sim.Range())
	}
	return c
}

func (c *checker) agentOn(v *emu.Vehicle) *agent {
	if v == nil {
		return nil
	}
	a, _ := c.sim.Agent(v, name).(*agent)
	return a
}

func (c *checker) machineOf(id emu.NodeID) *machine {
	if a := c.agentOn(c.sim.Vehicle(id)); a != nil {
		return &a.machine
	}
	return nil
}

func (c *checker) countLate() {
	if c.sim.Measuring() {
		c.late++
	}
}

func (c *checker) judgeRound() {
	if c.sim.Now() >= c.sim.Duration {
		return
	}
	c.round = int64(c.sim.Now() / c.Round)
	c.takeCensus()
	for _, leader := range c.leaders {
		if !c.clocksDiffer {
			c.judgeView(leader, c.topics[leader.topic].population)
		}
	}
	// A leader's own round may straddle two of the checker's.
	oldest := c.round
	if c.clocksDiffer {
		oldest -= 2
	}
	maps.DeleteFunc(c.unsoundIn, func(_ emu.NodeID, round int64) bool { return round < oldest })
}

func (c *checker) onView(leader *agent) {
	if !c.clocksDiffer {
		return
	}
	population := 0
	for _, v := range c.sim.Vehicles() {
		if a := c.agentOn(v); a != nil && a.topic == leader.topic {
			population++
		}
	}
	c.judgeView(leader, population)
}

func (c *checker) topicOf(a *agent) *topicRecord {
	topic := c.topics[a.topic]
	if topic == nil {
		topic = &topicRecord{firstRound: c.round, countedIn: -1, formedAfter: -1}
		c.topics[a.topic] = topic
	}
	return topic
}

func (c *checker) takeCensus() {
	c.leaders = c.leaders[:0]
	for _, v := range c.sim.Vehicles() {
		a := c.agentOn(v)
		if a == nil {
			continue
		}
		if a.state == leading {
			c.leaders = append(c.leaders, a)
		}
		c.clocksDiffer = c.clocksDiffer || a.node.Now() != c.sim.Now()
		topic := c.topicOf(a)
		if topic.countedIn != c.round {
			topic.countedIn, topic.population = c.round, 0
			if c.sim.Measuring() {
				c.topicRounds++
			}
		}
		topic.population++
	}
}

func (c *checker) judgeView(leader *agent, population int) {
	topic := c.topicOf(leader)
	v := judge(&leader.machine, c.machineOf, population)
	if v.perfect() && topic.formedAfter < 0 {
		topic.formedAfter = c.round - topic.firstRound
	}
	if leader.full() && !v.complete && !c.warned {
		c.warned = true
		c.sim.Warnf("slmp: at %v the view of %s fills a frame with %d nodes, and admits no more", c.sim.Now(), leader.node.Name(), maxView)
	}
	if !v.sound() {
		c.markUnsound(leader, v.defector)
	}
	if !c.sim.Measuring() {
		return
	}
	c.add(&leader.machine, v, 1)
	inRange := v.complete || !slices.ContainsFunc(c.around(c.sim.Vehicle(leader.self.id)), func(other *emu.Vehicle) bool {
		a := c.agentOn(other)
		return a != nil && a.topic == leader.topic && !holds(&leader.machine, &a.machine)
	})
	addIf(&c.completeInRange, inRange, 1)
	addIf(&c.perfectInRange, inRange && v.sound() && v.fresh, 1)
}

func (c *checker) around(v *emu.Vehicle) []*emu.Vehicle {
	if math.IsInf(c.reach, 1) {
		return c.sim.Vehicles()
	}
	c.near = c.sim.Near(v.Position, c.reach, c.near[:0])
	return c.near
}

func (c *checker) markUnsound(leader *agent, defector emu.NodeID) {
	if _, already := c.unsoundIn[leader.self.id]; !already {
		c.sim.Mark(emu.Event{
			Source: name, Kind: "unsound", Unsafe: true, Nodes: []emu.NodeID{leader.self.id, defector},
			Text: fmt.Sprintf("the view of node %s holds node %s, which has another leader or topic", leader.node.Name(), c.sim.Vehicle(defector).Name),
		})
	}
	c.unsoundIn[leader.self.id] = c.round
}

// annotate compares the view that a node leads or has installed with the nodes in range of its leader.
func (c *checker) annotate(v *emu.Vehicle, status *emu.Status) {
	a := c.agentOn(v)
	if a == nil || len(status.View) == 0 {
		return
	}
	for _, id := range status.View {
		if other := c.machineOf(id); other == nil || other.topic != a.topic {
			status.Stale = append(status.Stale, id)
		}
	}
	if leader := c.sim.Vehicle(status.Leader); leader != nil {
		v = leader
	}
	for _, other := range c.around(v) {
		if _, listed := slices.BinarySearch(status.View, other.ID); !listed {
			if peer := c.agentOn(other); peer != nil && peer.topic == a.topic {
				status.Missing = append(status.Missing, other.ID)
			}
		}
	}
	_, status.Unsafe = c.unsoundIn[a.self.id]
}
