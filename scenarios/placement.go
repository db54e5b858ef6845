package scenarios

import (
	"maps"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// A placement is the keys that every protocol's table takes beside its own. They say which nodes run it.
type placement struct {
	Only   *nodeSet `key:"only" doc:"In any protocol's table: it runs only on these nodes. The others keep their radio and their other protocols."`
	Except *nodeSet `key:"except" doc:"In any protocol's table: it does not run on these nodes."`
}

type nodeSet struct {
	Kinds []string `key:"kinds" default:"none" doc:"Every node of these kinds, such as car, truck, or the kind given to a fixed node."`
	Names []string `key:"names" default:"none" doc:"And the nodes with these names."`
}

func (p *placement) Check() error {
	if p.Only != nil && len(p.Only.Kinds)+len(p.Only.Names) == 0 {
		return keys.Errorf("only", "needs kinds or names; to take the protocol away, set its table to false")
	}
	return nil
}

func (s *nodeSet) has(v *emu.Vehicle) bool {
	return slices.Contains(s.Names, v.Name) || slices.ContainsFunc(s.Kinds, func(kind string) bool { return strings.EqualFold(kind, v.Kind) })
}

// runsOn is true of every vehicle if p is nil.
func (p *placement) runsOn(v *emu.Vehicle) bool {
	return p == nil || (p.Only == nil || p.Only.has(v)) && (p.Except == nil || !p.Except.has(v))
}

// takePlacements decodes those keys, and returns the scenario's table without them. A registered protocol that has a
// key of the same name keeps it.
func (doc *document) takePlacements(table map[string]any) (map[string]any, error) {
	doc.placements = map[string]*placement{}
	rest := maps.Clone(table)
	given := ownTable(rest, "protocols")
	for _, option := range doc.Protocols.Options {
		settings, taken := ownTable(given, option.Name), map[string]any{}
		for key, value := range settings {
			isKey := func(k schema.Key) bool { return strings.EqualFold(k.Name, key) }
			isTable := func(t schema.Table) bool {
				return strings.EqualFold(strings.TrimSuffix(t.Name, ".NAME"), key) || t.Name == "" && slices.ContainsFunc(t.Keys, isKey)
			}
			if (strings.EqualFold(key, "only") || strings.EqualFold(key, "except")) && !slices.ContainsFunc(schema.Describe(option.Settings), isTable) {
				taken[key] = value
				delete(settings, key)
			}
		}
		if len(taken) == 0 {
			continue
		}
		doc.placements[option.Name] = &placement{}
		if err := (schema.Decoder{}).Decode(taken, doc.placements[option.Name]); err != nil {
			return nil, schema.Under("protocols."+option.Name, err)
		}
	}
	return rest, nil
}

// ownTable replaces a sub-table, named in any letter case, by a copy that may be changed, and returns that.
func ownTable(table map[string]any, name string) map[string]any {
	for key, value := range table {
		if sub, isTable := value.(map[string]any); isTable && strings.EqualFold(key, name) {
			sub = maps.Clone(sub)
			table[key] = sub
			return sub
		}
	}
	return nil
}

// putPlacements adds the keys to a resolved scenario.
func (doc *document) putPlacements(resolved map[string]any) {
	for name, p := range doc.placements {
		maps.Copy(ownTable(ownTable(resolved, "protocols"), name), schema.Resolve(p, nil))
	}
}

// restrict applies the placement, given in the table of that name, to the protocols that the table has deployed.
func (p *placement) restrict(sim *emu.Sim, table string, deployed []emu.Protocol) {
	for i, protocol := range deployed {
		deployed[i].NewAgent = func(node *emu.Node) emu.Agent {
			if !p.runsOn(sim.Vehicle(node.ID())) {
				return nil
			}
			return protocol.NewAgent(node)
		}
	}
	kinds, names, carriers := map[string]bool{}, map[string]bool{}, 0
	sim.OnEnter(func(v *emu.Vehicle) {
		kinds[strings.ToLower(v.Kind)] = true
		if p.Only != nil && p.Only.has(v) || p.Except != nil && p.Except.has(v) {
			names[v.Name] = true
		}
		if !v.Unequipped && p.runsOn(v) {
			carriers++
		}
	})
	sim.OnEnd(func() {
		if sim.Now() < sim.Duration {
			return
		}
		p.Only.warnOfAbsent(sim, table+".only", kinds, names)
		p.Except.warnOfAbsent(sim, table+".except", kinds, names)
		if carriers == 0 {
			sim.Warnf("%s ran on no node", table)
		}
	})
}

func (s *nodeSet) warnOfAbsent(sim *emu.Sim, key string, kinds, names map[string]bool) {
	if s == nil {
		return
	}
	if absent := slices.DeleteFunc(slices.Clone(s.Kinds), func(kind string) bool { return kinds[strings.ToLower(kind)] }); len(absent) > 0 {
		sim.Warnf("%s.kinds: %q has no effect; the kinds in the run are %s", key, absent, words.List(slices.Sorted(maps.Keys(kinds)), 10))
	}
	if absent := slices.DeleteFunc(slices.Clone(s.Names), func(name string) bool { return names[name] }); len(absent) > 0 {
		sim.Warnf("%s.names: %q has no effect; no node of the run has such a name", key, absent)
	}
}
