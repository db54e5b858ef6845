package source

import (
	"context"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/progress"
)

// A Progress reports on the reading of files, and ends it when a context does. The zero value reports to nobody.
type Progress struct {
	// Context, if set, is told through package progress how many bytes of a file have been read.
	Context context.Context

	label       string
	done, total int64
	// expected counts the files of the present work that are still to be opened.
	expected int
	err      error
}

// Open is [Open] with reports.
func (p *Progress) Open(name input.File) (*File, error) { return openAs(name, p, (*File).recognise) }

// Poll repeats the last report, during work that reads nothing. It returns Err.
func (p *Progress) Poll() error {
	switch {
	case p.err != nil || p.Context == nil:
	case p.label == "":
		// No file has been opened, so there is nothing to report.
		p.err = p.Context.Err()
	default:
		p.err = progress.Poll(p.Context, p.label, p.done, p.total)
	}
	return p.err
}

// Err returns the error with which the context ended the reading. It replaces whatever a reader made of that.
func (p *Progress) Err() error { return p.err }

// Expect makes one piece of work, under one name, of the next files to be opened.
func (p *Progress) Expect(name string, files []input.File) {
	p.label, p.done, p.total, p.expected = readingLabel(name), 0, 0, len(files)
	for _, file := range files {
		// A failure comes again when the file's turn does.
		if opened, err := file.Open(); err == nil {
			p.total += sizeOf(opened)
			_ = opened.Close()
		}
	}
}

// Busy marks the start of work whose length is not known.
func (p *Progress) Busy() { p.done, p.total = max(p.done, 1), 0 }

// End reports that the work is over, whether or not it is done.
func (p *Progress) End() {
	p.total = p.done
	_ = p.Poll() // Err keeps it
}

func (p *Progress) begin(name string, opened fs.File) {
	if p.expected > 0 {
		p.expected--
	} else {
		p.label, p.done, p.total = readingLabel(name), 0, sizeOf(opened)
	}
}

func readingLabel(file string) string { return "reading " + filepath.Base(file) }

// sizeOf returns 0 if the size is not known.
func sizeOf(file fs.File) int64 {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

// A reportingReader reports each read.
type reportingReader struct {
	reader   io.Reader
	progress *Progress
}

func (r reportingReader) Read(p []byte) (int, error) {
	n, err := r.reader.Read(p)
	r.progress.done += int64(n)
	if stop := r.progress.Poll(); stop != nil {
		return 0, stop
	}
	return n, err
}

// A reportingReaderAt reports each read of a file that is read in no order. Only End says that all is done.
type reportingReaderAt struct {
	reader   io.ReaderAt
	progress *Progress
}

func (r reportingReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if r.progress.done += int64(len(p)); r.progress.total > 0 {
		r.progress.done = min(r.progress.done, r.progress.total-1)
	}
	if stop := r.progress.Poll(); stop != nil {
		return 0, stop
	}
	return r.reader.ReadAt(p, offset)
}
