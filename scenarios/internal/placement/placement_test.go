package placement

import (
	"testing"

	"github.com/vanemu/vanemu/emu/keys"
)

func TestAProtocolsOwnKeyNamedOnlyStaysItsOwn(t *testing.T) {
	protocols := []keys.Option{{Name: "mine", Settings: &struct {
		Only bool `key:"only"`
	}{}}}
	_, rest, err := Take(map[string]any{"protocols": map[string]any{"mine": map[string]any{"only": true}}}, protocols)
	if err != nil || ownTable(ownTable(rest, "protocols"), "mine")["only"] != true {
		t.Errorf("the key was taken: %v, %v", rest, err)
	}
}
