package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
)

// standardInput is the path that stands for it.
const standardInput = "-"

// A spool keeps what has come through a pipe in a temporary file. A pipe can be read only once, but an input is
// opened several times: to tell its format, for each run, and for its checksum.
type spool struct {
	mutex      sync.Mutex
	info       fs.FileInfo
	pipe, kept *os.File
	size       int64
	// err ended the pipe.
	err error
}

// spools last as long as the process, as its pipes do.
var spools struct {
	sync.Mutex
	all []*spool
}

// openPipe returns a reader at the start of a pipe's bytes, however many others have read them.
func openPipe(info fs.FileInfo, open func() (*os.File, error)) (fs.File, error) {
	spools.Lock()
	defer spools.Unlock()
	for _, s := range spools.all {
		if os.SameFile(s.info, info) {
			return &spoolReader{spool: s}, nil
		}
	}
	pipe, err := open()
	if err != nil {
		return nil, err
	}
	kept, err := os.CreateTemp("", "vanemu-pipe-")
	if err != nil {
		_ = pipe.Close() // nothing was written to it
		return nil, spoolError(err)
	}
	// Where an open file can be removed, not even a killed process leaves it behind.
	_ = os.Remove(kept.Name())
	s := &spool{info: info, pipe: pipe, kept: kept}
	spools.all = append(spools.all, s)
	return &spoolReader{spool: s}, nil
}

// spoolError hides its cause's type, or a missing TMPDIR would pass for a missing pipe.
func spoolError(err error) error {
	return errors.New("a pipe needs a temporary file (TMPDIR says where): " + err.Error())
}

// reach reads the pipe until the spool has a size or the pipe ends. It returns the error that fell short of it.
func (s *spool) reach(size int64) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for s.size < size {
		if s.err != nil {
			return s.err
		}
		var block [32 << 10]byte
		var n int
		n, s.err = s.pipe.Read(block[:])
		if _, err := s.kept.WriteAt(block[:n], s.size); err != nil {
			s.err, n = spoolError(err), 0
		}
		s.size += int64(n)
	}
	return nil
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	if err := s.reach(offset + int64(len(p))); err != nil && err != io.EOF { //nolint:errorlint // Read returns it bare
		return 0, err
	}
	return s.kept.ReadAt(p, offset)
}

type spoolReader struct {
	*spool
	offset int64
}

func (r *spoolReader) Read(p []byte) (int, error) {
	n, err := r.ReadAt(p, r.offset)
	r.offset += int64(n)
	return n, err
}

func (r *spoolReader) Stat() (fs.FileInfo, error) { return pipeInfo{r.info}, nil }

func (r *spoolReader) Close() error { return nil }

// pipeInfo calls standard input a pipe even when it is a file or a terminal, since no path leads to it again.
type pipeInfo struct{ fs.FileInfo }

func (pipeInfo) Mode() fs.FileMode { return fs.ModeNamedPipe }
