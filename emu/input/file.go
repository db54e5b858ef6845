package input

import (
	"errors"
	"io/fs"
	"os"
)

// A File names an input file. The zero value names none.
type File struct {
	// Path is a path on disk, or within FS when that is set.
	Path string
	// FS holds the files that are embedded in the program.
	FS fs.FS
}

// Open opens the file for reading. Failure is an *Error.
// A pipe, or "-" for standard input, gives the same bytes each time that a process opens it.
func (f File) Open() (fs.File, error) {
	file, err := f.open()
	if errors.Is(err, fs.ErrNotExist) {
		return nil, Errorf(f.Path, 0, "no such file")
	}
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, Errorf(f.Path, 0, "cannot be opened: %v", err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(Errorf(f.Path, 0, "is a folder, not a file"), file.Close())
	}
	return file, nil
}

func (f File) open() (fs.File, error) {
	if f.FS != nil {
		return f.FS.Open(f.Path)
	}
	if f.Path == standardInput {
		info, err := os.Stdin.Stat()
		if err != nil {
			return nil, err
		}
		return openPipe(info, func() (*os.File, error) { return os.Stdin, nil })
	}
	if info, err := os.Stat(f.Path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		return openPipe(info, func() (*os.File, error) { return os.Open(f.Path) })
	}
	return os.Open(f.Path)
}
