package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/sweep/internal/slurm"
)

// Slurm says how to use a cluster. The sweep folder and the input files must be on a file system that its nodes share.
type Slurm struct {
	// SbatchOptions go to sbatch as they are, one argument each.
	SbatchOptions []string
	// RunsPerTask is the least number of runs in an array task; 0 means 8. The cluster's array limit may raise it.
	RunsPerTask int
	// TasksAtOnce is the most tasks that run at a time; 0 leaves that to the cluster.
	TasksAtOnce int
}

const (
	defaultRunsPerTask = 8

	tasksFile = "tasks.json"
	jobFile   = "job-id"
	// The program is copied into the batch, so that the nodes can reach it and a rebuild cannot change it.
	programFile = "vanemu"
	// commandVariable takes the value of --program from the batch script to RunTask.
	commandVariable = "VANEMU_TASK_PROGRAM"
)

// batchScript runs in the batch's folder. A protocol's program runs where the sweep was started, as it would without
// Slurm. Its command is given here, since a sweep folder is data and never starts a program by itself.
func batchScript(command string) (string, error) {
	script := `exec "$batch/` + programFile + `" sweep "$batch/../.." --task "${batch##*/}/$SLURM_ARRAY_TASK_ID"`
	if command != "" {
		dir, err := os.Getwd()
		if err != nil {
			return "", err
		}
		script = fmt.Sprintf("cd %s || exit\n%s", shellQuote(dir), script)
	}
	return fmt.Sprintf("#!/bin/sh\nbatch=$(pwd -P)\nexport %s=%s\n%s\n", commandVariable, shellQuote(command), script), nil
}

// A batch is one job array, in a numbered folder of its own.
type batch struct {
	dir   string
	id    slurm.Job
	tasks [][]job
}

func (s *store) batchDir(number int) string { return s.path(slurmDir, strconv.Itoa(number)) }

func readBatch(dir string) (*batch, error) {
	b := &batch{dir: dir}
	id, _ := os.ReadFile(filepath.Join(dir, jobFile)) // there is none until it is submitted
	b.id = slurm.Job(id)
	data, err := os.ReadFile(filepath.Join(dir, tasksFile))
	if err != nil {
		return nil, err
	}
	return b, json.Unmarshal(data, &b.tasks)
}

func (b *batch) failuresPath(task int) string {
	return filepath.Join(b.dir, fmt.Sprintf("task-%d.failures.json", task))
}

type failedJob struct {
	job
	Cause string `json:"cause"`
}

func (w *worker) runOnCluster(ctx context.Context, missing []job) (map[job]string, error) {
	if len(missing) == 0 {
		return nil, nil
	}
	number := 1
	for ; folder.Exists(w.store.batchDir(number)); number++ {
		if err := w.awaitEarlier(ctx, w.store.batchDir(number), missing); err != nil {
			return nil, err
		}
	}
	left := slices.DeleteFunc(slices.Clone(missing), w.store.has)
	if len(left) == 0 {
		return nil, nil
	}
	limit, err := slurm.ArrayLimit(ctx)
	if err != nil {
		return nil, err
	}
	// Where the queue will not take all the tasks, they go in waves, each as large as it has been seen to take.
	causes, tasks := map[job]string{}, deal(left, w.options.Slurm.RunsPerTask, limit)
	for wave := len(tasks); len(tasks) > 0 && ctx.Err() == nil; {
		b := &batch{dir: w.store.batchDir(number), tasks: tasks[:min(wave, len(tasks))]}
		err := w.submit(ctx, b)
		if errors.Is(err, slurm.ErrSubmitLimit) && len(b.tasks) > 1 {
			wave = len(b.tasks) / 2
			continue
		}
		if err == nil {
			err = w.await(ctx, b, missing)
		}
		if err != nil {
			return nil, err
		}
		maps.Copy(causes, b.failures())
		tasks, number = tasks[len(b.tasks):], number+1
	}
	return causes, ctx.Err()
}

