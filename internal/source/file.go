// Package source opens trace and map files: it unpacks and decodes them, tells their format from their content,
// and splits them into lines or XML elements, within limits that keep a hostile file from exhausting the machine.
package source

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source/parquet"
)

// The limits on any file.
const (
	// MaxLine is the most bytes in a line, a table's row or an XML tag.
	MaxLine = 16 << 20
	// MaxDepth is the deepest nesting of XML or JSON.
	MaxDepth = 64

	maxUnpacked = 256 << 30
	// Traces pack 5 to 50 times, and gzip can reach 1030. Small files may unpack as they like.
	maxExpansion, expansionGrace = 500, 32 << 20

	headSize = 64 << 10
)

// A File is an open input, as UTF-8 text whose lines end in "\n". Parquet becomes a table in text,
// and only OpenStreetMap PBF is left as it is.
type File struct {
	*bufio.Reader
	Name   string
	Format Format
	// XML stands on the root element, if the file is XML.
	XML *XML

	closer io.Closer
}

// Open opens a file and tells its format. Every error is an *input.Error.
func Open(name input.File) (*File, error) { return new(Progress).Open(name) }

// OpenXML opens an XML file with any root element.
func OpenXML(name input.File) (*File, error) {
	return openAs(name, new(Progress), func(f *File) error {
		if !bytes.HasPrefix(bytes.TrimSpace(f.Head()), []byte("<")) {
			return f.Errorf(0, "is not XML")
		}
		return f.beginXML()
	})
}

func openAs(name input.File, progress *Progress, recognise func(*File) error) (*File, error) {
	opened, err := name.Open()
	if err != nil {
		return nil, err
	}
	f := &File{Name: name.Path, closer: opened}
	progress.begin(name.Path, opened)
	if err = f.begin(opened, progress); err == nil {
		err = recognise(f)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) begin(opened fs.File, progress *Progress) error {
	packed := &counter{reader: reportingReader{opened, progress}}
	raw := bufio.NewReaderSize(packed, headSize)
	var content io.Reader = raw
	magic, _ := raw.Peek(16) // an error comes again with the first read
	if kind := binaryKind(magic); kind != "" {
		return f.Errorf(0, "is %s", kind)
	}
	if bytes.Contains(magic, []byte("\x0a\x09OSMHeader")) {
		f.Reader, f.Format = raw, OSMPBF
		return nil
	}
	if bytes.HasPrefix(magic, []byte(parquet.Magic)) {
		rows, err := parquetRows(opened, raw, progress)
		if err != nil {
			return f.Errorf(0, "%v", err)
		}
		content, f.Format = rows, Table
	}
	if f.Format == "" && bytes.HasPrefix(magic, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(raw)
		if err != nil {
			return f.ReadError(0, err)
		}
		content = &bombGuard{counter{reader: unpacked}, packed}
	}
	f.Reader = bufio.NewReaderSize(&newlines{reader: input.Text(content)}, headSize)
	return nil
}

// Close releases the file. Nothing was written to it, so nothing can fail that matters.
func (f *File) Close() { _ = f.closer.Close() }

// Head returns the start of what is still unread.
func (f *File) Head() []byte {
	head, _ := f.Peek(headSize) // an error comes again when reading gets there
	return head
}

// Errorf returns an *input.Error about a line of the file.
func (f *File) Errorf(line int, format string, args ...any) error {
	return input.Errorf(f.Name, line, format, args...)
}

// A CutError says that a file ends before its content does.
type CutError struct{ error }

func (e CutError) Unwrap() error { return e.error }

// Cutf returns a CutError. The text says what the file ends in.
func (f *File) Cutf(line int, format string, args ...any) error {
	return CutError{f.Errorf(line, "the file is cut short: "+format, args...)}
}

// ReadError explains an error that came from reading the file.
func (f *File) ReadError(line int, err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return f.Cutf(line, "its gzip data ends here")
	case corrupt, errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
		return f.Errorf(line, "its gzip data is damaged (%v)", err)
	case errors.Is(err, bufio.ErrTooLong):
		return f.Errorf(line, "a line, row or tag is longer than the limit of %d MB", MaxLine>>20)
	}
	return f.Errorf(line, "%v", err)
}

// Lines calls visit for each line, which is valid only during the call. An error from visit ends the reading,
// and is blamed on that line.
func (f *File) Lines(visit func(number int, line []byte) error) error {
	var long []byte
	for number := 1; ; {
		line, err := f.ReadSlice('\n')
		if len(long) > 0 || errors.Is(err, bufio.ErrBufferFull) {
			long = append(long, line...)
			line = long
		}
		switch {
		case len(line) > MaxLine:
			return f.ReadError(number, bufio.ErrTooLong)
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && !errors.Is(err, io.EOF):
			return f.ReadError(number, err)
		}
		fault := visit(number, bytes.TrimSpace(line))
		switch {
		case fault != nil && err != nil:
			return f.Cutf(number, "its last line has no end, and %v", fault)
		case fault != nil:
			return f.Errorf(number, "%v", fault)
		case err != nil:
			return nil
		}
		long = long[:0]
		number++
	}
}

func binaryKind(magic []byte) string {
	for _, known := range [][2]string{
		{"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
		{"BZh", "packed with bzip2; unpack it, or pack it with gzip"},
		{"\xfd7zXZ", "packed with xz; unpack it, or pack it with gzip"},
		{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pack it with gzip"},
		{"\x00\x00\x27\x0a", "a shapefile; convert it to GeoJSON"},
		{"version https://", "a Git LFS pointer, not the file itself; fetch that with `git lfs pull`"},
	} {
		if strings.HasPrefix(string(magic), known[0]) {
			return known[1]
		}
	}
	return ""
}
