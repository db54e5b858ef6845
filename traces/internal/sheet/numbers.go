package sheet

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/vanemu/vanemu/internal/source"
)

// A decimalMark is '.' or ',', or 0 while a table has not shown which it uses.
type decimalMark byte

var (
	typography = strings.NewReplacer("−", "-", "–", "-", "’", "'")
	// ambiguous is a number whose one mark could set off either thousands or decimals.
	ambiguous = regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$`)
	grouped   = map[decimalMark]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}([, '][0-9]{3})+(\.[0-9]*)?$`),
		',': regexp.MustCompile(`^[-+]?[1-9][0-9]{0,2}([. '][0-9]{3})+(,[0-9]*)?$`),
	}
	ungroup = map[decimalMark]*strings.Replacer{
		'.': strings.NewReplacer(",", "", " ", "", "'", ""),
		',': strings.NewReplacer(".", "", " ", "", "'", "", ",", "."),
	}
)

// ChooseDecimal sets the decimal mark: "point", "comma", or else the one that the first rows show in these columns.
func (s *Sheet) ChooseDecimal(choice string, columns ...int) {
	s.mark = map[string]decimalMark{"point": '.', "comma": ','}[choice]
	for _, row := range s.Preview {
		for _, column := range columns {
			if s.mark != 0 {
				return
			}
			s.mark = markOf(plain(Row(row).Cell(column)))
		}
	}
}

func plain(cell string) string { return typography.Replace(norm.NFKC.String(cell)) }

// withPoint rewrites a number that uses the given mark in the form that Go reads.
func withPoint(text string, mark decimalMark) (string, bool) {
	switch other := string(rune('.' + ',' - mark)); {
	case !strings.ContainsAny(text, other+" '"):
		text = strings.Replace(text, ",", ".", 1)
	case grouped[mark].MatchString(text):
		text = ungroup[mark].Replace(text)
	default:
		return "", false
	}
	_, ok := source.Number(text)
	return text, ok
}

// markOf returns the mark that a number proves its table to use, if any.
func markOf(text string) decimalMark {
	_, point := withPoint(text, '.')
	_, comma := withPoint(text, ',')
	switch {
	case point && !comma:
		return '.'
	// Points alone prove nothing: "646.100.340" is what a spreadsheet makes of a decimal point that it misread.
	case comma && !point && strings.Contains(text, ","):
		return ','
	}
	return 0
}

// Decimal returns a cell's number with a decimal point and no other marks. What names the cell in errors.
func (s *Sheet) Decimal(what, cell string) (string, error) {
	if _, ok := source.Number(cell); ok && (s.mark == '.' || !strings.Contains(cell, ".")) {
		return cell, nil
	}
	text := plain(cell)
	if s.mark == 0 {
		s.mark = markOf(text)
	}
	if s.mark == 0 && ambiguous.MatchString(text) {
		// Semicolons are the sign of a language that writes 1.234 for 1234.
		if strings.Contains(text, ",") || s.separator == ';' {
			return "", fmt.Errorf(`the mark in %s %q could set off thousands or decimals; set mobility.decimal to "point" or "comma"`, what, cell)
		}
		s.mark = '.'
	}
	mark := s.mark
	if mark == 0 {
		mark = '.'
	}
	if number, ok := withPoint(text, mark); ok {
		return number, nil
	}
	switch _, otherwise := withPoint(text, '.'+','-mark); {
	case cell == "":
		return "", fmt.Errorf("%s is missing", what)
	case otherwise:
		return "", fmt.Errorf("%s is %.40q, but the table's decimal mark is %q", what, cell, string(rune(mark)))
	}
	return "", fmt.Errorf("%s must be a finite number, not %.40q", what, cell)
}

// Number is Decimal as a value.
func (s *Sheet) Number(what, cell string) (float64, error) {
	if x, ok := source.Number(cell); ok && s.mark == '.' {
		return x, nil
	}
	text, err := s.Decimal(what, cell)
	x, _ := source.Number(text)
	return x, err
}

// IsNumber reports whether a cell is a number under either mark.
func IsNumber(cell string) bool {
	_, point := withPoint(plain(cell), '.')
	_, comma := withPoint(plain(cell), ',')
	return point || comma
}

// IsBlank reports whether a cell says that it has no value.
func IsBlank(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "nan", "null", "none", "-":
		return true
	}
	return false
}
