package words

import (
	"strings"
	"text/tabwriter"
)

// Align sets lines of tab-separated cells in columns.
func Align(lines string) string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	_, _ = columns.Write([]byte(lines)) // a Builder cannot fail
	_ = columns.Flush()
	return text.String()
}

// Table sets rows of cells in columns, and returns the lines.
func Table(rows [][]string) []string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.Join(row, "\t")
	}
	return strings.Split(Align(strings.Join(lines, "\n")), "\n")
}
