package parquet

import (
	"encoding/binary"
	"strconv"

	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/format"
)

// decoder returns what gives a page's values in turn.
func (c *column) decoder(encoding format.Encoding, data []byte) (func() (string, error), error) {
	switch kind := c.field.Type.V; {
	case kind == format.Boolean:
		return flags(encoding, data)
	case encoding == format.Plain, len(data) == 0:
		return c.plain(data), nil
	case encoding == format.PlainDictionary, encoding == format.RLEDictionary: //nolint:staticcheck // files still have the first
		return c.lookUp(runs{data: data[1:], width: int(data[0])}), nil
	case encoding == format.ByteStreamSplit && c.width() > 0:
		return c.plain(interleave(data, c.width())), nil
	case encoding == format.DeltaBinaryPacked && c.width() > 0, encoding == format.DeltaLengthByteArray && kind == format.ByteArray:
		plain, err := c.withoutDeltas(data)
		return c.plain(plain), err
	}
	return nil, unsupported(encoding)
}

// flags reads booleans, such as those by which a receiver's log says whether a row has a fix.
func flags(encoding format.Encoding, data []byte) (_ func() (string, error), err error) {
	bits := runs{width: 1}
	switch {
	case encoding == format.Plain, len(data) == 0:
		bits.packed, bits.left = data, 8*uint64(len(data))
	case encoding == format.RLE:
		bits.data, _, err = cutSized(data)
	default:
		err = unsupported(encoding)
	}
	return func() (string, error) {
		bit, err := bits.next()
		return strconv.FormatBool(bit != 0), err
	}, err
}

// width is the bytes in a value, or 0 if they vary.
func (c *column) width() int {
	return map[format.Type]int{
		format.Int32: 4, format.Float: 4, format.Int64: 8, format.Double: 8, format.Int96: 12,
		format.FixedLenByteArray: max(int(c.field.TypeLength.V), 0),
	}[c.field.Type.V]
}

func (c *column) plain(data []byte) func() (string, error) {
	width := c.width()
	return func() (_ string, err error) {
		var value []byte
		switch {
		case width == 0:
			value, data, err = cutSized(data)
		case width > len(data):
			err = errDamaged
		default:
			value, data = data[:width], data[width:]
		}
		if err != nil {
			return "", err
		}
		return c.write(value), nil
	}
}

func (c *column) lookUp(indexes runs) func() (string, error) {
	return func() (string, error) {
		index, err := indexes.next()
		if err != nil || index >= uint64(len(c.dictionary)) {
			return "", errDamaged
		}
		return c.dictionary[index], nil
	}
}

// interleave undoes a split of the values into their first bytes, their second bytes, and so on.
func interleave(split []byte, width int) []byte {
	count := len(split) / width
	data := make([]byte, count*width)
	for i := range data {
		data[i] = split[i%width*count+i/width]
	}
	return data
}

// withoutDeltas rewrites a page of differences in the plain encoding.
func (c *column) withoutDeltas(data []byte) (plain []byte, err error) {
	// The library sets memory aside for the count in the header, which is its third number.
	var count uint64
	for i, rest := 0, data; i < 3; i++ {
		var size int
		if count, size = binary.Uvarint(rest); size <= 0 {
			return nil, errDamaged
		}
		rest = rest[size:]
	}
	if count > uint64(max(c.left, 0)) || count > maxBlock/16 {
		return nil, errDamaged
	}
	little := binary.LittleEndian
	switch c.field.Type.V {
	case format.Int32:
		var numbers []int32
		if numbers, err = new(delta.BinaryPackedEncoding).DecodeInt32(nil, data); err == nil {
			return binary.Append(nil, little, numbers)
		}
	case format.Int64:
		var numbers []int64
		if numbers, err = new(delta.BinaryPackedEncoding).DecodeInt64(nil, data); err == nil {
			return binary.Append(nil, little, numbers)
		}
	case format.ByteArray:
		text, ends, err := new(delta.LengthByteArrayEncoding).DecodeByteArray(nil, data, nil)
		for i := 1; i < len(ends) && err == nil; i++ {
			plain = append(little.AppendUint32(plain, ends[i]-ends[i-1]), text[ends[i-1]:ends[i]]...)
		}
		if err == nil {
			return plain, nil
		}
	}
	return nil, errDamaged
}

// runs reads Parquet's mix of repeated and bit-packed numbers. It reads one at a time, so a run of any length
// takes no memory.
type runs struct {
	data []byte
	// width is the bits in a number.
	width int
	// left counts the present run's numbers. They are in packed from bit on, or else all the same.
	left   uint64
	packed []byte
	bit    int
	same   uint64
}

func (r *runs) next() (uint64, error) {
	const widest = 32
	for r.left == 0 {
		header, size := binary.Uvarint(r.data)
		if size <= 0 || r.width > widest || header >= 1<<32 {
			return 0, errDamaged
		}
		r.data, r.left, r.bit = r.data[size:], header>>1, 0
		if header&1 == 1 {
			// Some writers leave out the padding of the last group of eight.
			size = int(min(r.left*uint64(r.width), uint64(len(r.data))))
			r.packed, r.left, r.same = r.data[:size], 8*r.left, 0
		} else if size = (r.width + 7) / 8; size <= len(r.data) {
			r.packed, r.same = nil, littleEndian(r.data[:size])
		} else {
			return 0, errDamaged
		}
		r.data = r.data[size:]
	}
	if r.left--; r.packed == nil {
		return r.same, nil
	}
	start := r.bit
	if r.bit += r.width; r.bit > 8*len(r.packed) {
		return 0, errDamaged
	}
	return littleEndian(r.packed[start/8:(r.bit+7)/8]) >> (start % 8) & (1<<r.width - 1), nil
}

func littleEndian(data []byte) (number uint64) {
	for i, b := range data {
		number |= uint64(b) << (8 * i)
	}
	return number
}
