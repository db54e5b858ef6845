// Package summary holds a run's results as a JSON object that keeps its order.
package summary

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// An Object is a JSON object whose members keep the order in which they were added.
type Object struct{ members []member }

// A member has either an object or a value.
type member struct {
	name   string
	object *Object
	value  json.RawMessage
}

// Set puts a value under a dotted name. An object is merged with one that is already there.
func (o *Object) Set(name string, value any) error {
	data, err := marshal(value)
	if err != nil {
		return fmt.Errorf("result %s: %w", name, err)
	}
	path := strings.Split(name, ".")
	for _, part := range path[:len(path)-1] {
		o = o.child(part)
	}
	return o.put(path[len(path)-1], data)
}

func (o *Object) member(name string) *member {
	i := slices.IndexFunc(o.members, func(m member) bool { return m.name == name })
	if i < 0 {
		i = len(o.members)
		o.members = append(o.members, member{name: name})
	}
	return &o.members[i]
}

func (o *Object) child(name string) *Object {
	m := o.member(name)
	if m.object == nil {
		m.object, m.value = &Object{}, nil
	}
	return m.object
}

func (o *Object) put(name string, data json.RawMessage) error {
	if data[0] == '{' {
		return o.child(name).UnmarshalJSON(data)
	}
	*o.member(name) = member{name: name, value: data}
	return nil
}

// UnmarshalJSON adds the members of a JSON object.
func (o *Object) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return fmt.Errorf("not a JSON object: %.40q", data)
	}
	for decoder.More() {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return err
		}
		if err := o.put(fmt.Sprint(name), value); err != nil {
			return err
		}
	}
	return nil
}

// MarshalJSON writes the members in order.
func (o *Object) MarshalJSON() ([]byte, error) {
	data := []byte{'{'}
	for i, m := range o.members {
		if i > 0 {
			data = append(data, ',')
		}
		name, err := json.Marshal(m.name)
		if m.object != nil && err == nil {
			m.value, err = m.object.MarshalJSON()
		}
		if err != nil {
			return nil, err
		}
		data = append(append(append(data, name...), ':'), m.value...)
	}
	return append(data, '}'), nil
}

// A Scalar is a result that is neither an object nor a list.
type Scalar struct {
	// Name is dotted.
	Name string
	// Value is a json.Number, a string, a bool or nil.
	Value any
}

// Number returns the value, if it is a number.
func (s Scalar) Number() (float64, bool) {
	number, _ := s.Value.(json.Number)
	x, err := number.Float64()
	return x, err == nil
}

// Scalars lists them all, in order.
func (o *Object) Scalars() []Scalar { return o.appendScalars(nil, "") }

func (o *Object) appendScalars(scalars []Scalar, prefix string) []Scalar {
	for _, m := range o.members {
		if m.object != nil {
			scalars = m.object.appendScalars(scalars, prefix+m.name+".")
			continue
		}
		scalar := Scalar{Name: prefix + m.name}
		decoder := json.NewDecoder(bytes.NewReader(m.value))
		decoder.UseNumber()
		if m.value[0] != '[' && decoder.Decode(&scalar.Value) == nil {
			scalars = append(scalars, scalar)
		}
	}
	return scalars
}
