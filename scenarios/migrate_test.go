package scenarios

import (
	"strings"
	"testing"

	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

func TestFormat1KeepsItsDefaults(t *testing.T) {
	const rest = "\nmobility = 'Intersection'\n[protocols.vtl]\n[protocols.slmp]\nrange_m = 70"
	old := must(Parse("a", "format = 1"+rest))
	migrated, fresh := must(old.TOML(folder.PathFrom(""))), must(must(Parse("a", rest)).TOML(folder.PathFrom("")))
	for _, line := range []string{`preset = "first-release"`, `reaction = "0s"`, `unequipped = "ignore"`, `extension = "2.5s"`} {
		if !strings.Contains(migrated, line) || strings.Contains(fresh, line) {
			t.Errorf("%s must be in the scenario of format 1 alone", line)
		}
	}
	if !strings.Contains(migrated, "format = 2\n") || !strings.Contains(migrated, "range_m = 70") || len(old.warnings) > 0 {
		t.Errorf("with the warnings %q, it is stored as\n%s", old.warnings, migrated)
	}
	if abstract := must(Parse("a", "format = 1\nradio = 'independent'")); len(abstract.warnings) > 0 {
		t.Errorf("an abstract channel has no preset, but: %q", abstract.warnings)
	}
}
