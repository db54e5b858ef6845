package scenarios

import (
	"fmt"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio"
	"github.com/vanemu/vanemu/scenarios/internal/comparison"
	"github.com/vanemu/vanemu/scenarios/internal/faults"
	"github.com/vanemu/vanemu/scenarios/internal/figures"
	"github.com/vanemu/vanemu/scenarios/internal/fixednodes"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/idle"
	"github.com/vanemu/vanemu/scenarios/internal/placement"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/scenarios/internal/snapshots"
	"github.com/vanemu/vanemu/traces"
)

const (
	// scenarioFormat and summaryFormat rise only with a migration from the formats before.
	scenarioFormat = 2
	summaryFormat  = 1

	defaultDuration = time.Minute
)

// A document is a whole scenario, decoded. Models may keep a run's state in it, so each run decodes its own.
type document struct {
	Format      int       `key:"format" min:"1" doc:"Version of the scenario format. With 1, keys that the first release lacked default to what it did."`
	Description string    `key:"description" doc:"One line on what the scenario shows."`
	Seed        int64     `key:"seed" min:"0" doc:"Selects every random stream."`
	Duration    *emu.Time `key:"duration" above:"0s" max:"8760h" default:"the length of the trace or SUMO configuration, or 1m" doc:"Simulated time, warm-up included."`
	Warmup      emu.Time  `key:"warmup" min:"0s" doc:"Time at the start that the measures leave out."`
	Step        emu.Time  `key:"step" min:"1ms" max:"1s" doc:"Time between two moves of the vehicles."`

	Map       emu.Model            `key:"map" doc:"Buildings and roads."`
	Mobility  keys.Choice          `key:"mobility" doc:"Who is where."`
	Nodes     []fixednodes.Node    `key:"nodes" doc:"Fixed nodes, added to any mobility model."`
	Radio     keys.Choice          `key:"radio" doc:"Who hears what."`
	Protocols keys.Tables          `key:"protocols" doc:"A protocol runs only if its table is there."`
	Faults    []faults.Fault       `key:"faults" doc:"Scripted faults, for any protocol and channel."`
	Clocks    emu.Clocks           `key:"clocks" doc:"Errors of the vehicles' clocks."`
	Pictures  snapshots.Settings   `key:"pictures" doc:"The recording, and the snapshots drawn from it."`
	Figures   figures.Settings     `key:"figures" doc:"Pictures of the links."`
	Compare   *comparison.Settings `key:"compare" doc:"Runs the scenario again with other values of one key, and prints the results side by side."`
	Sweep     *grid.Study          `key:"sweep" doc:"What vanemu sweep does when its flags do not say otherwise."`

	placements placement.Rules
}

func newDocument() *document {
	return &document{
		Format:    scenarioFormat,
		Seed:      1,
		Step:      100 * time.Millisecond,
		Map:       traces.NewMap(),
		Mobility:  mobilityOptions(),
		Radio:     radio.Models(),
		Protocols: keys.Tables{Options: protocols.Options()},
		Pictures:  snapshots.Defaults(),
		Figures:   figures.Defaults(),
	}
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

// addIdleKeys adds the keys that a choice in another table makes idle.
func (doc *document) addIdleKeys(k *idle.Keys) {
	world := schema.Resolve(doc.Map, func(file input.File) string { return file.Path })
	if model := doc.Mobility.Model; world["roads"] != nil && (model == "intersection" || model == "highway") {
		k.Add("map.roads", fmt.Sprintf(`mobility.model = %q, whose traffic keeps to roads of its own; "trace" and "sumo" drive on a map`, model))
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
			k.Add(fmt.Sprintf("nodes.%d.antenna_height_m", i), cause)
		}
		if node.TxPower != nil {
			k.Add(fmt.Sprintf("nodes.%d.tx_power_dbm", i), cause)
		}
	}
}
