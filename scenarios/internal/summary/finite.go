package summary

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"reflect"
)

// standIn takes the place of NaN and infinity while a value is encoded. It is exact in a float32, and no result has it.
const standIn = -0x1.a5c3e6p+121

// marshal is json.Marshal, but writes NaN and infinity as null. A mean of no samples then does not cost the run.
func marshal(value any) ([]byte, error) {
	data, err := json.Marshal(value)
	if unsupported, ok := errors.AsType[*json.UnsupportedValueError](err); !ok || !unsupported.Value.CanFloat() {
		return data, err
	}
	if data, err = json.Marshal(finite(reflect.ValueOf(value), 0).Interface()); err != nil {
		return nil, err
	}
	for _, x := range []any{float64(standIn), float32(standIn)} {
		text, _ := json.Marshal(x) // it is finite
		data = bytes.ReplaceAll(data, text, []byte("null"))
	}
	return data, nil
}

// finite returns a deep copy with standIn for each NaN and infinity.
func finite(v reflect.Value, depth int) reflect.Value {
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	makeFinite(copied, depth+1)
	return copied
}

func makeFinite(v reflect.Value, depth int) {
	// Past this depth lies a cycle, which the encoder reports.
	const deepest = 64
	switch kind := v.Kind(); {
	case depth > deepest:
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); (field.IsExported() || field.Anonymous) && field.Tag.Get("json") != "-" {
				makeFinite(v.Field(i), depth)
			}
		}
	case !v.CanSet() || v.IsZero():
	case v.CanFloat() && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)):
		v.SetFloat(standIn)
	case kind == reflect.Pointer:
		v.Set(finite(v.Elem(), depth).Addr())
	case kind == reflect.Interface:
		v.Set(finite(v.Elem(), depth))
	case kind == reflect.Map:
		copied := reflect.MakeMap(v.Type())
		for key, item := range v.Seq2() {
			copied.SetMapIndex(key, finite(item, depth))
		}
		v.Set(copied)
	case kind == reflect.Slice || kind == reflect.Array:
		if kind == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		}
		for i := range v.Len() {
			makeFinite(v.Index(i), depth+1)
		}
	}
}
