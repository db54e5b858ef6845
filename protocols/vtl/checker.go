package vtl

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
	"github.com/vanemu/vanemu/protocols/vtl/internal/onboard"
	"github.com/vanemu/vanemu/protocols/vtl/internal/site"
)

// A subject is an agent with the vehicle that it runs on, as the checker sees it. It is the agent's Observer.
type subject struct {
	*onboard.Agent
	checker *checker
	vehicle *emu.Vehicle
}

func (a *subject) Noted(note light.Note) { a.checker.note(a, note) }

func (a *subject) Changed() { a.checker.changed(a) }

// site returns the site that the vehicle last came to.
func (a *subject) site() *site.Site {
	junction, _ := a.Visit()
	return a.checker.tracker.Sites[junction.ID]
}

// An exposure sums one kind of hazard.
type exposure struct {
	episodes int
	time     emu.Time
}

// A hazard is one kind of clash, as it stood at the last look.
type hazard struct {
	culprits []*subject
	// counted says that it has been counted as an episode, which one in the warm-up has not.
	counted bool
}

// A watch is the checker's view of one junction.
type watch struct {
	site int
	// claimants are the agents that lead there or hold a green.
	claimants       []*subject
	leaders, greens hazard
	lookedAt        emu.Time
}

// The checker judges the agents by the truth. No agent reads it.
type checker struct {
	sim      *emu.Sim
	tracker  *site.Tracker
	settings *settings
	chosen   choice

	watches []watch
	// active lists the watches with claimants, and due says that a look at them is scheduled.
	active []*watch
	due    bool
	look   func()

	// colliding holds the vehicles of traffic conflicts until they have left the junction.
	colliding []emu.NodeID

	ballots map[electionID]*ballotBox
	bySite  []counts
}

func newChecker(sim *emu.Sim, tracker *site.Tracker, s *settings, chosen choice) *checker {
	c := &checker{sim: sim, tracker: tracker, settings: s, chosen: chosen, watches: make([]watch, len(tracker.Sites))}
	c.ballots, c.bySite = map[electionID]*ballotBox{}, make([]counts, len(tracker.Sites))
	c.look = c.lookAtAll
	// An agent that crashes or leaves does not say so.
	sim.Every(sim.Step, emu.PhaseObserve, c.look)
	sim.OnEvent(func(e emu.Event) {
		if e.Source == "traffic" && e.Unsafe {
			c.colliding = append(c.colliding, e.Nodes...)
		}
	})
	return c
}

// changed has the checker look once the instant is over, so that the order of events within it does not matter.
func (c *checker) changed(a *subject) {
	w := &c.watches[a.site().Index]
	if !slices.Contains(w.claimants, a) {
		if len(w.claimants) == 0 {
			c.active, w.site, w.lookedAt = append(c.active, w), a.site().Index, c.sim.Now()
		}
		w.claimants = append(w.claimants, a)
	}
	if !c.due {
		c.due = true
		c.sim.At(c.sim.Now(), emu.PhaseObserve, c.look)
	}
}

func (c *checker) lookAtAll() {
	c.due = false
	c.active = slices.DeleteFunc(c.active, func(w *watch) bool {
		c.lookAt(w)
		return len(w.claimants) == 0
	})
	c.colliding = slices.DeleteFunc(c.colliding, func(id emu.NodeID) bool {
		v := c.sim.Vehicle(id)
		return v == nil || !c.tracker.Of(v).Crossing
	})
}

// running reports whether an agent has neither crashed nor left.
func (c *checker) running(a *subject) bool { return c.sim.Agent(a.vehicle, name) == emu.Agent(a) }

func (c *checker) lookAt(w *watch) {
	w.claimants = slices.DeleteFunc(w.claimants, func(a *subject) bool {
		return a.Claim() == onboard.Claim{} || a.site().Index != w.site || !c.running(a)
	})
	elapsed := max(0, c.sim.Now()-max(w.lookedAt, c.sim.Warmup))
	w.lookedAt = c.sim.Now()
	sums := &c.bySite[w.site]
	if c.update(&w.leaders, &sums.leaders, elapsed, w.clashing(bothLead)) {
		c.markUnsafe("two-leaders", "%s lead at once", w.leaders.culprits)
	}
	if c.update(&w.greens, &sums.greens, elapsed, w.clashing(greensCross)) {
		c.markUnsafe("conflicting-greens", "%s hold greens on crossing roads", w.greens.culprits)
	}
}

func bothLead(a, b *subject) bool { return a.Claim().Leads && b.Claim().Leads }

func greensCross(a, b *subject) bool {
	_, legA := a.Visit()
	_, legB := b.Visit()
	return a.Claim().Green && b.Claim().Green && a.site().Conflict(legA, legB)
}

// clashing returns the claimants that clash with some other.
func (w *watch) clashing(clash func(a, b *subject) bool) []*subject {
	var culprits []*subject
	for _, a := range w.claimants {
		if slices.ContainsFunc(w.claimants, func(b *subject) bool { return a != b && clash(a, b) }) {
			culprits = append(culprits, a)
		}
	}
	return culprits
}

// update adds the time that a hazard has lasted, and reports whether an episode of it begins.
// One that outlasts the warm-up begins again there, so that no time is measured without an episode to show for it.
func (c *checker) update(h *hazard, sum *exposure, elapsed emu.Time, culprits []*subject) bool {
	if len(h.culprits) > 0 {
		sum.time += elapsed
	}
	counted := len(culprits) > 0 && c.sim.Measuring()
	begins := len(h.culprits) == 0 && len(culprits) > 0
	if counted && !h.counted {
		sum.episodes++
		begins = true
	}
	*h = hazard{culprits, counted}
	return begins
}

func (c *checker) markUnsafe(kind, format string, culprits []*subject) {
	event := emu.Event{Source: name, Kind: kind, Unsafe: true}
	var names []string
	for _, a := range culprits {
		event.Nodes, names = append(event.Nodes, a.vehicle.ID), append(names, a.vehicle.Name)
	}
	event.Text = fmt.Sprintf(format, subjectName(list(names))) + c.where(culprits[0].site())
	c.sim.Mark(event)
}

func (c *checker) where(at *site.Site) string {
	if len(c.watches) == 1 {
		return ""
	}
	return ", at junction " + at.Name
}

func (c *checker) annotate(v *emu.Vehicle, status *emu.Status) {
	a, _ := c.sim.Agent(v, name).(*subject)
	status.Unsafe = slices.Contains(c.colliding, v.ID)
	if a == nil || status.Role == "driving" {
		return
	}
	w := &c.watches[a.site().Index]
	status.Unsafe = status.Unsafe || slices.Contains(w.leaders.culprits, a) || slices.Contains(w.greens.culprits, a)
	if len(status.View) == 0 {
		return
	}
	var truth []emu.NodeID
	for _, place := range c.tracker.At(a.site()) {
		if place.Head == place.Vehicle || a.State() == light.Leading {
			truth = append(truth, place.Vehicle.ID)
		}
	}
	slices.Sort(truth)
	status.Stale, status.Missing = without(status.View, truth), without(truth, status.View)
}

func without(ids, others []emu.NodeID) []emu.NodeID {
	return slices.DeleteFunc(slices.Clone(ids), func(id emu.NodeID) bool { return slices.Contains(others, id) })
}

// list names a few vehicles in a sentence, and counts the rest.
func list(names []string) string { return words.AtMost(names, 5) }
