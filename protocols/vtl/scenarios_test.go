package vtl_test

import (
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

func embedded(t *testing.T, name string, settings []string, observers ...emu.Model) outcome {
	t.Helper()
	text, err := scenarios.Text(name)
	if err != nil {
		t.Fatal(err)
	}
	return run(t, text, settings, observers...)
}

// Each of these has two leaders, and has none once the obstacle is taken away.
func TestTwoLeadersAriseFromGeometry(t *testing.T) {
	for name, clear := range map[string]string{"vtl-two-leaders": "mobility.corner_buildings=false", "vtl-hidden-leader": "nodes.0.height_m=1"} {
		if embedded(t, name, nil).number("protocols.vtl.multi_leader_s") == 0 {
			t.Errorf("%s has no two leaders", name)
		}
		embedded(t, name, []string{clear}).want("unsafe.episodes", 0)
	}
}

func TestOpenLoop(t *testing.T) {
	s := &script{states: map[string][]state{}}
	atJunctions := embedded(t, "vtl-recorded", []string{"radio.model=independent", "radio.loss=0"}, s)
	if !strings.Contains(atJunctions.String(), "open loop") || atJunctions.number("protocols.vtl.handovers") == 0 {
		t.Errorf("summary:\n%s", atJunctions)
	}
	atJunctions.want("unsafe.episodes", 0)
	believed := false
	for name := range s.states {
		believed = believed || s.ever(name, func(st state) bool { return st.Light == emu.Green })
		if s.ever(name, func(st state) bool { return st.shown != emu.NoLight }) {
			t.Fatalf("the driver of %s is shown a light", name)
		}
	}
	if !believed {
		t.Error("nobody ever believes that it has green")
	}
}

func TestElectionsAtAGivenPoint(t *testing.T) {
	const cars = `
		radio = { model = "independent", loss = 0 }
		duration = "1s"
		# Two cars head for the point on roads that run 30 degrees off the compass; c drives away from it.
		nodes = [
			{ id = "a", x = 110, y = 217.3, heading_deg = 210 }, { id = "b", x = 126, y = 185, heading_deg = 300 },
			{ id = "c", x = 90, y = 182.7, heading_deg = 210 },
		]
		protocols.vtl.points = [{ x = 100, y = 200 }]
	`
	s := &script{states: map[string][]state{}}
	s.outcome = run(t, cars, nil, s)
	s.wantFirst("election", "a is elected, with b taking part")
}

func TestTheProtocolRunsOnlyUnderItsOwnControl(t *testing.T) {
	result := run(t, crossing, []string{"mobility.control=fixed-time"})
	result.want("radio.sent", 0)
	if !strings.Contains(result.String(), "not run") {
		t.Errorf("summary:\n%s", result)
	}
}

func TestBadScenariosAreRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"mobility.model=highway":               "needs a junction",
		"protocols.vtl.stored_flows_vph=[1,2]": "4 roads lead into",
		"protocols.vtl.lease=100ms":            "lease",
		"protocols.vtl.points=[{x=0,y=0}]":     "recorded traffic",
		"protocols.vtl.points=[{legs_deg=0}]":  "legs_deg",
	} {
		scenario, err := scenarios.Parse("test.toml", crossing, setting)
		if err == nil {
			_, err = scenario.Run(t.Context(), scenarios.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error about %q", setting, err, want)
		}
	}
}

func TestAKeyWithoutEffectIsWarnedOf(t *testing.T) {
	for _, setting := range []string{"join_within_m=5", "two_elections=join", "last_join_round=4", "stored_flows_vph=[1,2,3,4]", "rounds=4"} {
		scenario, err := scenarios.Parse("test.toml", crossing, "duration=1s", "protocols.vtl."+setting)
		if err != nil {
			t.Fatal(err)
		}
		said := ""
		if _, err := scenario.Run(t.Context(), scenarios.Options{Warn: func(text string) { said += text }}); err != nil {
			t.Fatal(err)
		}
		key, _, _ := strings.Cut(setting, "=")
		if warned := strings.Contains(said, key+" has no effect"); warned == (key == "rounds") {
			t.Errorf("%s: warned %q", setting, said)
		}
	}
}
