package schema

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/vanemu/vanemu/emu/keys"
)

type slope struct {
	Exponent float64 `key:"exponent" min:"1" max:"10"`
}

type receiver struct {
	Preset *string       `key:"preset" oneof:"steep"`
	Power  float64       `key:"power_dbm" max:"60"`
	Period time.Duration `key:"period" above:"0s"`
	Gains  []float64     `key:"gains" min:"-60"`
	Loss   keys.Choice   `key:"loss"`
}

func (*receiver) Presets() map[string]map[string]any {
	return map[string]map[string]any{"steep": {"power_dbm": 23.0, "loss": map[string]any{"model": "slope", "exponent": 4.0}}}
}

func decodeReceiver(t *testing.T, text string) (*receiver, error) {
	var table map[string]any
	if _, err := toml.Decode(text, &table); err != nil {
		t.Fatal(err)
	}
	r := &receiver{Power: 20, Period: time.Second, Loss: keys.Choice{Model: "none", Options: []keys.Option{
		{Name: "none", Settings: &struct{}{}}, {Name: "slope", Settings: &slope{2}},
	}}}
	return r, Decoder{}.Decode(table, r)
}

func TestKeysOverrideAPresetAndComeBackFromTheirText(t *testing.T) {
	r, err := decodeReceiver(t, "preset = 'Steep'\nloss.exponent = 3\nPeriod = '1m30s'\ngains = 2")
	if err != nil || r.Power != 23 || r.Period != 90*time.Second || !reflect.DeepEqual(r.Loss.Chosen(), &slope{3}) || !reflect.DeepEqual(r.Gains, []float64{2}) {
		t.Fatalf("%+v, %v", r, err)
	}
	text, err := Encode(Resolve(r, nil))
	if again, refusal := decodeReceiver(t, text); err != nil || refusal != nil || !reflect.DeepEqual(again, r) {
		t.Errorf("%s gives %+v, %v, %v", text, again, err, refusal)
	}
}

func TestErrorsNameTheKey(t *testing.T) {
	for text, want := range map[string]string{
		"powr_dbm = 1": "powr_dbm: unknown key; the nearest valid key is power_dbm", "power_dbm = 61": "power_dbm: ", "power_dbm = nan": "power_dbm: ",
		"gains = [0, -61]": "gains.1: ", "period = '0s'": "period: ", "loss = 'slop'": "loss.model: ", "loss.exponent = 11": "loss.exponent: ", "preset = 'flat'": "preset: ",
	} {
		if _, err := decodeReceiver(t, text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
}
