package folder

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/input"
)

var resultFiles = []string{"a.csv", "sub/b.csv", "summary.json"}

func begin(t *testing.T, dir string, inputs ...input.File) *Draft {
	t.Helper()
	d, err := Begin(Job{Target: dir, Inputs: inputs, Warn: func(string) {}}, "summary.json")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Discard)
	return d
}

func publish(t *testing.T, d *Draft, content string) {
	t.Helper()
	defer d.Discard()
	for _, name := range resultFiles {
		if err := d.Write(name, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	if err := d.Replace(); err != nil {
		t.Fatal(err)
	}
}

// contents joins what a folder's result files hold.
func contents(dir string) string {
	var all []string
	for _, name := range resultFiles {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		all = append(all, string(data))
	}
	return strings.Join(all, " ")
}

// A copy of the folder before each step is what a kill there would leave.
func TestAKillAtAnyStepLeavesAWholeResult(t *testing.T) {
	const older, newer = "old old old", "new new new"
	dir := t.TempDir()
	publish(t, begin(t, dir), "old")
	var kills []string
	d := begin(t, dir)
	d.beforeChange = func() {
		kills = append(kills, t.TempDir())
		if err := os.CopyFS(kills[len(kills)-1], os.DirFS(dir)); err != nil {
			t.Fatal(err)
		}
	}
	publish(t, d, "new")
	if len(kills) < 2*len(resultFiles) || contents(dir) != newer {
		t.Fatalf("%d steps gave %q", len(kills), contents(dir))
	}
	for step, killed := range kills {
		top, want := contents(killed), older
		if contents(filepath.Join(killed, pendingName)) == newer {
			want = newer
		}
		if whole := top == older || top == newer; !whole && (want != newer || Exists(filepath.Join(killed, "summary.json"))) {
			t.Errorf("step %d leaves %q", step, top)
		}
		begin(t, killed).Discard()
		if entries, _ := os.ReadDir(killed); contents(killed) != want || len(entries) != len(resultFiles)+1 {
			t.Errorf("after step %d, the next run finds %q in %v", step, contents(killed), entries)
		}
	}
}

func TestAFolderTakesOneRunAtATime(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	first := begin(t, dir)
	if _, err := Begin(Job{Target: dir}); err == nil || !strings.Contains(err.Error(), "in use by another run") {
		t.Errorf("the second run gave %v", err)
	}
	if first.Discard(); Exists(dir) {
		t.Error("a run that was given up left its folder")
	}
	publish(t, begin(t, dir), "new")
}

func TestAnInputStaysWhereItIs(t *testing.T) {
	dir := t.TempDir()
	publish(t, begin(t, dir), "old")
	publish(t, begin(t, dir, input.File{Path: filepath.Join(dir, "a.csv")}), "new")
	if moved, err := os.ReadFile(filepath.Join(dir, "a.out.csv")); contents(dir) != "old new new" || string(moved) != "new" {
		t.Errorf("the folder has %q, and beside it %q, %v", contents(dir), moved, err)
	}
}

func TestCopyingStandsInForALink(t *testing.T) {
	from, to := filepath.Join(t.TempDir(), "from"), filepath.Join(t.TempDir(), "no such folder", "to")
	err := errors.Join(os.WriteFile(from, []byte("text"), 0o666), linkOrCopy(from, to))
	if got, _ := os.ReadFile(to); string(got) != "text" {
		t.Errorf("the copy holds %q, %v", got, err)
	}
}
