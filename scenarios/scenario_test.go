package scenarios

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, path, content string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestMistakesNameTheFileLineAndCause(t *testing.T) {
	for _, c := range []struct{ text, setting, want string }{
		{"duration = \"1s\"\n[radio]\ntx_powr_dbm = 20", "", "a.toml:3: radio.tx_powr_dbm: unknown key; the nearest valid key is tx_power_dbm"},
		{"[radio]\ntx_power = 20", "", "nearest valid key is tx_power_dbm"},
		{"[protocols.becon]", "", "a.toml:1: protocols.becon: unknown key; the nearest valid key is beacon"},
		{"[radio]\nmodel = 'independent'\n\nloss = 40", "", "a.toml:4: radio.loss: must be from 0 to 1, not 40"},
		{"[radio]\nloss = nan", "", "a.toml:2: radio.loss: must be a finite number"},
		{"[mobility]\ndriver = { gap = 1 }", "", "a.toml:2: mobility.driver.gap: unknown key; the nearest valid key is gap_m"},
		{"[mobility]\ncount = 2.5", "", "a.toml:2: mobility.count: must be a whole number"},
		{"[mobility]\nmodel = 'motorway'", "", "a.toml:2: mobility.model: must be one of static, highway"},
		{"duration = 30", "", `a.toml:1: duration: the time 30 needs a unit`},
		{"duration = '-1s'", "", "a.toml:1: duration: must be above 0s"},
		{"\nduration = 30s", "", `write a time in quotes`},
		{"[radio]\nloss = 0,5", "", "write decimals with a point"},
		{"seed = 1\nSEED = 2", "", "given twice"},
		{"[[nodes]]\nx = 1\n[[nodes]]\nx = inf\n[[nodes]]\nx = 3", "", "a.toml:4: nodes.1.x: must be a finite number"},
		{"nodes = [\n {id = 'a'},\n {id = 'a'},\n]", "", `a.toml:3: nodes.1.id: an earlier node is also named "a"`},
		{"description = '''\n[radio]\n'''\n# step = 1\nstep = '1h'", "", "a.toml:5: step"},
		{"[mobility]\nmodel = 'trace'\nfile = 'nowhere.xml'", "", "a.toml:3: mobility.file: nowhere.xml: no such file"},
		{"duration = '1s'\nwarmup = '1s'", "", "a.toml:2: warmup: must be shorter"},
		{"[protocols.beacon]\njitter = '1s'", "", "a.toml:2: protocols.beacon.jitter: must be at most the period"},
		{"[[faults]]\nkind = 'crash'", "", "a.toml:1: faults.0.node: a crash fault takes node"},
		{"format = 3\nnew_key = 1", "", "a.toml:1: format: this vanemu reads formats up to 2"},
		{"x = " + strings.Repeat("[", 100_000), "", "a.toml:1: lists and tables may be nested"},
		{"[radio]\nloss = 0", "radio.loss=2", "--set radio.loss=2: radio.loss: must be from 0 to 1"},
		{"", "raido.loss=1", "--set raido.loss=1: raido: unknown key; the nearest valid key is radio"},
		{"[protocols.beacon]", "protocols.beacon=off", "protocols.beacon: is a table of keys, with no model"},
		{"", "protocols.beacon=false protocols.beacon.bytes=9", "the table that holds bytes is switched off"},
		{"", "radio.loss", "KEY=VALUE"},
		{"[[nodes]]\nid = 'a'", "nodes.b.x=1", `"b" is neither the id nor the position`},
	} {
		scenario, err := Parse("a.toml", c.text, strings.Fields(c.setting)...)
		if err == nil {
			err = scenario.Validate(nil)
		}
		if _, isInput := errors.AsType[*input.Error](err); !isInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q %s:\n got %v\nwant %s", c.text, c.setting, err, c.want)
		}
	}
}

func TestSettingsReachListsAndInlineTables(t *testing.T) {
	scenario := must(Parse("a", "radio = 'independent'\n[[nodes]]\nid = 'a'\n[[nodes]]\nID = 'b'\n[protocols.beacon]",
		"nodes.b.x=7", "nodes.0.y=-2.5", "radio.loss=0.25", "protocols.beacon=false", "protocols.slmp=true"))
	doc := scenario.checked
	if doc.Nodes[1].X != 7 || doc.Nodes[0].Y != -2.5 || doc.Radio.Model != "independent" {
		t.Errorf("nodes %+v, radio %s", doc.Nodes, doc.Radio.Model)
	}
	if given := doc.Protocols.Given; len(given) != 1 || given[0].Name != "slmp" {
		t.Errorf("protocols %v, want only slmp", given)
	}
}

