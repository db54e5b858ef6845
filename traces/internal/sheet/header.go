package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A Column is one cell of a header.
type Column struct {
	// Title is as written. Name is its letters and digits in lower case, without the Unit.
	Title, Name, Unit string
}

// A Header lists a table's columns.
type Header []Column

// units maps spellings to the names that settings use.
var units = map[string]string{
	"s": "s", "sec": "s", "secs": "s", "second": "s", "seconds": "s",
	"ms": "ms", "msec": "ms", "millis": "ms", "milliseconds": "ms",
	"us": "us", "μs": "us", "usec": "us", "microseconds": "us", "ns": "ns", "nanoseconds": "ns",
	"min": "min", "minutes": "min", "h": "h", "hours": "h",
	"m": "m", "metre": "m", "metres": "m", "meter": "m", "meters": "m", "cm": "cm", "mm": "mm", "km": "km",
	"ft": "ft", "feet": "ft", "°": "degrees", "deg": "degrees", "degree": "degrees", "degrees": "degrees",
	"rad": "rad", "radians": "rad", "px": "px", "pixels": "px",
}

var (
	unitInBrackets = regexp.MustCompile(`^(.+?)\s*[(\[]([^()\[\]]*)[)\]]$`)
	unitAsSuffix   = regexp.MustCompile(`^(.+?)(?: in |\s*[_ /]\s*)([^_ /]+)$`)
)

// Unit returns the unit that a cell such as "metres" or "[ms]" names, or "".
func Unit(cell string) string { return units[strings.Trim(fold(cell), "()[] ")] }

func fold(text string) string { return strings.ToLower(norm.NFKC.String(text)) }

func nameOf(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, fold(title))
}

func parseHeader(cells []string) Header {
	header := make(Header, len(cells))
	for i, title := range cells {
		name, unit := title, ""
		if parts := unitInBrackets.FindStringSubmatch(title); parts != nil {
			// An unknown unit is kept, for the reader to refuse.
			if name, unit = parts[1], Unit(parts[2]); unit == "" {
				unit = fold(parts[2])
			}
		} else if parts := unitAsSuffix.FindStringSubmatch(title); parts != nil && Unit(parts[2]) != "" {
			name, unit = parts[1], Unit(parts[2])
		}
		header[i] = Column{title, nameOf(name), unit}
	}
	return header
}

// Index returns the column with the first of the blank-separated names that any has, or -1.
func (h Header) Index(names string) int {
	for name := range strings.FieldsSeq(names) {
		if i := slices.IndexFunc(h, func(c Column) bool { return c.Name == name }); i >= 0 {
			return i
		}
	}
	return -1
}

// qualifiers are words that say where a time or place comes from, and leave its meaning as it is.
const qualifiers = `(posix|unix|epoch|utc|gmt|iso|8601|local|gps|gnss|wgs|84|decimal|dd|utm|position|pos|location|coordinate|coord|` +
	`vehicle|veh|ego|recorded|record|sample|fix|log|base|at|of|in)*`

var onlyQualifiers = regexp.MustCompile(`^` + qualifiers + `$`)

// IsQualifier reports whether a text is nothing but such words as "UTC" or "Unix epoch".
func IsQualifier(text string) bool { return onlyQualifiers.MatchString(nameOf(text)) }

// IsQualified reports whether the column has one of the blank-separated names, with any qualifiers round it.
func (c Column) IsQualified(names string) bool {
	for name := range strings.FieldsSeq(names) {
		for start := 0; ; start++ {
			found := strings.Index(c.Name[min(start, len(c.Name)):], name)
			if found < 0 {
				break
			}
			if start += found; onlyQualifiers.MatchString(c.Name[:start]) && onlyQualifiers.MatchString(c.Name[start+len(name):]) {
				return true
			}
		}
	}
	return false
}

// Has reports whether each of the blank-separated names is a column's.
func (h Header) Has(names string) bool {
	return !slices.ContainsFunc(strings.Fields(names), func(name string) bool { return h.Index(name) < 0 })
}

// Named returns the column that a user means by a title or by a number from 1, or -1.
func (h Header) Named(title string) int {
	if i := slices.IndexFunc(h, func(c Column) bool { return fold(c.Title) == fold(title) }); i >= 0 {
		return i
	}
	if number, err := strconv.Atoi(title); err == nil && number >= 1 && number <= len(h) {
		return number - 1
	}
	return h.Index(nameOf(title))
}

// Twin returns another column with the same name as column i, or -1.
func (h Header) Twin(i int) int {
	for other, c := range h {
		if other != i && c.Name == h[i].Name && c.Unit == h[i].Unit && c.Name != "" {
			return other
		}
	}
	return -1
}
