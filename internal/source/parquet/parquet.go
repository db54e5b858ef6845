// Package parquet turns a Parquet file into a text table, so that it is read like any other.
//
// parquet-go decodes the metadata and the delta encodings. The walk over the pages is here, because that
// library's own reader also compiles its writer, Brotli and Protocol Buffers.
package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// Magic begins and ends a Parquet file.
const Magic = "PAR1"

// maxBlock is the most bytes in the footer or in a page.
const maxBlock = 256 << 20

var errDamaged = errors.New("its Parquet data is damaged")

// A table reads as lines of tab-separated cells, the first with the columns' names. Nested columns are left out.
type table struct {
	file    io.ReaderAt
	size    int64
	columns []*column
	// groups are the row groups still to come, and rows counts those left of the present one.
	groups []format.RowGroup
	rows   int64

	text   bytes.Buffer
	writer *csv.Writer
	cells  []string
	err    error
}

// Text returns the file's rows as text. It holds one page of each column at a time.
func Text(file io.ReaderAt, size int64) (io.Reader, error) {
	t := &table{file: file, size: size}
	t.writer = csv.NewWriter(&t.text)
	t.writer.Comma = '\t'
	return t, guarded(t.readFooter)
}

// guarded runs a step. The library's decoders trust the lengths in their input, and panic where those are wrong.
func guarded(step func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = errDamaged
		}
	}()
	return step()
}

func (t *table) readFooter() error {
	const trailer = int64(4 + len(Magic))
	end, err := t.bytesAt(t.size-trailer, trailer)
	if err != nil || string(end[4:]) != Magic {
		return errors.New("the file is cut short: it lacks the footer that Parquet ends with")
	}
	length := int64(binary.LittleEndian.Uint32(end))
	footer, err := t.bytesAt(t.size-trailer-length, length)
	if err != nil {
		return err
	}
	var metadata format.FileMetaData
	if _, err := decode(footer, &metadata); err != nil || len(metadata.Schema) == 0 {
		return errDamaged
	}
	t.groups = metadata.RowGroups
	// The schema is a tree, listed depth first. Each leaf has a chunk in each row group.
	leaves, nested := 0, 0
	for _, field := range metadata.Schema[1:] {
		if nested == 0 && field.NumChildren.V == 0 && field.RepetitionType.V != format.Repeated {
			t.columns, t.cells = append(t.columns, &column{table: t, field: field, leaf: leaves, write: writerFor(field)}), append(t.cells, field.Name)
		}
		if field.NumChildren.V == 0 {
			leaves++
		}
		nested = max(nested-1, 0) + int(field.NumChildren.V)
	}
	if len(t.columns) == 0 {
		return errors.New("it has no column of plain values")
	}
	return t.writer.Write(t.cells)
}

func (t *table) bytesAt(offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || length > t.size-offset {
		return nil, errDamaged
	}
	if length > maxBlock {
		return nil, errTooLarge
	}
	data := make([]byte, length)
	if n, err := t.file.ReadAt(data, offset); n < len(data) {
		return nil, err
	}
	return data, nil
}

var errTooLarge = fmt.Errorf("a part of its Parquet data is larger than the limit of %d MB", maxBlock>>20)

// decode reads a Thrift struct from the start of data, and returns its size.
func decode(data []byte, into any) (int, error) {
	reader := boundedReader{new(thrift.CompactProtocol).NewReaderFromBytes(data), len(data)}
	err := thrift.NewDecoder(reader).Decode(into)
	return reader.BytesRead(), err
}

// A boundedReader refuses a list that is longer than its data, before memory is set aside for it.
type boundedReader struct {
	thrift.BytesReader
	size int
}

func (r boundedReader) ReadList() (thrift.List, error) {
	list, err := r.BytesReader.ReadList()
	if int(list.Size) > r.size-r.BytesRead() {
		return list, errDamaged
	}
	return list, err
}

func (t *table) Read(p []byte) (int, error) {
	for t.err == nil && t.text.Len() < len(p) {
		t.err = guarded(t.writeRow)
	}
	if t.writer.Flush(); t.text.Len() > 0 {
		return t.text.Read(p)
	}
	return 0, t.err
}

func (t *table) writeRow() (err error) {
	for t.rows <= 0 {
		if len(t.groups) == 0 {
			return io.EOF
		}
		group := t.groups[0]
		t.groups, t.rows = t.groups[1:], group.NumRows
		for _, c := range t.columns {
			if c.leaf >= len(group.Columns) {
				return errDamaged
			}
			c.begin(&group.Columns[c.leaf].MetaData)
		}
	}
	t.rows--
	for i, c := range t.columns {
		if t.cells[i], err = c.next(); err != nil {
			return fmt.Errorf("column %.40q: %w", c.field.Name, err)
		}
	}
	return t.writer.Write(t.cells)
}
