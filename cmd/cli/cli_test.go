package cli

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	tools "github.com/vanemu/vanemu/internal/needs"
)

// TestMain puts this test binary on the PATH as vanemu.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"vanemu": Main}) }

func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			return os.CopyFS(filepath.Join(env.WorkDir, "format1"), os.DirFS("testdata/format1"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"refused": refused},
	})
}

// refused runs a command that must end with status 2, and print nothing on standard output.
func refused(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[0], args[1:]...)
	if err == nil || err.Error() != "exit status 2" || ts.ReadFile("stdout") != "" {
		ts.Fatalf("got %v, want exit status 2 and no output", err)
	}
}

// Main is this with the process's own arguments.
func Example() {
	execute(context.Background(), []string{"run", "beacons", "--set", "radio.loss=40"}, os.Stdout, os.Stdout)
	// Output: vanemu: --set radio.loss=40: radio.loss: must be from 0 to 1, not 40
}

var needs, unavailable = tools.Programs, tools.Unavailable

// attempt runs a program in a folder, and returns all that it printed.
func attempt(t *testing.T, dir string, env []string, args ...string) (string, error) {
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), env...)
	printed, err := command.CombinedOutput()
	return string(printed), err
}

func succeed(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	printed, err := attempt(t, dir, env, args...)
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, printed)
	}
	return printed
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}
