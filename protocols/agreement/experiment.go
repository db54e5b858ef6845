package agreement

import (
	"errors"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

// An experiment holds one instance after another, and is their checker. It sees the truth; its agents do not.
type experiment struct {
	*settings
	sim *emu.Sim
	// open are the instances under way, oldest first. There is more than one only if the clocks differ.
	open []*instance
	// last is the one that ended last, or nil.
	last *instance
	// next is the number of the next instance to convene, and due the highest that some clock has reached.
	next, due  int64
	turnQueued bool
	// carriers are the vehicles that have started the protocol, whether or not they have crashed since.
	carriers map[emu.NodeID]bool
	// named holds those of the key nodes that have entered.
	named   map[string]bool
	crowded bool
	// layout is that of the vehicles at time 0.
	layout uint64

	tally      outcome.Tally
	seatsTaken int64
	// frames counts those that participants received, and untimely those that came in another round.
	frames, untimely int64
	adaptation       adaptation
	firstUnsafe      *instance
	// onCounted, if set, is given each instance that the tally counts.
	onCounted func(*instance)
}

func startExperiment(sim *emu.Sim, s *settings) *experiment {
	e := &experiment{settings: s, sim: sim, carriers: map[emu.NodeID]bool{}, named: map[string]bool{}}
	var lookup *costTable
	if s.adapts() {
		lookup = &costTable{s, map[[2]int]costs{}}
	}
	sim.Deploy(emu.Protocol{
		Name: name,
		NewAgent: func(node *emu.Node) emu.Agent {
			e.carriers[node.ID()] = true
			if slices.Contains(s.Nodes, node.Name()) {
				e.named[node.Name()] = true
			}
			return newAgent(node, s, e, lookup)
		},
		Stopped: func(v *emu.Vehicle) { e.agentOf(v).stop() },
		Annotate: func(v *emu.Vehicle, status *emu.Status) {
			if e.last != nil {
				e.last.annotate(v, status)
			}
		},
		Findings: e.findings,
	})
	sim.OnEnd(func() {
		if err := s.unknownNode(func(node string) bool { return e.named[node] }); err != nil && sim.Now() == sim.Duration {
			sim.Warnf("%s%v", table, err)
		}
	})
	sim.At(0, emu.PhaseAgent, func() { e.layout = sim.Layout() })
	sim.Every(s.instanceLength(), emu.PhaseAgent, func() { e.onBoundary(int64(sim.Now() / s.instanceLength())) })
	return e
}

// onBoundary schedules the turn anew, which puts it after the agents' own timers, and still before anything
// observes the instant.
func (e *experiment) onBoundary(instance int64) {
	e.due = max(e.due, instance)
	if !e.turnQueued {
		e.turnQueued = true
		e.sim.At(e.sim.Now(), emu.PhaseAgent, e.turn)
	}
}

func (e *experiment) onFrame(inRound bool) {
	if e.sim.Measuring() {
		e.frames++
		if !inRound {
			e.untimely++
		}
	}
}

// turn concludes each instance that its slowest node has ended, and convenes each that the fastest clock has reached.
func (e *experiment) turn() {
	e.turnQueued = false
	for len(e.open) > 0 && !slices.ContainsFunc(e.open[0].parts, func(p *part) bool { return !p.over }) {
		e.conclude(e.open[0])
		e.open = slices.Delete(e.open, 0, 1)
	}
	for ; e.next <= e.due; e.next++ {
		e.convene(e.next)
	}
}

func (e *experiment) convene(number int64) {
	seats, wanted, err := e.gather(maxNodes)
	if wanted > maxNodes && !e.crowded {
		e.crowded, err = true, e.objectToCrowd(wanted)
	}
	if err != nil {
		e.fail(err)
	}
	// A node whose clock is ahead may have started after the instance did.
	tooLate := func(s seat) bool { return e.agentOf(s.vehicle).firstRound > number*int64(e.Rounds) }
	if len(seats) == 0 || slices.ContainsFunc(seats, tooLate) {
		return
	}
	in := &instance{start: emu.Time(number) * e.instanceLength(), goal: e.goal()}
	for _, s := range seats {
		in.ids, in.names = append(in.ids, s.vehicle.ID), append(in.names, s.vehicle.Name)
		in.parts = append(in.parts, e.agentOf(s.vehicle).join(number, s.invitation))
	}
	e.open = append(e.open, in)
}

// objectToCrowd refuses too many nodes that stand there from the start, which the user has asked for.
// Nobody sets the count in traffic, so there it only warns.
func (e *experiment) objectToCrowd(count int) error {
	if e.sim.Now() == 0 && !slices.ContainsFunc(e.sim.Vehicles(), func(v *emu.Vehicle) bool { return v.Speed > 0 }) {
		return keys.Errorf("max_nodes", "an instance takes up to %d nodes, and there are %d; "+
			"have fewer, or choose among them with max_nodes, zone_m or nodes", maxNodes, count)
	}
	e.sim.Warnf("at %v, %d nodes could take part in agreement; only the %d nearest to its centre do (see %szone_m and max_nodes)",
		e.sim.Now(), count, maxNodes, table)
	return nil
}

// fail stops the run. The loader cannot tell whose key an error is about once the run is under way.
func (e *experiment) fail(err error) {
	if keyErr, ok := errors.AsType[*keys.Error](err); ok {
		err = keys.Errorf(strings.TrimSuffix(table+keyErr.Key, "."), "%s", keyErr.Cause)
	}
	e.sim.Fail(err)
}

func (e *experiment) agentOf(v *emu.Vehicle) *agent { return e.sim.Agent(v, name).(*agent) }

func (e *experiment) conclude(in *instance) {
	e.last = in
	in.judge()
	if in.start < e.sim.Warmup {
		return
	}
	_, memoryless := e.sim.Channel().(emu.MemorylessChannel)
	e.tally.Independent = memoryless && e.sim.Layout() == e.layout && e.untimely == 0 && !e.adapts()
	e.tally.Add(in.outcome)
	e.seatsTaken += int64(len(in.ids))
	if e.adapts() {
		e.adaptation.add(in)
	}
	if in.outcome == outcome.Unsafe {
		e.sim.Mark(in.unsafeEvent())
		if e.firstUnsafe == nil {
			e.firstUnsafe = in
		}
	}
	if e.onCounted != nil {
		e.onCounted(in)
	}
}