func TestSwitchingOnATableOrNamingItsModelKeepsItsKeys(t *testing.T) {
	resolve := func(settings ...string) string {
		return must(must(Parse("a", threeBeacons, settings...)).TOML(folder.PathFrom("")))
	}
	if got, want := resolve("protocols.beacon=true", "radio=all-or-none"), resolve("radio.model=all-or-none"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestASettingWithNoEffectIsAWarning(t *testing.T) {
	var warnings []string
	scenario := must(Parse("a", "mobility.count = 1\n[radio]\nrange_m = 5", "radio.loss=0.5"))
	must(scenario.Run(t.Context(), Options{Warn: func(w string) { warnings = append(warnings, w) }}))
	const why = ` has no effect with radio.model = "802.11p"`
	if want := []string{"radio.loss" + why, "radio.range_m" + why}; !slices.Equal(warnings, want) {
		t.Errorf("got %q, want %q", warnings, want)
	}
}

func TestScenariosAsPeopleSaveThem(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "data", "trace.tcl"), "$node_(0) set X_ 1\n")
	const plain = "duration = \"1.5s\"\n[mobility]\nmodel = \"trace\"\nfile = \"data/trace.tcl\"\n[[nodes]]\nid = \"Müller\"\n"
	encode := func(e encoding.Encoding) string { return must(e.NewEncoder().String(plain)) }
	resolve := func(text string) (string, error) {
		scenario, err := Load(writeFile(t, filepath.Join(dir, "a.toml"), text))
		if err != nil {
			return "", err
		}
		return scenario.TOML(folder.PathFrom(dir))
	}
	want := must(resolve(plain))
	for name, text := range map[string]string{
		"byte-order mark":  encode(unicode.UTF8BOM),
		"UTF-16":           encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Windows-1252":     encode(charmap.Windows1252),
		"CRLF":             strings.ReplaceAll(plain, "\n", "\r\n"),
		"letter case":      strings.NewReplacer("[mobility]", "[Mobility]", "model = \"trace", "MODEL = \"Trace").Replace(plain),
		"decimal comma":    strings.Replace(plain, "1.5s", "1,5 s", 1),
		"Windows path":     strings.Replace(plain, "data/", `data\`, 1),
		"escaped path":     strings.Replace(plain, "data/", `.\\data\\`, 1),
		"path in literals": strings.Replace(plain, `"data/trace.tcl"`, `'data\trace.tcl'`, 1),
	} {
		if got, err := resolve(text); got != want {
			t.Errorf("%s: another scenario, or the error %v", name, err)
		}
	}
}

// Sweeps on a cluster, and anyone who repeats a run from its folder, depend on this.
func TestEveryExampleSurvivesBeingResolved(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			original := must(Load(name, "duration=2s", "warmup=0s", "compare={}"))
			text := must(original.TOML(folder.PathFrom("")))
			again := must(Parse(name, text))
			if original.Description() == "" || must(again.TOML(folder.PathFrom(""))) != text {
				t.Fatal("it lacks a description, or resolves differently the second time")
			}
			if original.checked.Mobility.Model == "sumo" {
				needSUMO(t)
			}
			summary := func(s *Scenario) string { return string(must(json.Marshal(must(s.Run(t.Context(), Options{}))))) }
			if summary(original) != summary(again) {
				t.Error("the resolved scenario gives other results")
			}
		})
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range Names() {
		f.Add(must(Text(name)), "radio.loss=0.5")
	}
	f.Add("a.'b'.\"c\\\"\" = [[{x = '''y'''}]]\n[[nodes]]\n[nodes.z]", "nodes.0.x=[1,")
	f.Fuzz(func(t *testing.T, text, setting string) {
		scenario, err := Parse("a.toml", text, setting)
		if err == nil {
			_, err = scenario.TOML(folder.PathFrom(""))
		}
		if _, isInput := errors.AsType[*input.Error](err); err != nil && !isInput {
			t.Errorf("not an input error: %v", err)
		}
	})
}

func TestWhatIsNoScenarioIsNamedForWhatItIs(t *testing.T) {
	for name, want := range map[string]string{"vtl": "the nearest is vtl-", "examples": "is a folder", "examples/a.toml": "a.toml: no such file$"} {
		if _, err := Load(name); err == nil || !strings.Contains(err.Error()+"$", want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestANodeNamedLikeAVehicleIsLocated(t *testing.T) {
	_, err := must(Parse("a.toml", "mobility.count = 1\n[[nodes]]\nid = 1")).Run(t.Context(), Options{})
	if want := "a.toml:3: nodes.0.id: the mobility model also has"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// Otherwise two channels would be judged against different truths.
func TestBuildingsShortenTheExpectedViewOnlyWhereTheyBlockFrames(t *testing.T) {
	for model, want := range map[string]float64{"independent": 300, "bursty": 300, "802.11p": 100} {
		settings := []string{"duration=1s", "protocols.lgms=true", "radio.model=" + model}
		if model != "802.11p" {
			settings = append(settings, "radio.range_m=300")
		}
		result := must(must(Load("asymmetric-corner", settings...)).Run(t.Context(), Options{}))
		if got, _ := result.Number("protocols.lgms.near_m"); got != want {
			t.Errorf("%s: a view should hold the members within %g m, not %g m", model, want, got)
		}
	}
}
