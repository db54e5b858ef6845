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
	// current is the instance under way, and last the one before. Either is nil if none was held.
	current, last *instance
	// named holds those of the key nodes that have entered.
	named   map[string]bool
	crowded bool
	// layout is that of the vehicles at time 0.
	layout uint64

	tally       outcome.Tally
	seatsTaken  int64
	firstUnsafe *instance
	// onCounted, if set, is given each instance that the tally counts.
	onCounted func(*instance)
}

func startExperiment(sim *emu.Sim, s *settings) *experiment {
	e := &experiment{settings: s, sim: sim, named: map[string]bool{}}
	sim.Deploy(emu.Protocol{
		Name:     name,
		NewAgent: func(node *emu.Node) emu.Agent { return newAgent(node, s) },
		Annotate: func(v *emu.Vehicle, status *emu.Status) {
			if e.last != nil {
				e.last.annotate(v, status)
			}
		},
		Findings: e.findings,
	})
	sim.OnEnter(func(v *emu.Vehicle) {
		if sim.Carries(v, name) && slices.Contains(s.Nodes, v.Name) {
			e.named[v.Name] = true
		}
	})
	sim.OnEnd(func() {
		if err := s.unknownNode(func(node string) bool { return e.named[node] }); err != nil && sim.Now() == sim.Duration {
			sim.Warnf("%s%v", table, err)
		}
	})
	sim.At(0, emu.PhaseAgent, func() { e.layout = sim.Layout() })
	// Scheduling anew puts the turn after the agents' own timers, and still before anything observes the instant.
	turn := func() {
		e.conclude()
		e.convene()
	}
	sim.Every(s.instanceLength(), emu.PhaseAgent, func() { sim.At(sim.Now(), emu.PhaseAgent, turn) })
	return e
}

func (e *experiment) convene() {
	seats, wanted, err := e.gather(e.sim, maxNodes)
	if wanted > maxNodes && !e.crowded {
		e.crowded, err = true, e.objectToCrowd(wanted)
	}
	if err != nil {
		e.fail(err)
	}
	if len(seats) == 0 {
		return
	}
	e.current = &instance{start: e.sim.Now(), goal: e.goal()}
	number := uint32(e.sim.Now() / e.instanceLength())
	for _, s := range seats {
		e.current.ids = append(e.current.ids, s.vehicle.ID)
		e.current.names = append(e.current.names, s.vehicle.Name)
		e.current.parts = append(e.current.parts, e.agentOf(s.vehicle).join(number, s.invitation))
	}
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

func (e *experiment) conclude() {
	in := e.current
	e.current, e.last = nil, in
	if in == nil {
		return
	}
	in.judge()
	if in.start < e.sim.Warmup {
		return
	}
	_, memoryless := e.sim.Channel().(emu.MemorylessChannel)
	e.tally.Independent = memoryless && e.sim.Layout() == e.layout
	e.tally.Add(in.outcome)
	e.seatsTaken += int64(len(in.ids))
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
