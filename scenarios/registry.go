package scenarios

import (
	"regexp"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/registry"
	"github.com/vanemu/vanemu/mobility"
	"github.com/vanemu/vanemu/protocols/agreement"
	"github.com/vanemu/vanemu/protocols/beacon"
	"github.com/vanemu/vanemu/protocols/cam"
	"github.com/vanemu/vanemu/protocols/gossip"
	"github.com/vanemu/vanemu/protocols/hazard"
	"github.com/vanemu/vanemu/protocols/jam"
	"github.com/vanemu/vanemu/protocols/lazy"
	"github.com/vanemu/vanemu/protocols/lgms"
	"github.com/vanemu/vanemu/protocols/slmp"
	"github.com/vanemu/vanemu/protocols/vtl"
	"github.com/vanemu/vanemu/scenarios/internal/program"
	"github.com/vanemu/vanemu/scenarios/internal/realtime"
)

// Protocols start in this order, so one may build on another that comes before it.
var protocols = registry.New("protocol", []registry.Entry[emu.Model]{
	{Name: "beacon", Doc: "Periodic broadcasts of each vehicle's pose.", Defaults: beacon.New},
	{Name: "cam", Doc: "Cooperative Awareness Messages, by the generation rules of ETSI EN 302 637-2.", Defaults: cam.New},
	{Name: "agreement", Doc: "Round-based leader selection and group formation.", Defaults: agreement.New},
	{Name: "vtl", Doc: "A virtual traffic light.", Defaults: vtl.New},
	{Name: "slmp", Doc: "Synchronous leader-based membership.", Defaults: slmp.New},
	{Name: "lgms", Doc: "Localized group membership.", Defaults: lgms.New},
	{Name: "jam", Doc: "Traffic-jam detection, on top of lgms.", Defaults: jam.New},
	{Name: "lazy", Doc: "Lazy group membership and failure detection.", Defaults: lazy.New},
	{Name: "gossip", Doc: "Gossip membership in the manner of SWIM, as a baseline for lazy.", Defaults: gossip.New},
	{Name: "hazard", Doc: "A multi-hop warning that slows the traffic behind a stopped car.", Defaults: hazard.New},
	{Name: program.Name, Doc: "A program in any language, which --program names.", Defaults: program.New},
	{Name: realtime.UDPName, Doc: "Bridges between nodes and UDP ports, for a run with --realtime.", Defaults: realtime.NewUDP},
})

var protocolName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// RegisterProtocol makes the table [protocols.NAME] valid in scenarios. For each run, defaults must return a
// pointer to a new settings struct, tagged as package keys describes. Call it before Load. A name is a
// lower-case word; registering any other, or one name twice, panics. A name that a built-in protocol has
// replaces that protocol, so a program keeps working when a release adds one.
func RegisterProtocol(name, doc string, defaults func() emu.Model) {
	if !protocolName.MatchString(name) {
		panic("vanemu: the protocol name " + name + " is not a lower-case word")
	}
	protocols.Add(name, doc, defaults)
}

var addedMobility = registry.New[emu.Model]("mobility model", nil)

// RegisterMobility makes model = NAME valid in the [mobility] table of scenarios. For each run, defaults must return
// a pointer to a new settings struct, tagged as package keys describes. Its Start brings vehicles in with Sim.Enter,
// and moves them in a function that it gives to Sim.OnMove. Call it before Load. A name that is not in lower case,
// or is registered twice, panics. A name that a built-in model has replaces that model.
func RegisterMobility(name, doc string, defaults func() emu.Model) {
	addedMobility.Add(name, doc, defaults)
}

func mobilityOptions() keys.Choice {
	choice := mobility.Models()
	for _, added := range addedMobility.Options() {
		choice.Options = slices.DeleteFunc(choice.Options, func(o keys.Option) bool { return o.Name == added.Name })
		choice.Options = append(choice.Options, added)
	}
	return choice
}
