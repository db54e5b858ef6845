// Package placement handles the keys only and except, which every protocol's table takes to say which nodes run it.
package placement

import (
	"maps"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// A Rule is the keys of one table.
type Rule struct {
	Only   *nodeSet `key:"only" doc:"In any protocol's table: it runs only on these nodes. The others keep their radio and their other protocols."`
	Except *nodeSet `key:"except" doc:"In any protocol's table: it does not run on these nodes."`
}

// Rules has a Rule for each protocol whose table gives one.
type Rules map[string]*Rule

type nodeSet struct {
	Kinds []string `key:"kinds" default:"none" doc:"Every node of these kinds, such as car, truck, or the kind given to a fixed node."`
	Names []string `key:"names" default:"none" doc:"And the nodes with these names."`
}

// Check is called after a table is decoded.
func (p *Rule) Check() error {
	if p.Only != nil && len(p.Only.Kinds)+len(p.Only.Names) == 0 {
		return keys.Errorf("only", "needs kinds or names; to take the protocol away, set its table to false")
	}
	return nil
}

func (s *nodeSet) has(v *emu.Vehicle) bool {
	return slices.Contains(s.Names, v.Name) || slices.ContainsFunc(s.Kinds, func(kind string) bool { return strings.EqualFold(kind, v.Kind) })
}

// RunsOn is true of every vehicle if p is nil.
func (p *Rule) RunsOn(v *emu.Vehicle) bool {
	return p == nil || (p.Only == nil || p.Only.has(v)) && (p.Except == nil || !p.Except.has(v))
}

// Take decodes the rules, and returns the scenario's table without them. A registered protocol that has a
// key of the same name keeps it.
func Take(table map[string]any, protocols []keys.Option) (Rules, map[string]any, error) {
	rules, rest := Rules{}, maps.Clone(table)
	given := ownTable(rest, "protocols")
	for _, option := range protocols {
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
		rules[option.Name] = &Rule{}
		if err := (schema.Decoder{}).Decode(taken, rules[option.Name]); err != nil {
			return nil, nil, schema.Under("protocols."+option.Name, err)
		}
	}
	return rules, rest, nil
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

// Put adds the rules to a resolved scenario.
func (rules Rules) Put(resolved map[string]any) {
	for name, p := range rules {
		maps.Copy(ownTable(ownTable(resolved, "protocols"), name), schema.Resolve(p, nil))
	}
}

// Restrict applies the rule of the named table to the protocols that it has deployed, which it changes in place.
func (p *Rule) Restrict(sim *emu.Sim, table string, deployed []emu.Protocol) {
	for i, protocol := range deployed {
		deployed[i].NewAgent = func(node *emu.Node) emu.Agent {
			if !p.RunsOn(sim.Vehicle(node.ID())) {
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
		if !v.Unequipped && p.RunsOn(v) {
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
