// Package output writes files whole or not at all.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
package output

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/vanemu/vanemu/emu/input"
)

// PartialPrefix starts the name of a file or folder that is still being written.
const PartialPrefix = ".vanemu-partial-"

// A File is written under a hidden name, and takes its own only when it is complete.
type File struct {
	*bufio.Writer
	file *os.File
	path string
}

// Create starts a file, and any folders above it.
func Create(path string) (*File, error) {
	if _, name := filepath.Split(path); name == "" {
		return nil, input.Errorf(path, 0, "names a folder; give the name of a file")
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, input.Errorf(path, 0, "is not a plain file, and would be replaced; choose another name")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, Unwritable(path, err)
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), PartialPrefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Unwritable(path, err)
	}
	return &File{bufio.NewWriterSize(namedWriter{file, path}, 1<<16), file, path}, nil
}

// A namedWriter gives errors the name that the user knows.
type namedWriter struct {
	file *os.File
	path string
}

func (w namedWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	if err != nil {
		err = &fs.PathError{Op: "write", Path: w.path, Err: cause(err)}
	}
	return n, err
}

// Commit puts the file on disk and gives it its name.
func (f *File) Commit() error {
	defer f.Discard()
	for _, step := range []func() error{f.Flush, f.file.Sync, f.file.Close} {
		if err := step(); err != nil {
			return &fs.PathError{Op: "write", Path: f.path, Err: cause(err)}
		}
	}
	return os.Rename(f.file.Name(), f.path)
}

// Discard removes the file unless it was committed.
func (f *File) Discard() {
	_ = f.file.Close()
	_ = os.Remove(f.file.Name())
}

// WriteFile writes a file whole or not at all.
func WriteFile(path string, content []byte) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	// The buffer keeps any error for Commit.
	_, _ = file.Write(content)
	return file.Commit()
}

// Unwritable explains a failure to make a file or folder. It is an *input.Error, which blames the path that the
// user chose, unless the disk or the quota is full.
func Unwritable(path string, err error) error {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return &fs.PathError{Op: "write", Path: path, Err: cause(err)}
	}
	return input.Errorf(path, 0, "cannot be written: %v", cause(err))
}

// cause drops the hidden name from an error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
