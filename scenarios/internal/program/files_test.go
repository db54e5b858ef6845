package program

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestFilesAreThoseNamedAndTheirImports(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("CODE", "my dir")
	text := func(s string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(s)} }
	if err := os.CopyFS(".", fstest.MapFS{
		"my dir/mine.py": text("import json, vanemu\nfrom lib import maths as m\n"), "my dir/vanemu.py": text("import mine"),
		"my dir/lib/maths.py": text(""), "my dir/plot.py": text(""), "weights.bin": text(""), "log.txt": text(""), "tool.py": text(""),
	}); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		`python3 "my dir/mine.py" weights.bin 2>log.txt`: "my dir/lib/maths.py, my dir/mine.py, my dir/vanemu.py, weights.bin",
		"python3 -m tool": "tool.py",
		`cd "my dir" && python3 plot.py ../weights.bin`:     "my dir/plot.py, weights.bin",
		`cd -P 'my dir'; cd lib; python3 -m maths`:          "my dir/lib/maths.py",
		`(cd "$CODE" && python3 plot.py) | python3 tool.py`: "my dir/plot.py, tool.py",
	} {
		if got := filepath.ToSlash(strings.Join(Files(command), ", ")); got != want {
			t.Errorf("%s: got %s, want %s", command, got, want)
		}
	}
}
