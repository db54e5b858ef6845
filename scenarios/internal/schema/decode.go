package schema

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
)

// A Decoder fills settings from parsed TOML. Its errors are *keys.Error, with the whole dotted key;
// an item of a list has its index, from 0, as one part.
type Decoder struct {
	// File finds the file that a key names.
	File func(key, path string) (input.File, error)
	// Expand, if set, gives the paths that one entry in a list of files stands for, as a pattern may stand for many.
	Expand func(key, path string) []string
	// Idle is told of each key that belongs to a model that was not chosen.
	Idle func(key, chosen string)

	// trial is set while the keys of such a model are only checked.
	trial bool
}

// Decode fills the struct that settings points to.
func (d Decoder) Decode(table map[string]any, settings any) error {
	return d.value("", "", table, structOf(settings))
}

// Under puts a table's name in front of the key of a *keys.Error. Other errors pass unchanged.
func Under(table string, err error) error {
	if keyErr, ok := errors.AsType[*keys.Error](err); ok {
		return &keys.Error{Key: join(table, keyErr.Key), Cause: keyErr.Cause}
	}
	return err
}

// blame is Under for an error that must be about the key.
func blame(key string, err error) error {
	if _, ok := errors.AsType[*keys.Error](err); ok || err == nil {
		return Under(key, err)
	}
	return keys.Errorf(key, "%v", err)
}

func (d Decoder) value(key string, tag reflect.StructTag, raw any, v reflect.Value) error {
	if custom, ok := as[keys.Value](v); ok {
		return blame(key, custom.SetKey(raw))
	}
	switch {
	case v.Type() == fileType:
		return d.file(key, raw, v)
	case v.Kind() == reflect.Pointer:
		if v.IsNil() {
			v.Set(newItem(v.Type().Elem()).Addr())
		}
		return d.value(key, tag, raw, v.Elem())
	case v.Kind() == reflect.Interface && v.Elem().Kind() == reflect.Pointer:
		return d.value(key, tag, raw, v.Elem().Elem())
	case v.Kind() == reflect.Interface && v.NumMethod() == 0:
		v.Set(reflect.ValueOf(raw))
		return nil
	case v.Kind() == reflect.Slice:
		return d.list(key, tag, raw, v)
	case v.Kind() == reflect.Map || v.Kind() == reflect.Struct:
		return d.table(key, tag, raw, v)
	}
	return blame(key, setScalar(tag, raw, v))
}

func (d Decoder) file(key string, raw any, v reflect.Value) error {
	path, ok := raw.(string)
	if !ok {
		return blame(key, mismatch("a file name in quotes", raw))
	}
	var file input.File
	if path != "" && !d.trial {
		var err error
		if file, err = d.File(key, path); err != nil {
			return blame(key, err)
		}
	}
	v.Set(reflect.ValueOf(file))
	return nil
}

func (d Decoder) list(key string, tag reflect.StructTag, raw any, v reflect.Value) error {
	items, isList := raw.([]any)
	if !isList {
		items = []any{raw}
	}
	if d.Expand != nil && v.Type().Elem() == fileType {
		items = d.expanded(key, items)
	}
	list := reflect.MakeSlice(v.Type(), 0, len(items))
	for i, rawItem := range items {
		item, itemKey := newItem(v.Type().Elem()), key
		if isList {
			itemKey = join(key, strconv.Itoa(i))
		}
		if err := d.value(itemKey, tag, rawItem, item); err != nil {
			return err
		}
		list = reflect.Append(list, item)
	}
	v.Set(list)
	return nil
}

func (d Decoder) expanded(key string, items []any) (paths []any) {
	for _, item := range items {
		pattern, isText := item.(string)
		if !isText {
			paths = append(paths, item)
			continue
		}
		for _, path := range d.Expand(key, pattern) {
			paths = append(paths, path)
		}
	}
	return paths
}

func (d Decoder) table(key string, tag reflect.StructTag, raw any, v reflect.Value) error {
	if model, isWord := raw.(string); isWord && v.Type() == choiceType {
		raw = map[string]any{modelKey: model}
	}
	table, ok := raw.(map[string]any)
	if !ok {
		return blame(key, mismatch("a table", raw))
	}
	if v.Kind() == reflect.Map {
		return d.entries(key, tag, table, v)
	}
	table, err := foldCase(key, table)
	if err != nil {
		return err
	}
	if choice, ok := as[*keys.Choice](v); ok {
		return d.choice(key, table, choice)
	}
	if tables, ok := as[*keys.Tables](v); ok {
		return d.tables(key, table, tables)
	}
	fields := fieldsOf(v)
	for _, name := range sortedKeys(table) {
		if !hasKey(fields, name) {
			return unknownKey(key, name, keyNames(fields))
		}
	}
	return d.fill(key, table, v)
}

