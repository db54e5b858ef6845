package cli

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

// background starts a program that is killed when the test ends.
func background(t *testing.T, dir string, env []string, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Dir, command.Env = dir, append(os.Environ(), env...)
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = command.Wait() })
	return command
}

// startSlurm runs a one-node cluster on loopback, and returns the environment that reaches it.
func startSlurm(t *testing.T) []string {
	needs(t, "munged", "mungekey", "slurmctld", "slurmd", "sbatch")
	if os.Geteuid() != 0 {
		unavailable(t, "needs root to start Slurm's daemons")
	}
	// Not t.TempDir: the path of a socket must be short.
	dir, err := os.MkdirTemp("", "slurm")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	config := strings.NewReplacer("$DIR", dir, "$CONTROLLER_PORT", freePort(t), "$NODE_PORT", freePort(t)).Replace(read(t, "testdata/slurm.conf"))
	write(t, filepath.Join(dir, "slurm.conf"), config)
	env := []string{"SLURM_CONF=" + filepath.Join(dir, "slurm.conf")}

	succeed(t, dir, nil, "mungekey", "-c", "-k", dir+"/key")
	background(t, dir, nil, "munged", "-F", "-f", "-S", dir+"/socket", "--key-file", dir+"/key", "--pid-file", dir+"/munged.pid", "--seed-file", dir+"/seed")
	eventually(t, "munged", func() bool { return exists(dir + "/socket") })
	background(t, dir, env, "slurmctld", "-D")
	background(t, dir, env, "slurmd", "-D", "-N", "localhost")
	eventually(t, "an idle node", func() bool {
		state, _ := attempt(t, dir, env, "sinfo", "--noheader", "--format=%t")
		return state == "idle\n"
	})
	return env
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestSweepOnSlurm(t *testing.T) {
	t.Parallel()
	env, dir := startSlurm(t), t.TempDir()
	// A user's profile may hold any of these. Each would hide a waiting job, show an ended one, or block sbatch.
	profile := slices.Concat(env, []string{"SQUEUE_STATES=RUNNING", "SQUEUE_PARTITION=other", "SBATCH_WAIT=1", "SBATCH_ARRAY_INX=5"})
	const out = `it's "$(touch hacked)" 100%a`
	sweep := []string{"vanemu", "sweep", "beacons", "--set", "duration=1s", "--vary", "mobility.count=2,5", "--seeds", "4", "--measure", "radio.sent"}
	onSlurm := slices.Concat(sweep, []string{"--out", out, "--slurm", "--runs-per-task", "1", "--", "--comment=`touch hacked`"})
	succeed(t, dir, nil, append(sweep, "--out", "local")...)

	// The array is held, and its command killed.
	killed := background(t, dir, profile, append(onSlurm, "--hold", "--quiet")...)
	idFile := filepath.Join(dir, out, "slurm", "1", "job-id")
	eventually(t, "the array", func() bool { return exists(idFile) })
	if err := killed.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	id := read(t, idFile)
	if tasks := succeed(t, dir, env, "squeue", "--noheader", "--array", "--format=%K"); strings.Count(tasks, "\n") != 2 {
		t.Errorf("the cluster's limit is 2 tasks, but the array has:\n%s", tasks)
	}
	// The kill might as well have come before the id was stored.
	if err := os.Remove(idFile); err != nil {
		t.Fatal(err)
	}
	// One task runs and one is lost. The next command waits for them, and loses its own array too.
	succeed(t, dir, env, "scancel", id+"_1")
	succeed(t, dir, env, "scontrol", "release", id)
	printed, err := attempt(t, dir, profile, append(onSlurm, "--output=/no/such/folder/log")...)
	if err == nil || !regexp.MustCompile(`(?s), 4 missing.*Slurm task \d+_1 was lost.*vanemu run `).MatchString(printed) {
		t.Errorf("error %v, and:\n%s", err, printed)
	}

	if printed := succeed(t, dir, append(profile, "SQUEUE_STATES=all"), append(onSlurm, "--qui")...); !strings.Contains(printed, "4 runs done, 4 kept") {
		t.Errorf("the last command printed:\n%s", printed)
	}
	if read(t, filepath.Join(dir, out, "runs.csv")) != read(t, filepath.Join(dir, "local", "runs.csv")) {
		t.Error("Slurm gives another table")
	}

	write(t, filepath.Join(dir, "it's idle.sh"), `while read -r line; do echo '{"actions": []}'; done`)
	succeed(t, dir, env, "vanemu", "sweep", "beacons", "--set", "duration=1s", "--seeds", "2", "--program", `sh "it's idle.sh"`,
		"--slurm", "--runs-per-task", "1", "--tasks-at-once", "1")
	if found := succeed(t, dir, nil, "find", ".", "-name", "hacked"); found != "" {
		t.Errorf("text was run as a command: %s", found)
	}
}
