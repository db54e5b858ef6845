package emu

import (
	"slices"
	"testing"
)

func TestAdviceInVainWarnsOnceForEachProtocolAndThenCostsNothing(t *testing.T) {
	sim := NewSim(1, 1)
	var warnings []string
	sim.Warn = func(message string) { warnings = append(warnings, message) }
	var nodes []*Node
	for _, name := range []string{"p", "q"} {
		sim.Deploy(Protocol{Name: name, NewAgent: func(node *Node) Agent {
			nodes = append(nodes, node)
			return nil
		}})
	}
	sim.Enter(&Vehicle{Name: "a"})
	sim.Enter(&Vehicle{Name: "b"})
	allocations := testing.AllocsPerRun(10, func() {
		for _, node := range nodes {
			node.AdviseSpeed(5)
		}
	})
	const text = " advises a speed limit to a node whose mobility model cannot follow it"
	if allocations > 0 || !slices.Equal(warnings, []string{"protocol p" + text, "protocol q" + text}) {
		t.Errorf("%g allocations, and the warnings %q", allocations, warnings)
	}
}
