package scenariofile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/vanemu/vanemu/emu/input"
)

const modelKey = "model"

type override struct{ key, setting string }

// With returns the source with each KEY=VALUE setting applied in turn.
func (s *Source) With(settings ...string) (*Source, error) {
	changed := *s
	changed.Table, changed.overrides = cloneTable(s.Table), slices.Clone(s.overrides)
	for _, setting := range settings {
		key, text, found := strings.Cut(setting, "=")
		path := strings.Split(strings.TrimSpace(key), ".")
		if !found || slices.Contains(path, "") || len(path) > maxNesting {
			return nil, input.Errorf("--set "+setting, 0, "a setting has the form KEY=VALUE, such as radio.tx_power_dbm=23")
		}
		value := Value(text)
		// Switching a table on, or naming its model, keeps its keys.
		if tableAt(changed.Table, path) != nil {
			if _, isWord := value.(string); isWord {
				path = append(path, modelKey)
			} else if value == true {
				continue
			}
		}
		if _, err := set(changed.Table, path, value); err != nil {
			return nil, input.Errorf("--set "+setting, 0, "%v", err)
		}
		changed.overrides = append(changed.overrides, override{strings.ToLower(strings.Join(path, ".")), setting})
	}
	return &changed, nil
}

// Get returns the value of a dotted key, or nil.
func (s *Source) Get(key string) any {
	path := strings.Split(key, ".")
	table := tableAt(s.Table, path[:len(path)-1])
	return table[spellingIn(table, path[len(path)-1])]
}

// Default gives a key a value unless it has one. It is for a source that With has just made.
func (s *Source) Default(key string, value any) {
	if s.Get(key) == nil {
		_, _ = set(s.Table, strings.Split(key, "."), value) // decoding reports a table that is none
	}
}

// Override returns the last setting that gave the key, a table that holds it, or a key under it
// that the file lacks.
func (s *Source) Override(key string) (setting string, found bool) {
	key = strings.ToLower(key)
	for _, o := range slices.Backward(s.overrides) {
		if strings.HasPrefix(key+".", o.key+".") || s.lines[key] == 0 && strings.HasPrefix(o.key, key+".") {
			return o.setting, true
		}
	}
	return "", false
}

// Value reads text as a TOML value, or else as a bare word.
func Value(text string) any {
	text = strings.TrimSpace(text)
	line := mendWindowsPaths("v = " + text)
	table := map[string]any{}
	if _, tooDeepAt := locateKeys(line); tooDeepAt == 0 {
		if _, err := toml.Decode(line, &table); err == nil && len(table) == 1 {
			return clone(table["v"])
		}
	}
	return text
}

// Text writes a value as Value reads it.
func Text(value any) string {
	var items []string
	switch value := value.(type) {
	case string:
		return strconv.Quote(value)
	case []any:
		for _, item := range value {
			items = append(items, Text(item))
		}
		return "[" + strings.Join(items, ",") + "]"
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			items = append(items, Text(key)+"="+Text(value[key]))
		}
		return "{" + strings.Join(items, ",") + "}"
	}
	return fmt.Sprint(value)
}

// set returns holder with the value put at path. It rewrites list items' ids in path as their indexes.
func set(holder any, path []string, value any) (any, error) {
	if len(path) == 0 {
		return value, nil
	}
	var err error
	if list, isList := holder.([]any); isList {
		i := indexIn(list, path[0])
		if i < 0 {
			return nil, fmt.Errorf("%q is neither the id nor the position, from 0, of one of the list's %d items", path[0], len(list))
		}
		path[0] = strconv.Itoa(i)
		list[i], err = set(list[i], path[1:], value)
		return list, err
	}
	if holder == false {
		return nil, fmt.Errorf("the table that holds %s is switched off; set or vary its keys before it is set to false", path[0])
	}
	table, isTable := holder.(map[string]any)
	if !isTable {
		table = map[string]any{}
		// A table given as just its model's name keeps that model.
		if model, isWord := holder.(string); isWord {
			table[modelKey] = model
		}
	}
	name := spellingIn(table, path[0])
	table[name], err = set(table[name], path[1:], value)
	return table, err
}

// tableAt returns the table under a path of tables, or nil.
func tableAt(table map[string]any, path []string) map[string]any {
	for _, name := range path {
		table, _ = table[spellingIn(table, name)].(map[string]any)
	}
	return table
}

func indexIn(list []any, name string) int {
	i := slices.IndexFunc(list, func(item any) bool {
		table, isTable := item.(map[string]any)
		return isTable && fmt.Sprint(table[spellingIn(table, "id")]) == name
	})
	if position, err := strconv.Atoi(name); i < 0 && err == nil && position < len(list) {
		return position
	}
	return i
}

// spellingIn returns the key as the table already spells it.
func spellingIn(table map[string]any, key string) string {
	if _, exact := table[key]; exact {
		return key
	}
	spelling := key
	for name := range table {
		if strings.EqualFold(name, key) && (spelling == key || name < spelling) {
			spelling = name
		}
	}
	return spelling
}

// LeaveOpen prepares a resolved scenario for a key that will be given other values. If the key picks a model, its
// table gets just the source's keys: those of the other models are needed, and this one's defaults may not be theirs.
func (s *Source) LeaveOpen(resolved map[string]any, key string) {
	path := strings.Split(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(key)), "."+modelKey), ".")
	table, given := tableAt(resolved, path), tableAt(s.Table, path)
	if table[modelKey] == nil {
		return
	}
	maps.DeleteFunc(table, func(name string, _ any) bool { return name != modelKey && given[spellingIn(given, name)] == nil })
	for name, value := range given {
		if name = strings.ToLower(name); table[name] == nil {
			table[name] = clone(value)
		}
	}
}
