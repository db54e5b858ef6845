package scenarios

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

func TestASetOfLogsByFolderPatternOrList(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	const log = "time,x,y\n0,500,0\n1,510,0\n"
	for path, text := range map[string]string{
		"study/cabs/a.txt": log, "study/cabs/b.txt": log, "study/cabs/c.csv": log, "study/cabs/.hidden.txt": "\x00", "one.csv": log,
		"study/set.toml": `mobility = {model = "trace", files = "cabs/*.txt"}`,
	} {
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for arguments, want := range map[string]string{
		"study/cabs": "a b c", "study/cabs/*.txt": "a b", "study/cabs/c.csv one.csv": "c one", "study/set.toml": "a b",
		"study/set.toml one.csv": "one", "study/set.toml one.csv study/cabs/c.csv": "c one",
	} {
		scenario, err := LoadFiles(strings.Fields(arguments))
		if err != nil {
			t.Fatalf("%s: %v", arguments, err)
		}
		report, err := scenario.Inspect(new(emu.Time))
		if err != nil {
			t.Fatalf("%s: %v", arguments, err)
		}
		if got := strings.Join(slices.Sorted(maps.Keys(report.Places)), " "); got != want {
			t.Errorf("%s: the vehicles %q, want %q", arguments, got, want)
		}
	}
}
