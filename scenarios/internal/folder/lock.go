package folder

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/vanemu/vanemu/emu/output"
)

// ErrLocked says that another command holds a lock.
var ErrLocked = errors.New("locked")

// A Lock keeps other commands out of a folder until it is released or the process ends.
type Lock struct {
	file *flock.Flock
	// madeDir says that the folder was made for the lock.
	madeDir bool
}

// TryLock takes the lock of that name in a folder, which it makes if need be.
func TryLock(dir, name string) (*Lock, error) {
	const tries = 10
	lock := &Lock{file: flock.New(filepath.Join(dir, name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))}
	for range tries {
		lock.madeDir = lock.madeDir || !Exists(dir)
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return nil, output.Unwritable(dir, err)
		}
		locked, err := lock.file.TryLock()
		switch {
		case errors.Is(err, fs.ErrNotExist):
			// The last holder has just removed the folder.
		case err != nil && !Exists(lock.file.Path()), errors.Is(err, fs.ErrPermission):
			return nil, output.Unwritable(dir, err)
		case err != nil:
			// Some cluster file systems have no locks, which is no reason to refuse the work.
			return lock, nil
		case !locked:
			return nil, ErrLocked
		case lock.isCurrent():
			return lock, nil
		default:
			_ = lock.file.Unlock() // the last holder has just removed this file
		}
	}
	return nil, ErrLocked
}

func (l *Lock) isCurrent() bool {
	held, heldErr := l.file.Stat()
	named, err := os.Stat(l.file.Path())
	return heldErr == nil && err == nil && os.SameFile(held, named)
}

// Release frees the folder, and removes it if it was made for the lock and is empty. What cannot be removed does no harm.
func (l *Lock) Release() {
	// Windows removes no open file; elsewhere the file must go while it is held.
	err := os.Remove(l.file.Path())
	_ = l.file.Unlock()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		_ = os.Remove(l.file.Path())
	}
	if l.madeDir {
		_ = os.Remove(filepath.Dir(l.file.Path()))
	}
}
