package source

import (
	"bytes"
	"fmt"
	"io"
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

// A bombGuard ends gzip data that unpacks without bound.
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
