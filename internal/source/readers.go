package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/vanemu/vanemu/internal/source/parquet"
)

// A counter counts the bytes read.
type counter struct {
	reader io.Reader
	count  int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.reader.Read(p)
	c.count += int64(n)
	return n, err
}

// A bombGuard ends data that unpacks without bound.
type bombGuard struct {
	unpacked counter
	packed   *counter
}

func (g *bombGuard) Read(p []byte) (int, error) {
	switch size := g.unpacked.count; {
	case size > maxUnpacked:
		return 0, fmt.Errorf("unpacks to more than the limit of %d GB", maxUnpacked>>30)
	case size > expansionGrace && size > maxExpansion*g.packed.count:
		return 0, fmt.Errorf("unpacks to more than %d times its size, which is the limit; if that is right, unpack it first", maxExpansion)
	}
	return g.unpacked.Read(p)
}

// newlines turns the line ends of Windows and of old Macs into "\n".
type newlines struct {
	reader  io.Reader
	afterCR bool
}

func (r *newlines) Read(p []byte) (int, error) {
	n, err := r.reader.Read(p)
	if !r.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for _, b := range p[:n] {
		if b != '\n' || !r.afterCR {
			p[kept] = b
			if b == '\r' {
				p[kept] = '\n'
			}
			kept++
		}
		r.afterCR = b == '\r'
	}
	return kept, err
}

// parquetRows returns a Parquet file as text. raw stands at the file's start, and measures a pipe.
func parquetRows(opened fs.File, raw io.Reader, progress *Progress) (io.Reader, error) {
	file, seeks := opened.(io.ReaderAt)
	if !seeks {
		return nil, errors.New("is Parquet, which can be read only from a file or a pipe")
	}
	size := sizeOf(opened)
	if size == 0 {
		var err error
		if size, err = io.Copy(io.Discard, raw); err != nil {
			return nil, err
		}
	}
	rows, err := parquet.Text(reportingReaderAt{file, progress}, size)
	return &bombGuard{counter{reader: rows}, &counter{count: size}}, err
}
