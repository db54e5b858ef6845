package scenarios

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

// runAndWarn returns a short run's result, and its warnings one a line.
func runAndWarn(t *testing.T, text string, settings ...string) (*Result, string) {
	t.Helper()
	var warnings []string
	scenario := must(Parse("a.toml", "duration = '1s'\n"+text, settings...))
	result := must(scenario.Run(t.Context(), Options{Warn: func(w string) { warnings = append(warnings, w) }}))
	return result, strings.Join(warnings, "\n")
}

func TestWhatIsUnlikelyToBeMeantGetsOneWarning(t *testing.T) {
	trace := filepath.ToSlash(writeFile(t, filepath.Join(t.TempDir(), "far.csv"), "time,id,x,y\n0,a,646000,5493000\n9,a,646100,5493000\n"))
	const two = "mobility.count = 2\n"
	for _, c := range []struct{ text, want string }{
		{two + "radio.loss = 0.5", `radio.loss has no effect with radio.model = "802.11p"`},
		{two + "mobility.lanes = 2\nmobility.one_way = true", `mobility.lanes, mobility.one_way have no effect with mobility.model = "static"`},
		{two + "radio.loss = 0.5\nsweep.vary = 'radio.model=independent,802.11p'", ""},
		{"mobility = 'highway'\nmap.roads = 'embedded:highway.net.xml.gz'", `map.roads has no effect with mobility.model = "highway"`},
		{"radio = 'independent'\nnodes = [{tx_power_dbm = 3}]", `nodes.0.tx_power_dbm has no effect with radio.model = "independent"`},
		{"mobility = {model = 'trace', file = '" + trace + "'}\nnodes = [{id = 'rsu'}, {id = 'near', x = 647000, y = 5493000}]", `"rsu" at x = 0, y = 0 is 5531 km from the rest`},
		{"nodes = [{x = 0}, {x = 50000}, {x = 9000}]", `"node2" at x = 50000, y = 0 is 41 km`},
		{"nodes = [{x = 50000}]", ""},
		{"nodes = [{id = 'wide', width_m = 12}]", `1 vehicle of absurd size took part, and size decides what a vehicle shadows: "wide" is a car 4.5 m long, 12 m wide`},
		{"nodes = [{kind = 'train', length_m = 200}]", ""},
		{two + "protocols.beacon.except.kinds = 'lorry'", "protocols.beacon.except.kinds: [\"lorry\"] has no effect; the kinds in the run are car"},
		{two + "protocols.beacon.only.names = [1, 3]", "protocols.beacon.only.names: [\"3\"] has no effect"},
		{two + "protocols.beacon.except.kinds = 'car'", "protocols.beacon ran on no node"},
	} {
		if _, got := runAndWarn(t, c.text); !strings.Contains(got, c.want) || strings.Contains(got, "\n") || c.want == "" && got != "" {
			t.Errorf("%s\n got %q\nwant %q", c.text, got, c.want)
		}
	}
}

func TestAStoredScenarioDoesNotDrownInWarnings(t *testing.T) {
	for _, name := range Names() {
		if stored := must(Parse(name, must(must(Load(name)).TOML(folder.PathFrom(""))))); len(stored.warnings) > 0 {
			t.Errorf("%s as stored: %q", name, stored.warnings)
		}
	}
	stored := must(must(Load("beacons")).TOML(folder.PathFrom("")))
	if got := must(Parse("a", stored, "radio.model=independent")).warnings; len(got) != 1 || !strings.Contains(got[0], "more have no effect") {
		t.Errorf("with another channel: %q", got)
	}
}
