package scenarios

import (
	"fmt"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/scenarios/internal/source"
)

// idleKeys gathers the keys that can have no effect, by cause. Those of one cause share a warning, since a stored
// scenario spells out every key of its models. What is idle within one model is for that model to say.
type idleKeys struct {
	causes  []string
	byCause map[string][]string
}

// add takes a cause such as `radio.model = "independent"`.
func (k *idleKeys) add(key, cause string) {
	if k.byCause == nil {
		k.byCause = map[string][]string{}
	}
	if k.byCause[cause] == nil {
		k.causes = append(k.causes, cause)
	}
	k.byCause[cause] = append(k.byCause[cause], key)
}

// addAcrossTables adds the keys that a choice in another table makes idle.
func (k *idleKeys) addAcrossTables(doc *document) {
	world := schema.Resolve(doc.Map, func(file input.File) string { return file.Path })
	if model := doc.Mobility.Model; world["roads"] != nil && (model == "intersection" || model == "highway") {
		k.add("map.roads", fmt.Sprintf(`mobility.model = %q, whose traffic keeps to roads of its own; "trace" and "sumo" drive on a map`, model))
	}
	_, isAbstract := doc.Radio.Chosen().(interface{ Limits() (bool, emu.Time) })
	for i, node := range doc.Nodes {
		var cause string
		switch {
		case !node.Equipped:
			cause = fmt.Sprintf("nodes.%d.equipped = false", i)
		case isAbstract:
			cause = fmt.Sprintf("radio.model = %q", doc.Radio.Model)
		default:
			continue
		}
		if node.AntennaHeight != nil {
			k.add(fmt.Sprintf("nodes.%d.antenna_height_m", i), cause)
		}
		if node.TxPower != nil {
			k.add(fmt.Sprintf("nodes.%d.tx_power_dbm", i), cause)
		}
	}
}

func (k *idleKeys) warnings(doc *document, given *source.Source) (warnings []string) {
	for _, cause := range k.causes {
		var set, inFile []string
		for _, key := range k.byCause[cause] {
			if _, overridden := given.Override(key); overridden {
				set = append(set, key)
			} else if !grid.IdleFor(key+" has no effect with "+cause, doc.variedKeys()) {
				inFile = append(inFile, key)
			}
		}
		for _, idle := range [][]string{set, inFile} {
			if len(idle) == 1 {
				warnings = append(warnings, fmt.Sprintf("%s has no effect with %s", idle[0], cause))
			} else if len(idle) > 1 {
				warnings = append(warnings, fmt.Sprintf("%s have no effect with %s", words.List(idle, 6), cause))
			}
		}
	}
	return warnings
}

// variedKeys lists the keys that the scenario's own comparison or sweep gives other values.
func (doc *document) variedKeys() (varied []string) {
	if doc.Compare != nil {
		varied = append(varied, doc.Compare.Key)
	}
	if doc.Sweep != nil {
		for _, axis := range doc.Sweep.Vary {
			key, _, _ := strings.Cut(axis, "=")
			varied = append(varied, key)
		}
	}
	return varied
}
