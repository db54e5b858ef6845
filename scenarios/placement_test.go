package scenarios

import (
	"slices"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

const carsAndAUnit = `duration = "3s"
mobility.count = 3
radio = { model = "independent", loss = 0 }
nodes = [{ id = "mast", kind = "rsu", y = 10 }]
`

// senders notes who sends for each protocol.
type senders map[string][]string

func (s senders) Start(sim *emu.Sim) error {
	sim.OnTransmission(func(t *emu.Transmission) {
		name := sim.Protocols()[t.Port].Name
		s[name] = append(s[name], t.From.Name)
		slices.Sort(s[name])
		s[name] = slices.Compact(s[name])
	})
	return nil
}

func TestAProtocolRunsOnTheNodesThatItsTableNames(t *testing.T) {
	original := must(Parse("a", carsAndAUnit+`[Protocols.Beacon]
Only = { kinds = "RSU", names = 2 }
[Protocols.cam]
only.kinds = ["car"]`, "protocols.cam.except.names=3"))
	for _, scenario := range []*Scenario{original, must(Parse("a", must(original.TOML(folder.PathFrom("")))))} {
		got := senders{}
		must(scenario.Run(t.Context(), Options{Observers: []emu.Model{got}}))
		if !slices.Equal(got["beacon"], []string{"2", "mast"}) || !slices.Equal(got["cam"], []string{"1", "2"}) {
			t.Errorf("the senders are %v", got)
		}
	}
}

// To a protocol and its checker, a node that is left out must be the same as one without a radio.
func TestANodeThatIsLeftOutChangesNoResult(t *testing.T) {
	for _, name := range []string{"agreement", "slmp", "lgms", "jam", "lazy", "gossip", "hazard"} {
		table := "protocols." + name
		results := func(settings ...string) (lines []string) {
			if name == "jam" {
				settings = append(settings, "protocols.lgms.except.names=mast")
			}
			result := must(must(Parse("a", carsAndAUnit, append(settings, "duration=20s")...)).Run(t.Context(), Options{}))
			for _, section := range result.sections {
				if section.Name == table {
					lines = append(lines, section.Lines...)
				}
			}
			return lines
		}
		if got, want := results(table+".except.names=mast"), results(table+"=true", "nodes.mast.equipped=false"); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, want)
		}
	}
}

func TestMistakesAboutNodesAndTheOutsideAreLocated(t *testing.T) {
	for text, want := range map[string]string{
		"[protocols.beacon]\nonly.kind = 'car'":                                                 "a:2: protocols.beacon.only.kind: unknown key; the nearest valid key is kinds",
		"[protocols.beacon]\nonly = {}":                                                         "a:2: protocols.beacon.only: needs kinds or names",
		"\n[protocols.program]":                                                                 "a:2: protocols.program: a scenario never starts a program itself; name one with --program",
		"[protocols.program]\nreplaces = 'vtl'":                                                 `a:2: protocols.program.replaces: the scenario has no other protocol named "vtl"`,
		"[protocols.program]\nsettings.x = [nan]":                                               "a:2: protocols.program.settings: holds a value that JSON has no form for",
		"protocols.udp.bridges = {node = 1, listen = 1}":                                        "a:1: protocols.udp: a scenario never opens a port itself",
		"protocols.udp.bridges = [{node = 1}]":                                                  "protocols.udp.bridges.0: needs a node, and a listen port",
		"protocols.udp.bridges = [{node = 1, listen = 1}, {node = 2, listen = 1}]":              "bridges.1.listen: an earlier bridge also listens on port 1",
		"protocols.udp.bridges = [{node = 1, listen = 1, deliver = 2}, {node = 2, listen = 2}]": "bridges.0.deliver: a bridge listens on port 2",
	} {
		scenario, err := Parse("a", text)
		if err == nil {
			_, err = scenario.Run(t.Context(), Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", text, err, want)
		}
	}
}
