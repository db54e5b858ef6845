package parquet

import (
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

const (
	dateLayout = "2006-01-02"
	day        = 24 * time.Hour
	// unixJulianDay is 1 January 1970.
	unixJulianDay = 2440588
)

// writerFor returns what writes a column's plain-encoded values as a table would hold them.
func writerFor(field format.SchemaElement) func(value []byte) string {
	is := func(old deprecated.ConvertedType) bool {
		return field.ConvertedType.Valid && field.ConvertedType.V == old
	}
	switch logical := field.LogicalType.Value.(type) {
	case *format.TimestampType:
		return timeWriter(lengthOf(logical.Unit), time.RFC3339Nano)
	case *format.TimeType:
		return timeWriter(lengthOf(logical.Unit), "15:04:05.999999999")
	}
	switch kind := field.Type.V; {
	case is(deprecated.TimestampMillis):
		return timeWriter(time.Millisecond, time.RFC3339Nano)
	case is(deprecated.TimestampMicros):
		return timeWriter(time.Microsecond, time.RFC3339Nano)
	case is(deprecated.Date):
		return timeWriter(day, dateLayout)
	case is(deprecated.Decimal):
		return decimalWriter(kind, field.Scale.V)
	case is(deprecated.Uint32), is(deprecated.Uint64):
		return func(value []byte) string { return strconv.FormatUint(littleEndian(value), 10) }
	case kind == format.Int32, kind == format.Int64:
		return func(value []byte) string { return strconv.FormatInt(signed(value), 10) }
	case kind == format.Float:
		return func(value []byte) string {
			return strconv.FormatFloat(float64(math.Float32frombits(uint32(littleEndian(value)))), 'f', -1, 32)
		}
	case kind == format.Double:
		return func(value []byte) string {
			return strconv.FormatFloat(math.Float64frombits(littleEndian(value)), 'f', -1, 64)
		}
	case kind == format.Int96:
		return func(value []byte) string {
			return time.Unix((signed(value[8:])-unixJulianDay)*int64(day/time.Second), signed(value[:8])).UTC().Format(time.RFC3339Nano)
		}
	case kind == format.FixedLenByteArray:
		// The prefix keeps a UUID or a half float from passing for a number.
		return func(value []byte) string { return "0x" + hex.EncodeToString(value) }
	}
	return func(value []byte) string { return string(value) }
}

// signed reads a little-endian number of 4 or 8 bytes.
func signed(value []byte) int64 {
	if len(value) == 4 {
		return int64(int32(littleEndian(value)))
	}
	return int64(littleEndian(value))
}

func lengthOf(unit format.TimeUnit) time.Duration {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

func timeWriter(unit time.Duration, layout string) func([]byte) string {
	return func(value []byte) string { return time.Unix(0, signed(value)*int64(unit)).UTC().Format(layout) }
}

// decimalWriter writes whole numbers of 10^-scale. Those in bytes are big-endian, in two's complement.
func decimalWriter(kind format.Type, scale int32) func([]byte) string {
	const mostDecimals = 76
	scale = min(max(scale, 0), mostDecimals)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	return func(value []byte) string {
		const longest = 32
		var number big.Int
		switch {
		case kind == format.Int32, kind == format.Int64:
			number.SetInt64(signed(value))
		case len(value) == 0 || len(value) > longest:
			return "?"
		default:
			if number.SetBytes(value); value[0] >= 0x80 {
				number.Sub(&number, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
			}
		}
		return new(big.Rat).SetFrac(&number, unit).FloatString(int(scale))
	}
}
