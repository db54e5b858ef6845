package parquet

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"sync"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
)

// A column reads its chunk of the present row group, page by page.
type column struct {
	*table
	field format.SchemaElement
	leaf  int
	write func(value []byte) string

	codec format.CompressionCodec
	// offset is that of the next page, and end that of the chunk's end.
	offset, end int64
	dictionary  []string

	// left counts the present page's cells. If the column is optional, defined says which have a value.
	left    int
	defined runs
	values  func() (string, error)
}

func (c *column) begin(chunk *format.ColumnMetaData) {
	if c.offset = chunk.DataPageOffset; chunk.DictionaryPageOffset > 0 {
		c.offset = min(c.offset, chunk.DictionaryPageOffset)
	}
	c.codec, c.end, c.dictionary, c.left = chunk.Codec, c.offset+chunk.TotalCompressedSize, nil, 0
}

// next returns a cell, which is "" for null.
func (c *column) next() (string, error) {
	for c.left <= 0 {
		if err := c.readPage(); err != nil {
			return "", err
		}
	}
	if c.left--; c.field.RepetitionType.V == format.Optional {
		if level, err := c.defined.next(); err != nil || level == 0 {
			return "", err
		}
	}
	return c.values()
}

func (c *column) readPage() error {
	header, data, err := c.nextPage()
	if err != nil {
		return err
	}
	size := int(header.UncompressedPageSize)
	var encoding format.Encoding
	switch header.Type {
	case format.DictionaryPage:
		return c.readDictionary(data, size, int(header.DictionaryPageHeader.V.NumValues))
	case format.DataPage:
		page := header.DataPageHeader.V
		if data, err = unpack(c.codec, data, size); err == nil && c.field.RepetitionType.V == format.Optional {
			var levels []byte
			if levels, data, err = cutSized(data); page.DefinitionLevelEncoding != format.RLE {
				return unsupported(page.DefinitionLevelEncoding)
			}
			c.defined = runs{data: levels, width: 1}
		}
		c.left, encoding = int(page.NumValues), page.Encoding
	case format.DataPageV2:
		page := header.DataPageHeaderV2.V
		start, levels := int(page.RepetitionLevelsByteLength), int(page.DefinitionLevelsByteLength)
		if min(start, levels) < 0 || start+levels > len(data) {
			return errDamaged
		}
		c.defined, data = runs{data: data[start : start+levels], width: 1}, data[start+levels:]
		if page.IsCompressed.V || !page.IsCompressed.Valid {
			data, err = unpack(c.codec, data, size-start-levels)
		}
		c.left, encoding = int(page.NumValues), page.Encoding
	default:
		return nil
	}
	if err == nil {
		c.values, err = c.decoder(encoding, data)
	}
	return err
}

func (c *column) nextPage() (header format.PageHeader, data []byte, err error) {
	// A header's size is not known beforehand. Only statistics on long strings make it large.
	for _, guess := range []int64{1 << 10, 1 << 20} {
		if data, err = c.bytesAt(c.offset, min(guess, c.end-c.offset)); err != nil {
			return header, nil, err
		}
		if size, err := decode(data, &header); err == nil {
			start := c.offset + int64(size)
			c.offset = start + int64(header.CompressedPageSize)
			data, err = c.bytesAt(start, int64(header.CompressedPageSize))
			return header, data, err
		}
	}
	return header, nil, errDamaged
}

func (c *column) readDictionary(data []byte, size, count int) error {
	data, err := unpack(c.codec, data, size)
	next := c.plain(data)
	for c.dictionary = nil; err == nil && len(c.dictionary) < count; {
		var value string
		value, err = next()
		c.dictionary = append(c.dictionary, value)
	}
	return err
}

// cutSized splits off bytes that follow their own count.
func cutSized(data []byte) (value, rest []byte, err error) {
	if len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) {
		return nil, nil, errDamaged
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:], nil
}

func unsupported(what fmt.Stringer) error {
	return fmt.Errorf("%v is not supported; write the file with the default encoding, and with Snappy, gzip, zstd or no compression", what)
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxBlock))
})

func unpack(codec format.CompressionCodec, packed []byte, size int) (data []byte, err error) {
	switch {
	case codec == format.Uncompressed, size == 0:
		return packed, nil
	case size > maxBlock:
		return nil, errTooLarge
	case codec == format.Snappy:
		if stated, _ := s2.DecodedLen(packed); stated == size {
			data, err = s2.Decode(nil, packed)
		}
	case codec == format.Gzip:
		var reader io.Reader
		if reader, err = gzip.NewReader(bytes.NewReader(packed)); err == nil {
			data, err = io.ReadAll(io.LimitReader(reader, int64(size)+1))
		}
	case codec == format.Zstd:
		var decoder *zstd.Decoder
		if decoder, err = zstdDecoder(); err == nil {
			data, err = decoder.DecodeAll(packed, nil)
		}
	default:
		return nil, unsupported(codec)
	}
	if err != nil || len(data) != size {
		return nil, errDamaged
	}
	return data, nil
}