func (d Decoder) entries(key string, tag reflect.StructTag, table map[string]any, v reflect.Value) error {
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for _, name := range sortedKeys(table) {
		item := newItem(v.Type().Elem())
		if preset := v.MapIndex(reflect.ValueOf(name)); preset.IsValid() {
			item.Set(preset)
		}
		if err := d.value(join(key, name), tag, table[name], item); err != nil {
			return err
		}
		v.SetMapIndex(reflect.ValueOf(name), item)
	}
	return nil
}

// fill sets the struct's fields that the table gives, and checks the whole.
func (d Decoder) fill(key string, table map[string]any, v reflect.Value) error {
	if err := d.preset(key, table[presetKey], v); err != nil {
		return err
	}
	for _, f := range fieldsOf(v) {
		if raw, given := table[f.key]; given {
			if err := d.value(join(key, f.key), f.tag, raw, f.value); err != nil {
				return err
			}
		}
	}
	if checker, ok := as[interface{ Check() error }](v); ok && !d.trial {
		return blame(key, checker.Check())
	}
	return nil
}

// presetKey names a set of values that a table starts from, so that its other keys override them.
const presetKey = "preset"

func (d Decoder) preset(key string, name any, v reflect.Value) error {
	settings, hasPresets := as[interface {
		Presets() map[string]map[string]any
	}](v)
	if !hasPresets || name == nil {
		return nil
	}
	presets := settings.Presets()
	word, err := pickWord(name, slices.Sorted(maps.Keys(presets)))
	if err != nil {
		return blame(join(key, presetKey), err)
	}
	return Decoder{}.fill(key, presets[word], v)
}

func (d Decoder) choice(key string, table map[string]any, choice *keys.Choice) error {
	if raw, given := table[modelKey]; given {
		model, err := pickWord(raw, optionNames(choice.Options))
		if err != nil {
			return blame(join(key, modelKey), err)
		}
		choice.Model = model
	}
	chosen := structOf(choice.Chosen())
	fields := fieldsOf(chosen)
	for _, name := range sortedKeys(table) {
		if name == modelKey || hasKey(fields, name) {
			continue
		}
		if err := d.idleKey(key, name, table[name], choice); err != nil {
			return err
		}
	}
	return d.fill(key, table, chosen)
}

// idleKey accepts a key that the chosen model lacks if some other model accepts it.
func (d Decoder) idleKey(table, name string, raw any, choice *keys.Choice) error {
	known := []string{modelKey}
	var refusal error
	for _, option := range choice.Options {
		for _, f := range fieldsOf(structOf(option.Settings)) {
			known = append(known, f.key)
			if f.key != name {
				continue
			}
			err := Decoder{trial: true}.value(join(table, name), f.tag, raw, f.value)
			if err == nil {
				if d.Idle != nil {
					d.Idle(join(table, name), fmt.Sprintf("%s = %q", join(table, modelKey), choice.Model))
				}
				return nil
			}
			if refusal == nil {
				refusal = err
			}
		}
	}
	if refusal != nil {
		return refusal
	}
	return unknownKey(table, name, known)
}

func (d Decoder) tables(key string, table map[string]any, tables *keys.Tables) error {
	names := optionNames(tables.Options)
	for _, name := range sortedKeys(table) {
		if !slices.Contains(names, name) {
			return unknownKey(key, name, names)
		}
	}
	for _, option := range tables.Options {
		raw, given := table[option.Name]
		// A switch lets --set add a table with its defaults, or take one away.
		if on, isSwitch := raw.(bool); isSwitch {
			raw, given = map[string]any{}, on
		}
		if !given {
			continue
		}
		if err := d.value(join(key, option.Name), "", raw, structOf(option.Settings)); err != nil {
			return err
		}
		tables.Given = append(tables.Given, option)
	}
	return nil
}

func foldCase(key string, table map[string]any) (map[string]any, error) {
	folded := make(map[string]any, len(table))
	for _, name := range sortedKeys(table) {
		lower := strings.ToLower(name)
		if _, twice := folded[lower]; twice {
			return nil, keys.Errorf(join(key, lower), "is given twice, in different letter case")
		}
		folded[lower] = table[name]
	}
	return folded, nil
}

func sortedKeys(table map[string]any) []string { return slices.Sorted(maps.Keys(table)) }

func hasKey(fields []field, key string) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return f.key == key })
}

func keyNames(fields []field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.key
	}
	return names
}

func unknownKey(table, name string, known []string) error {
	if name == modelKey {
		return keys.Errorf(table, "is a table of keys, with no model to choose")
	}
	if len(known) == 0 {
		return keys.Errorf(join(table, name), "unknown key; this table takes none")
	}
	return keys.Errorf(join(table, name), "unknown key; the nearest valid key is %s", Nearest(name, known))
}
