// Package folder writes results into a folder. It never mixes two results, never leaves a folder without a whole one
// that it had, and never destroys a file that it did not write.
package folder

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
)

const (
	// PointsDir is where a sweep stores its scenarios.
	PointsDir = "points"

	draftLock = ".vanemu-writing"
)

// A Job says what a draft is for.
type Job struct {
	// Target is the folder.
	Target string
	// Inputs are the files that the command reads. No output takes the place of one.
	Inputs []input.File
	// Warn is told of each file that is kept out of another's way.
	Warn func(message string)
}

// A Draft collects files in a hidden folder until they are complete. It holds the target's lock.
type Draft struct {
	Job
	stage, manifestName string
	lock                *Lock
	origins             []origin
	// mainFiles mark a result as complete, so they go first and arrive last.
	mainFiles []string
	// published has the staged files that are in the target already.
	published map[string]bool
	// beforeChange is called before each change to the target, for tests.
	beforeChange func()
}

// Begin starts a run's draft. It refuses a folder that another command is writing, or in which a main file is the user's own.
func Begin(job Job, mainFiles ...string) (*Draft, error) {
	d, err := open(job, runManifest, job.Target)
	if errors.Is(err, ErrLocked) {
		return nil, input.Errorf(job.Target, 0, "is in use by another run; wait for that one, or choose another folder with --out")
	} else if err != nil {
		return nil, err
	}
	d.mainFiles = mainFiles
	if err = d.finishKilledSwap(); err == nil {
		err = d.checkMainFiles()
	}
	if err != nil {
		d.Discard()
		return nil, err
	}
	return d, nil
}

// Extend starts a draft of files to add to a sweep's folder, once no other is open there.
func Extend(ctx context.Context, job Job) (*Draft, error) {
	for {
		d, err := open(job, sweepManifest, filepath.Join(job.Target, PointsDir))
		if !errors.Is(err, ErrLocked) {
			return d, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func open(job Job, manifestName, scenarioDir string) (*Draft, error) {
	if info, err := os.Stat(job.Target); err == nil && !info.IsDir() {
		return nil, input.Errorf(job.Target, 0, "is a file; the results need a folder")
	}
	origins, err := originsOf(job.Inputs, scenarioDir)
	if err != nil {
		return nil, err
	}
	lock, err := TryLock(job.Target, draftLock)
	if err != nil {
		return nil, err
	}
	d := &Draft{
		Job: job, stage: filepath.Join(job.Target, output.PartialPrefix+rand.Text()), manifestName: manifestName,
		lock: lock, origins: origins, published: map[string]bool{}, beforeChange: func() {},
	}
	if lock.file.Locked() {
		d.removeKilledDrafts()
	}
	if err := os.Mkdir(d.stage, 0o777); err != nil {
		lock.Release()
		return nil, output.Unwritable(job.Target, err)
	}
	return d, nil
}

func (d *Draft) removeKilledDrafts() {
	entries, _ := os.ReadDir(d.Target)
	for _, entry := range entries {
		if entry.IsDir() && strings.HasPrefix(entry.Name(), output.PartialPrefix) {
			_ = os.RemoveAll(d.inTarget(entry.Name()))
		}
	}
}

func (d *Draft) checkMainFiles() error {
	written := readManifest(d.inTarget(d.manifestName))
	for _, name := range d.mainFiles {
		if Exists(d.inTarget(name)) && !written.owns(d.Target, name) {
			return input.Errorf(d.inTarget(name), 0, "is not as vanemu wrote it and would be overwritten; move it, or choose another folder with --out")
		}
	}
	return nil
}

func (d *Draft) inTarget(name string) string { return filepath.Join(d.Target, name) }

// Path returns where to write the named file. Every file so written is published.
func (d *Draft) Path(name string) string { return filepath.Join(d.stage, name) }

// Write adds a file.
func (d *Draft) Write(name string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(d.Path(name)), 0o777); err != nil {
		return err
	}
	return os.WriteFile(d.Path(name), content, 0o666)
}

// Discard removes whatever has not been published, and frees the folder.
func (d *Draft) Discard() {
	if d.lock != nil {
		_ = os.RemoveAll(d.stage)
		d.lock.Release()
		d.lock = nil
	}
}

// Add publishes the files that are new in the draft, each whole, beside what the target holds.
func (d *Draft) Add() error {
	fresh, err := d.listNew()
	if err != nil || len(fresh.Files) == 0 {
		return err
	}
	path := d.inTarget(d.manifestName)
	all := readManifest(path)
	all.allow(fresh)
	if err := all.write(path); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(fresh.Files)) {
		if !fresh.owns(d.Target, name) {
			if err := d.makeRoom(name, all); err != nil {
				return err
			}
			if err := os.Rename(d.Path(name), d.inTarget(name)); err != nil {
				return err
			}
		}
		all.Files[name] = fresh.Files[name]
	}
	if d.origins != nil {
		all.Inputs = d.origins
	}
	return all.write(path)
}

// listNew returns the staged files that are not yet published. One whose name an input has in the target gets another.
func (d *Draft) listNew() (manifest, error) {
	fresh := newManifest()
	fresh.Inputs = d.origins
	names, err := filesIn(d.stage)
	if err != nil {
		return fresh, err
	}
	for _, name := range names {
		if d.published[name] {
			continue
		}
		if taken := name; d.isInput(name) {
			for d.isInput(name) {
				name = strings.TrimSuffix(name, filepath.Ext(name)) + ".out" + filepath.Ext(name)
			}
			if err := os.Rename(d.Path(taken), d.Path(name)); err != nil {
				return fresh, err
			}
			d.Warn(fmt.Sprintf("%s is an input, so the output of that name is %s", d.inTarget(taken), d.inTarget(name)))
		}
		sum, err := Sum(input.File{Path: d.Path(name)})
		if err != nil {
			return fresh, err
		}
		fresh.Files[name], d.published[name] = []string{sum}, true
	}
	return fresh, nil
}

// filesIn lists the files under a folder, without vanemu's hidden ones.
func filesIn(dir string) (names []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".vanemu-") {
			names = append(names, name)
		}
		return err
	})
	return names, err
}

func (d *Draft) isInput(name string) bool {
	there, err := os.Stat(d.inTarget(name))
	return err == nil && slices.ContainsFunc(d.Inputs, func(file input.File) bool {
		read, err := os.Stat(file.Path)
		return file.FS == nil && err == nil && os.SameFile(read, there)
	})
}

// makeRoom readies a name in the target. A file there that is not vanemu's own is renamed.
func (d *Draft) makeRoom(name string, written manifest) error {
	path := d.inTarget(name)
	if Exists(path) && !written.owns(d.Target, name) {
		aside := path + ".kept"
		for n := 2; Exists(aside); n++ {
			aside = fmt.Sprintf("%s.kept%d", path, n)
		}
		if err := os.Rename(path, aside); err != nil {
			return err
		}
		d.Warn(fmt.Sprintf("%s was not as vanemu wrote it, and is kept as %s", path, aside))
	}
	return os.MkdirAll(filepath.Dir(path), 0o777)
}
