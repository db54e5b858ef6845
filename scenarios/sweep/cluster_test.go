//go:build unix

package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// fakeSlurm puts scripts in place of Slurm's commands, and returns their folder. A submit limit needs an accounting
// database, which the test with a real Slurm does not have.
func fakeSlurm(t *testing.T, sbatch, squeue string) string {
	dir := t.TempDir()
	for name, script := range map[string]string{"sbatch": sbatch, "squeue": squeue, "scontrol": "echo MaxArraySize = 1001"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\ncd \"$FAKE\"\n"+script+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("FAKE", dir)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return dir
}

func TestTasksGoInWavesUnderASubmitLimit(t *testing.T) {
	dir := fakeSlurm(t, `printf '%s ' "$5" >> arrays
case "$5" in --array=0-[0-2]%*) echo 7;; *) echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1;; esac`, "")
	report := mustSweep(t, Options{Out: t.TempDir(), Slurm: &Slurm{RunsPerTask: 1, TasksAtOnce: 2}})
	want := "--array=0-8%2 --array=0-3%2 " + strings.Repeat("--array=0-1%2 ", 4) + "--array=0-0%2 "
	if got := read(t, dir, "arrays"); got != want || len(report.Failures) != 9 || !strings.Contains(report.Failures[8].Cause, "7_0 was lost") {
		t.Errorf("sbatch was given %q, and the failures are %v", got, report.Failures)
	}
}

func TestAnotherLimitIsNotTakenForASubmitLimit(t *testing.T) {
	dir := fakeSlurm(t, `echo >> calls; echo "sbatch: error: QOSMaxWallDurationPerJobLimit
Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2; exit 1`, "")
	_, err := sweepOf(t.Context(), Options{Out: t.TempDir(), Slurm: &Slurm{RunsPerTask: 1}})
	if err == nil || !strings.Contains(err.Error(), "WallDuration") || read(t, dir, "calls") != "\n" {
		t.Errorf("error %v", err)
	}
}

func TestAJobOnAnotherClusterIsWatchedThere(t *testing.T) {
	dir := fakeSlurm(t, `echo "7;far"`, `echo "$@" > asked; echo "CLUSTER: far"`)
	mustSweep(t, Options{Out: t.TempDir(), Slurm: &Slurm{}})
	if asked := read(t, dir, "asked"); !strings.HasPrefix(asked, "--clusters=far ") || !strings.HasSuffix(asked, "--jobs=7\n") {
		t.Errorf("squeue was given %q", asked)
	}
}

func TestOptionsThatWouldBreakTheArrayAreRefused(t *testing.T) {
	fakeSlurm(t, "echo 7", "")
	for option, refused := range map[string]bool{"--arr=1-3": true, "-HW": true, "--wait": true, "--wait-all-nodes=1": false, "-Jraw": false} {
		_, err := sweepOf(t.Context(), Options{Out: t.TempDir(), Slurm: &Slurm{SbatchOptions: []string{option}}})
		if (err != nil) != refused {
			t.Errorf("%s: error %v", option, err)
		}
	}
}

func TestAnEditedProgramIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "idle.sh", `while read -r line; do echo '{"actions": []}'; done`)
	options := Options{Out: "study", Seeds: 1, Program: "sh idle.sh"}
	if report := mustSweep(t, options, "protocols.program=true"); report.Done != 3 {
		t.Fatalf("failures %v", report.Failures)
	}
	write(t, "idle.sh", "exit 1")
	if _, err := sweepOf(t.Context(), options, "protocols.program=true"); err == nil || !strings.Contains(err.Error(), "idle.sh has changed") {
		t.Errorf("error %v", err)
	}
}
