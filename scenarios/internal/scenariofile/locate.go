package scenariofile

import (
	"strconv"
	"strings"
)

// locator finds the line of each key, which the TOML library does not tell. It need not judge syntax:
// on malformed text it only has to end.
type locator struct {
	rest  string
	line  int
	lines map[string]int
	// items counts the [[tables]] of each name so far.
	items     map[string]int
	tooDeepAt int
}

// locateKeys returns the line of each dotted key, and the line, if any, at which nesting passes the limit.
func locateKeys(text string) (lines map[string]int, tooDeepAt int) {
	l := &locator{rest: text, line: 1, lines: map[string]int{}, items: map[string]int{}}
	table := ""
	for l.skipBlank(); l.rest != ""; l.skipBlank() {
		switch {
		case l.take("[["):
			table = l.key("")
			l.items[table]++
			table = l.note(table, strconv.Itoa(l.items[table]-1))
		case l.take("["):
			table = l.key("")
		case l.take("]"):
		default:
			l.pair(table, 0)
		}
	}
	return l.lines, l.tooDeepAt
}

func (l *locator) advance(n int) string {
	passed := l.rest[:min(n, len(l.rest))]
	l.line += strings.Count(passed, "\n")
	l.rest = l.rest[len(passed):]
	return passed
}

func (l *locator) take(prefix string) bool {
	found := strings.HasPrefix(l.rest, prefix)
	if found {
		l.advance(len(prefix))
	}
	return found
}

func (l *locator) until(stops string) string {
	if n := strings.IndexAny(l.rest, stops); n >= 0 {
		return l.advance(n)
	}
	return l.advance(len(l.rest))
}

func (l *locator) skipBlank() {
	for {
		l.advance(len(l.rest) - len(strings.TrimLeft(l.rest, " \t\n")))
		if !l.take("#") {
			return
		}
		l.until("\n")
	}
}

func (l *locator) giveUp() {
	l.tooDeepAt, l.rest = l.line, ""
}

func (l *locator) note(table, name string) string {
	key := strings.TrimPrefix(table+"."+strings.ToLower(name[:min(len(name), 200)]), ".")
	if l.lines[key] == 0 {
		l.lines[key] = l.line
	}
	return key
}

// quoted passes a string, if one comes next, and returns its content.
func (l *locator) quoted() (string, bool) {
	for _, quote := range []string{`"""`, `'''`, `"`, `'`} {
		if !l.take(quote) {
			continue
		}
		end := 0
		for end < len(l.rest) && !strings.HasPrefix(l.rest[end:], quote) && (len(quote) > 1 || l.rest[end] != '\n') {
			if l.rest[end] == '\\' && quote[0] == '"' {
				end++
			}
			end++
		}
		content := l.advance(end)
		l.advance(len(l.rest) - len(strings.TrimLeft(l.rest, quote[:1])))
		return content, true
	}
	return "", false
}

func (l *locator) key(table string) string {
	for range maxNesting {
		l.skipBlank()
		name, isQuoted := l.quoted()
		if !isQuoted {
			name = l.until(" \t\n.=]},#")
		}
		table = l.note(table, name)
		l.skipBlank()
		if !l.take(".") {
			return table
		}
		if count := l.items[table]; count > 0 {
			table = l.note(table, strconv.Itoa(count-1))
		}
	}
	l.giveUp()
	return table
}

func (l *locator) pair(table string, depth int) {
	before := len(l.rest)
	key := l.key(table)
	if l.take("=") {
		l.value(key, depth)
	} else if len(l.rest) == before {
		l.advance(1)
	}
}

func (l *locator) value(key string, depth int) {
	l.skipBlank()
	switch {
	case depth > maxNesting:
		l.giveUp()
	case l.take("["):
		index := 0
		l.members("]", func() {
			l.value(l.note(key, strconv.Itoa(index)), depth+1)
			index++
		})
	case l.take("{"):
		l.members("}", func() { l.pair(key, depth+1) })
	default:
		if _, isQuoted := l.quoted(); !isQuoted && l.until("\n,]}#") == "" {
			l.advance(1)
		}
	}
}

func (l *locator) members(closer string, member func()) {
	for l.skipBlank(); l.rest != "" && !l.take(closer); l.skipBlank() {
		if !l.take(",") {
			member()
		}
	}
}
