package sweep

import (
	"errors"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

const lockFile = ".vanemu-lock"

// claim keeps other sweeps out of a folder until the lock is released or the process ends. Two that started
// together would give their points the same numbers, and mix their runs.
func claim(dir string) (*folder.Lock, error) {
	if !IsFolder(dir) {
		if err := (&store{dir: dir}).checkVacant(); err != nil {
			return nil, err
		}
	}
	lock, err := folder.TryLock(dir, lockFile)
	if errors.Is(err, folder.ErrLocked) {
		return nil, input.Errorf(dir, 0, "is in use by another sweep; wait for that one, or choose another folder with --out")
	}
	return lock, err
}
