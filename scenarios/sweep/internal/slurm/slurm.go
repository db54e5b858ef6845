// Package slurm submits a job array and waits for it, through Slurm's own commands. No shell is involved.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu/input"
)

const (
	// defaultLimit is Slurm's own default, and as many tasks as a sweep ever needs.
	defaultLimit = 1001
	longestPoll  = 15 * time.Second
	// A controller may be out of reach for a while; this many polls in a row may fail.
	patience = 20
)

func call(ctx context.Context, stdin, name string, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, name, args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), &stdout, &stderr
	command.Env = environment()
	err := command.Run()
	if errors.Is(err, exec.ErrNotFound) {
		return "", input.Errorf("--slurm", 0, "Slurm's command %s is not on the PATH; run this on a login node of the cluster", name)
	}
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, strings.TrimSpace(stderr.String()))
	}
	return strings.TrimSpace(stdout.String()), nil
}

// ArrayLimit returns the most tasks that one array may have.
func ArrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return limitIn(config)
}

var limitSetting = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

func limitIn(config string) (int, error) {
	limit := defaultLimit
	for _, match := range limitSetting.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			limit = min(limit, n)
		}
	}
	if limit == 0 {
		return 0, errors.New("this cluster has job arrays switched off (MaxArraySize = 0)")
	}
	return limit, nil
}

// LogName is the name of a task's log, in the folder in which it ran.
func LogName(task int) string { return fmt.Sprintf("task-%d.log", task) }

// logPattern escapes the folder's name, in which Slurm would also expand %a. A backslash has no escape.
func logPattern(dir string) string {
	if strings.Contains(dir, `\`) {
		return os.DevNull
	}
	return strings.ReplaceAll(dir, "%", "%%") + "/task-%a.log"
}

// ErrSubmitLimit says that the user may not have so many more jobs in the queue, as under MaxSubmitJobs.
var ErrSubmitLimit = errors.New("the cluster limits the jobs that you may have in its queue")

// ErrMayBeQueued says that sbatch took the array, which [Find] may later find.
var ErrMayBeQueued = errors.New("sbatch gave no job id")

var (
	jobID       = regexp.MustCompile(`(?m)^\d+(;\S+)?$`)
	queuedTask  = regexp.MustCompile(`(?m)^\s*\d`)
	submitLimit = regexp.MustCompile(`(Max|Grp)Submit|job submit limit`)
	// The words "job submit limit" also follow the name of any other limit.
	otherLimit = regexp.MustCompile(`\b(Assoc|QOS)\w+`)
)

// An Array is a job array to submit.
type Array struct {
	// Dir is where the script runs. No other array may use it.
	Dir, Script string
	// Tasks are numbered from 0. AtOnce, unless it is 0, is the most that run at a time.
	Tasks, AtOnce int
	Options       []string
}

// A Job is an array's id, followed by ";CLUSTER" if it is on another cluster. It is empty for an array that has ended unseen.
type Job string

// ID returns the job's number.
func (j Job) ID() string {
	id, _, _ := strings.Cut(string(j), ";")
	return id
}

// with returns a command's arguments, led by the job's cluster.
func (j Job) with(args ...string) []string {
	if _, cluster, elsewhere := strings.Cut(string(j), ";"); elsewhere {
		return append([]string{"--clusters=" + cluster}, args...)
	}
	return args
}

// Submit queues the array.
func (a Array) Submit(ctx context.Context) (Job, error) {
	dir, err := filepath.Abs(a.Dir)
	if err != nil {
		return "", err
	}
	tasks := fmt.Sprintf("--array=0-%d", a.Tasks-1)
	if a.AtOnce > 0 {
		tasks += "%" + strconv.Itoa(a.AtOnce)
	}
	args := append([]string{"--parsable", "--job-name=vanemu", "--chdir=" + dir, "--output=" + logPattern(dir), tasks}, a.Options...)
	// An interruption must not hide the id of a job that was queued. Nor must --quiet.
	ctx = context.WithoutCancel(ctx)
	args = slices.DeleteFunc(args, func(arg string) bool { return arg == "--quiet" || arg == "-Q" })
	reply, err := call(ctx, a.Script, "sbatch", args...)
	if err != nil {
		return "", blameSubmitLimit(err)
	}
	if id := jobID.FindString(reply); id != "" {
		return Job(id), nil
	}
	job, err := Find(ctx, dir)
	if err != nil {
		return "", fmt.Errorf("%w, and %w", ErrMayBeQueued, err)
	}
	return job, nil
}

func blameSubmitLimit(err error) error {
	if submitLimit.MatchString(cmp.Or(otherLimit.FindString(err.Error()), err.Error())) {
		return fmt.Errorf("%w: %w", ErrSubmitLimit, err)
	}
	return err
}

// Find returns the user's array that is queued or running in a folder, if there is one.
func Find(ctx context.Context, dir string) (Job, error) {
	want, err := os.Stat(dir)
	if err != nil {
		return "", err
	}
	queue, err := call(ctx, "", "squeue", "--noheader", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=%F %Z")
	for line := range strings.Lines(queue) {
		id, workDir, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if there, err := os.Stat(workDir); err == nil && os.SameFile(there, want) {
			return Job(id), nil
		}
	}
	return "", err
}

// Wait calls poll now and then until no task of the job is queued or running. If ctx ends first, it cancels the job.
func (j Job) Wait(ctx context.Context, poll func()) error {
	id := j.ID()
	if id == "" {
		poll()
		return nil
	}
	failures := 0
	for pause := 200 * time.Millisecond; ; pause = min(pause+pause/8, longestPoll) {
		queued, err := call(ctx, "", "squeue", j.with("--noheader", "--all", "--format=%i", "--jobs="+id)...)
		poll()
		switch {
		case err == nil && !queuedTask.MatchString(queued), err != nil && strings.Contains(err.Error(), "Invalid job id"):
			return nil
		case err == nil:
			failures = 0
		case failures == patience:
			return fmt.Errorf("job %s may still be running, but %w", id, err)
		default:
			failures++
			pause = max(pause, time.Duration(failures)*time.Second)
		}
		select {
		case <-ctx.Done():
			_, err := call(context.WithoutCancel(ctx), "", "scancel", j.with(id)...)
			return errors.Join(ctx.Err(), err)
		case <-time.After(pause):
		}
	}
}
