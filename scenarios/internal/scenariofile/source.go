// Package scenariofile parses a scenario's text, applies --set on top, and says where each key came from.
package scenariofile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
)

const (
	maxBytes   = 16 << 20
	maxNesting = 32
)

// A Source is a parsed scenario. It is not changed once made.
type Source struct {
	// Name is the file's name in messages.
	Name string
	// Table holds bool, int64, float64, string, []any and map[string]any values.
	Table map[string]any

	// lines and overrides are by dotted key in lower case.
	lines     map[string]int
	overrides []override
}

// Read parses TOML in any encoding that package input reads.
func Read(name string, r io.Reader) (*Source, error) {
	data, err := io.ReadAll(io.LimitReader(input.Text(r), maxBytes+1))
	if err != nil {
		return nil, input.Errorf(name, 0, "cannot be read: %v", err)
	}
	if len(data) > maxBytes {
		return nil, input.Errorf(name, 0, "a scenario may be %d MB at most", maxBytes>>20)
	}
	text := mendWindowsPaths(lineEnds.Replace(string(data)))
	lines, tooDeepAt := locateKeys(text)
	if tooDeepAt > 0 {
		return nil, input.Errorf(name, tooDeepAt, "lists and tables may be nested %d deep at most", maxNesting)
	}
	table := map[string]any{}
	if _, err := toml.Decode(text, &table); err != nil {
		return nil, syntaxError(name, text, err)
	}
	return &Source{Name: name, Table: cloneTable(table), lines: lines}, nil
}

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	// A quoted value that has a backslash and ends in a file extension.
	windowsPath  = regexp.MustCompile(`[=\[,][ \t]*"[^"\n]*\\[^"\n]*\.[A-Za-z][A-Za-z0-9_]{1,11}"`)
	realEscape   = regexp.MustCompile(`\\\\|\\u[0-9a-fA-F]{4}`)
	decimalComma = regexp.MustCompile(`=\s*-?\d+,\d+`)
	bareTime     = regexp.MustCompile(`=\s*[\d.]+\s*(ns|us|ms|s|m|min|h)\b`)
)

// mendWindowsPaths reads "data\trace.xml" as the path that it is, where TOML would see a tab.
func mendWindowsPaths(text string) string {
	return windowsPath.ReplaceAllStringFunc(text, func(value string) string {
		if !strings.Contains(realEscape.ReplaceAllString(value, ""), `\`) {
			return value
		}
		return strings.ReplaceAll(value, `\`, "/")
	})
}

func syntaxError(name, text string, err error) error {
	parseErr, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return input.Errorf(name, 0, "%v", err)
	}
	number, cause := parseErr.Position.Line, parseErr.Message
	if lines := strings.Split(text, "\n"); number >= 1 && number <= len(lines) {
		switch line := lines[number-1]; {
		case decimalComma.MatchString(line):
			cause += "; write decimals with a point, not a comma"
		case bareTime.MatchString(line):
			cause += `; write a time in quotes, as in "100ms"`
		case strings.ContainsAny(line, "“”‘’"):
			cause += `; use straight quotes (")`
		}
	}
	return input.Errorf(name, number, "%s", cause)
}

func cloneTable(table map[string]any) map[string]any {
	copied := make(map[string]any, len(table))
	for key, value := range table {
		copied[key] = clone(value)
	}
	return copied
}

// clone copies a value deeply, and gives every list the one type []any.
func clone(value any) any {
	var list []any
	switch value := value.(type) {
	case map[string]any:
		return cloneTable(value)
	case []map[string]any:
		for _, item := range value {
			list = append(list, cloneTable(item))
		}
	case []any:
		list = make([]any, len(value))
		for i, item := range value {
			list[i] = clone(item)
		}
	default:
		return value
	}
	return list
}

// Locate turns a *keys.Error into an *input.Error that names the line, or the --set, that gave the key.
// Other errors pass unchanged.
func (s *Source) Locate(err error) error {
	keyErr, ok := errors.AsType[*keys.Error](err)
	if !ok {
		return err
	}
	cause := keyErr.Cause
	if keyErr.Key != "" {
		cause = keyErr.Error()
	}
	if setting, overridden := s.Override(keyErr.Key); overridden {
		return input.Errorf(fmt.Sprintf("--set %.100s", setting), 0, "%s", cause)
	}
	// A key that has its default is blamed on the nearest table that the file does give.
	key := strings.ToLower(keyErr.Key)
	for s.lines[key] == 0 && key != "" {
		key = key[:max(strings.LastIndex(key, "."), 0)]
	}
	return input.Errorf(s.Name, s.lines[key], "%s", cause)
}