// awaitEarlier waits for an array that a killed command left running, so that its runs are not submitted twice.
func (w *worker) awaitEarlier(ctx context.Context, dir string, missing []job) error {
	if !folder.Exists(filepath.Join(dir, programFile)) {
		return nil
	}
	b, err := readBatch(dir)
	if err == nil && b.id == "" {
		b.id, err = slurm.Find(ctx, dir)
	}
	if err != nil {
		return err
	}
	return w.await(ctx, b, missing)
}

func (w *worker) submit(ctx context.Context, b *batch) error {
	script, err := batchScript(w.options.Program)
	if err == nil {
		err = b.write()
	}
	if err != nil {
		return err
	}
	cluster := w.options.Slurm
	array := slurm.Array{Dir: b.dir, Script: script, Tasks: len(b.tasks), AtOnce: cluster.TasksAtOnce, Options: cluster.SbatchOptions}
	if b.id, err = array.Submit(ctx); errors.Is(err, slurm.ErrMayBeQueued) {
		return err
	} else if err != nil {
		return errors.Join(err, os.RemoveAll(b.dir))
	}
	return output.WriteFile(filepath.Join(b.dir, jobFile), []byte(b.id))
}

// deal shares the jobs out like cards, so that a slow point does not make one slow task.
func deal(jobs []job, perTask, mostTasks int) [][]job {
	if perTask <= 0 {
		perTask = defaultRunsPerTask
	}
	tasks := make([][]job, min((len(jobs)-1)/perTask+1, mostTasks))
	for i, j := range jobs {
		tasks[i%len(tasks)] = append(tasks[i%len(tasks)], j)
	}
	return tasks
}

func (b *batch) write() error {
	tasks, err := json.Marshal(b.tasks)
	if err != nil {
		return err
	}
	if err := output.WriteFile(filepath.Join(b.dir, tasksFile), tasks); err != nil {
		return err
	}
	path, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(b.dir, programFile), program, 0o777)
}

func (w *worker) await(ctx context.Context, b *batch, missing []job) error {
	left := slices.Clone(missing)
	err := b.id.Wait(ctx, func() {
		left = slices.DeleteFunc(left, w.store.has)
		w.progress(len(missing)-len(left), len(missing))
	})
	if err != nil && ctx.Err() == nil {
		return err
	}
	return errors.Join(err, os.Remove(filepath.Join(b.dir, programFile)))
}

// failures gives every job a cause, for the case that its result is missing.
func (b *batch) failures() map[job]string {
	causes := map[job]string{}
	for task, jobs := range b.tasks {
		for _, j := range jobs {
			causes[j] = fmt.Sprintf("Slurm task %s_%d was lost; its log, if it started, is %s", b.id.ID(), task, filepath.Join(b.dir, slurm.LogName(task)))
		}
		var failed []failedJob
		if data, err := os.ReadFile(b.failuresPath(task)); err == nil && json.Unmarshal(data, &failed) == nil {
			for _, f := range failed {
				causes[f.job] = f.Cause
			}
		}
	}
	return causes
}

// RunTask does one array task's runs, on a node of the cluster.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but only the batch script needs it.
func RunTask(ctx context.Context, dir, task string, warn func(message string)) error {
	s, err := readStore(dir)
	if err != nil {
		return err
	}
	batchName, indexText, _ := strings.Cut(task, "/")
	b, err := readBatch(s.path(slurmDir, batchName))
	if err != nil {
		return err
	}
	index, err := strconv.Atoi(indexText)
	if err != nil || index < 0 || index >= len(b.tasks) {
		return input.Errorf(dir, 0, "has no task %s", task)
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	options := Options{Out: dir, Program: os.Getenv(commandVariable), Jobs: max(cpus, 1), Warn: warn}
	w := &worker{store: s, options: options, scenario: s.storedScenarios(), warnings: newWarnings(s.design, options.Warn)}
	causes, err := w.runHere(ctx, slices.DeleteFunc(b.tasks[index], s.has))
	if err != nil || len(causes) == 0 {
		return err
	}
	var failed []failedJob
	for j, cause := range causes {
		failed = append(failed, failedJob{j, cause})
	}
	data, err := json.Marshal(failed)
	return errors.Join(err, output.WriteFile(b.failuresPath(index), data), fmt.Errorf("%d runs failed", len(failed)))
}
