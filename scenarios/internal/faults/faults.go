// Package faults plays the table [[faults]]: crashes, radio outages, one-way links and splits at given times.
package faults

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
)

// leaderName stands for whichever node leads when a fault strikes.
const leaderName = "@leader"

// A Fault is one entry of the table.
type Fault struct {
	Kind  string    `key:"kind" oneof:"crash radio-off one-way split" default:"required" doc:"crash stops a node's protocols and radio, and until restarts them afresh; radio-off leaves them running, deaf and mute; one-way loses every frame from one node to another; split cuts some nodes off from the rest."`
	At    emu.Time  `key:"at" min:"0s" doc:"When the fault starts."`
	Until *emu.Time `key:"until" above:"0s" default:"never" doc:"When it heals."`
	Node  string    `key:"node" doc:"For crash and radio-off: the node's id. Anywhere in a fault, \"@leader\" is the first node that leads, and the fault waits for one."`
	From  string    `key:"from" doc:"For one-way: the sender whose frames are lost."`
	To    string    `key:"to" doc:"For one-way: the receiver that loses them."`
	Nodes []string  `key:"nodes" doc:"For split: the nodes on one side."`
}

// Check is called after a table is decoded.
func (f *Fault) Check() error {
	given := map[string]bool{"node": f.Node != "", "from": f.From != "", "to": f.To != "", "nodes": len(f.Nodes) > 0}
	needs := map[string][]string{"crash": {"node"}, "radio-off": {"node"}, "one-way": {"from", "to"}, "split": {"nodes"}}[f.Kind]
	if needs == nil {
		return keys.Errorf("kind", "a fault needs a kind: crash, radio-off, one-way or split")
	}
	for _, key := range []string{"node", "from", "to", "nodes"} {
		if given[key] != slices.Contains(needs, key) {
			return keys.Errorf(key, "a %s fault takes %s", f.Kind, strings.Join(needs, " and "))
		}
	}
	if f.From != "" && f.From == f.To {
		return keys.Errorf("to", "must be another node than from")
	}
	if f.Until != nil && *f.Until <= f.At {
		return keys.Errorf("until", "must come after at, which is %v", f.At)
	}
	return nil
}

// A Script is the model for the whole table.
type Script []Fault

// Start implements emu.Model.
func (script Script) Start(sim *emu.Sim) error {
	outages := map[outage]int{}
	for i, f := range script {
		if f.At > sim.Duration {
			sim.Warnf("faults.%d (%s at %v) comes after the run's end, at %v", i, f.Kind, f.At, sim.Duration)
			continue
		}
		names := slices.DeleteFunc(append([]string{f.Node, f.From, f.To}, f.Nodes...), func(name string) bool { return name == "" })
		s := &injection{Fault: f, sim: sim, names: names, outages: outages}
		sim.At(f.At, emu.PhaseFault, s.inject)
		if f.Until != nil {
			sim.At(*f.Until, emu.PhaseFault, s.heal)
		}
		if f.Kind == "one-way" || f.Kind == "split" {
			sim.Block(s.cuts)
		}
		sim.OnEnd(func() {
			if !s.injected && sim.Now() == sim.Duration {
				sim.Warnf("faults.%d (%s at %v) never struck: it needs %s in the run", i, f.Kind, f.At, strings.Join(names, " and "))
			}
		})
	}
	return nil
}

// An outage is a kind of fault on one vehicle.
type outage struct {
	kind   string
	victim *emu.Vehicle
}

// An injection is one fault in a run.
type injection struct {
	Fault
	sim              *emu.Sim
	names            []string
	victims          []*emu.Vehicle
	injected, healed bool
	// outages counts the run's faults in force, so that those that overlap end with the last of them.
	outages map[outage]int
}

// inject starts the fault at the first step at which all the fault's nodes are there.
func (s *injection) inject() {
	if s.healed {
		return
	}
	s.victims = s.victims[:0]
	for _, name := range s.names {
		victim := s.sim.Named(name)
		if name == leaderName {
			victim = firstLeader(s.sim)
		}
		if victim == nil {
			s.sim.At(s.sim.Now()+s.sim.Step, emu.PhaseFault, s.inject)
			return
		}
		s.victims = append(s.victims, victim)
	}
	s.injected = true
	s.outages[outage{s.Kind, s.victims[0]}]++
	switch first := s.victims[0]; s.Kind {
	case "crash":
		s.mark(s.Kind, "node "+first.Name+" crashes")
		s.sim.Crash(first)
	case "radio-off":
		s.mark(s.Kind, "node "+first.Name+" loses its radio")
		s.sim.SwitchRadio(first, false)
	case "one-way":
		s.mark(s.Kind, fmt.Sprintf("node %s no longer hears node %s", s.victims[1].Name, first.Name))
	default:
		s.mark(s.Kind, "the network splits off "+s.victimNames())
	}
}

func (s *injection) heal() {
	s.healed = true
	if !s.injected {
		return
	}
	s.mark("heal", "the "+s.Kind+" fault of "+s.victimNames()+" ends")
	own := outage{s.Kind, s.victims[0]}
	if s.outages[own]--; s.outages[own] > 0 {
		return
	}
	switch s.Kind {
	case "crash":
		s.sim.Restart(s.victims[0])
	case "radio-off":
		s.sim.SwitchRadio(s.victims[0], true)
	}
}

func (s *injection) cuts(frame *emu.Frame, to *emu.Vehicle) bool {
	if !s.injected || s.healed {
		return false
	}
	if s.Kind == "one-way" {
		return frame.From == s.victims[0] && to == s.victims[1]
	}
	return slices.Contains(s.victims, frame.From) != slices.Contains(s.victims, to)
}

func (s *injection) victimNames() string {
	const mostNamed = 6
	names := make([]string, len(s.victims))
	for i, victim := range s.victims {
		names[i] = victim.Name
	}
	return words.Plural(len(names), "node") + " " + words.List(names, mostNamed)
}

func (s *injection) mark(kind, text string) {
	event := emu.Event{Source: "fault", Kind: kind, Text: text}
	for _, victim := range s.victims {
		event.Nodes = append(event.Nodes, victim.ID)
	}
	s.sim.Mark(event)
}

func firstLeader(sim *emu.Sim) *emu.Vehicle {
	for _, v := range sim.Vehicles() {
		for _, p := range sim.Protocols() {
			if status, _ := sim.Status(v, p.Name); status.Leader == v.ID {
				return v
			}
		}
	}
	return nil
}
