package folder

import (
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
)

// pendingName is the folder in the target that holds a whole new result while that replaces the old one.
const pendingName = "vanemu-new-result"

// Replace publishes the draft in place of the target's earlier result. The files stay in the draft too, to draw from.
//
// No system call swaps many files at once. So the draft first becomes a visible folder, in one step, and is then linked
// in file by file. After a kill, either the old result is untouched or that folder is whole.
func (d *Draft) Replace() error {
	fresh, err := d.listNew()
	if err != nil {
		return err
	}
	if err := fresh.write(d.Path(d.manifestName)); err != nil {
		return err
	}
	d.beforeChange()
	if err := os.Rename(d.stage, d.inTarget(pendingName)); err != nil {
		return err
	}
	return d.swapIn(d.stage)
}

func (d *Draft) finishKilledSwap() error {
	pending := d.inTarget(pendingName)
	if !Exists(pending) {
		return nil
	}
	if !Exists(filepath.Join(pending, d.manifestName)) {
		return input.Errorf(pending, 0, "has a name that vanemu needs; move it, or choose another folder with --out")
	}
	if err := d.swapIn(d.stage + "-done"); err != nil {
		return err
	}
	return os.RemoveAll(d.stage + "-done")
}

// swapIn makes the pending result the target's, and then renames its folder. It can start again from any step.
func (d *Draft) swapIn(renamed string) error {
	pending, path := d.inTarget(pendingName), d.inTarget(d.manifestName)
	fresh, both := readManifest(filepath.Join(pending, d.manifestName)), readManifest(path)
	both.allow(fresh)
	names, err := filesIn(pending)
	if err != nil {
		return err
	}
	slices.SortStableFunc(names, func(a, b string) int { return slices.Index(d.mainFiles, a) - slices.Index(d.mainFiles, b) })

	steps := []func() error{func() error { return both.write(path) }}
	for _, name := range slices.Concat(d.mainFiles, slices.Sorted(maps.Keys(both.Files))) {
		steps = append(steps, func() error {
			if !both.owns(d.Target, name) || d.isInput(name) && !slices.Contains(names, name) {
				return nil
			}
			return os.Remove(d.inTarget(name))
		})
	}
	for _, name := range names {
		steps = append(steps, func() error {
			if err := d.makeRoom(name, both); err != nil {
				return err
			}
			return linkOrCopy(filepath.Join(pending, name), d.inTarget(name))
		})
	}
	steps = append(steps, func() error { return fresh.write(path) }, func() error { return os.Rename(pending, renamed) })
	for _, step := range steps {
		d.beforeChange()
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// linkOrCopy copies where the file system has no hard links.
func linkOrCopy(from, to string) error {
	if os.Link(from, to) == nil {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // it is only read
	file, err := output.Create(to)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := io.Copy(file, source); err != nil {
		return err
	}
	return file.Commit()
}
