package source

import (
	"io"
	"io/fs"

	"github.com/vanemu/vanemu/emu/input"
)

// A Progress reports on the reading of files, and lets the listener end it. The zero value reports to nobody.
type Progress struct {
	// Report is told how many bytes of a file have been read. The total is 0 where it is not known.
	Report func(file string, done, total int64) error

	file        string
	done, total int64
	err         error
}

// Open is [Open] with reports.
func (p *Progress) Open(name input.File) (*File, error) { return openAs(name, p, (*File).recognise) }

// Poll repeats the last report, during work that reads nothing. It returns Err.
func (p *Progress) Poll() error {
	if p.err == nil && p.Report != nil {
		p.err = p.Report(p.file, p.done, p.total)
	}
	return p.err
}

// Err returns the error with which the listener ended the reading. It replaces whatever a reader made of that.
func (p *Progress) Err() error { return p.err }

func (p *Progress) begin(name string, opened fs.File) {
	p.file, p.done, p.total = name, 0, 0
	if info, err := opened.Stat(); err == nil && info.Mode().IsRegular() {
		p.total = info.Size()
	}
}

// A reportingReader reports each read.
type reportingReader struct {
	reader   io.Reader
	progress *Progress
}

func (r reportingReader) Read(p []byte) (int, error) {
	n, err := r.reader.Read(p)
	r.progress.done += int64(n)
	if err != nil {
		r.progress.total = r.progress.done
	}
	if stop := r.progress.Poll(); stop != nil {
		return 0, stop
	}
	return n, err
}
