package lgms

import (
	"fmt"
	"strings"

	"github.com/vanemu/vanemu/emu"
)

// A property is one clause of the paper's specification.
type property uint8

const (
	none property = iota
	newNeighbours
	leavingNeighbours
	listAccuracy
	listCompleteness
	viewIntegrity
	neighbourhoodLimit
	viewAccuracy
	viewCompleteness
	installOnChange
	includeMember
	excludeNonMember
	excludeStranger
	viewJustification
	propertyCount
)

// In a breach, P is the process and Q the other.
var properties = [propertyCount]struct{ name, part, breach string }{
	newNeighbours:      {"NHS 1", "", "P installed no list within a heartbeat of first hearing Q"},
	leavingNeighbours:  {"NHS 2", "", "P installed no list within a heartbeat of losing Q"},
	listAccuracy:       {"NHS 3", "", "P's list lacks Q, which is connected"},
	listCompleteness:   {"NHS 4", "", "P's list holds Q, which is not connected"},
	viewIntegrity:      {"LGMS 1", "", "P's view belies its own membership"},
	neighbourhoodLimit: {"LGMS 2", "", "P's view holds Q, which is not in its list"},
	viewAccuracy:       {"LGMS 3", "", "P dropped Q, a neighbour and a member, from its view"},
	viewCompleteness:   {"LGMS 4", "", "P added Q, which is not a member, to its view"},
	installOnChange:    {"LGMS 5", " (i)", "P installed no view within the deadline of joining or leaving"},
	includeMember:      {"LGMS 5", " (ii)", "at the deadline P's view still lacks Q, a neighbour and a member"},
	excludeNonMember:   {"LGMS 5", " (iii)", "at the deadline P's view still holds Q, which is not a member"},
	excludeStranger:    {"LGMS 5", " (iv)", "at the deadline P's view still holds Q, which is not a neighbour"},
	viewJustification:  {"LGMS 6", "", "P installed a view without cause"},
}

func (p *process) violate(broken property, about emu.NodeID) {
	p.count(&p.counts.violations[broken])
	p.violatedAt = p.sim.Now()
	nodes, other := []emu.NodeID{p.id}, fmt.Sprintf("#%d", about)
	if about != emu.NoNode {
		nodes = append(nodes, about)
	}
	if q := p.processes[about]; q != nil && q.vehicle != nil {
		other = q.vehicle.Name
	}
	clause := properties[broken]
	breach := strings.NewReplacer("P", "node "+p.vehicle.Name, "Q", "node "+other).Replace(clause.breach)
	p.sim.Mark(emu.Event{Source: protocolName, Kind: "violation", Text: clause.name + clause.part + ": " + breach, Nodes: nodes, Unsafe: true})
}
