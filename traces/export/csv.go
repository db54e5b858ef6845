// Package export writes what happens in a run as files that other tools read: CSV tables, pcap captures,
// and SUMO and ns-2 traces.
package export

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
)

// A CSV writes a table row by row, in a form that pandas, R and spreadsheets read as it is.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Findings.Tables writes a table for you.
type CSV struct {
	writer *csv.Writer
	cells  []string
}

// NewCSV starts a table with its header.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Findings.Tables writes a table for you.
func NewCSV(w io.Writer, columns ...string) *CSV {
	c := &CSV{writer: csv.NewWriter(w)}
	for _, column := range columns {
		c.cells = append(c.cells, keepText(column))
	}
	c.write()
	return c
}

// Row adds a row of the cells that emu.Table allows. An error is kept for Flush.
func (c *CSV) Row(cells ...any) {
	for _, cell := range cells {
		c.cells = append(c.cells, formatCell(cell))
	}
	c.write()
}

func (c *CSV) write() {
	_ = c.writer.Write(c.cells)
	c.cells = c.cells[:0]
}

// Flush ends the table and returns the first error.
func (c *CSV) Flush() error {
	c.writer.Flush()
	return c.writer.Error()
}

// WriteTable writes a whole table.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but Findings.Tables writes a table for you.
func WriteTable(w io.Writer, table emu.Table) error {
	c := NewCSV(w, table.Columns...)
	rows := table.Stream
	if rows == nil {
		rows = slices.Values(table.AllRows())
	}
	for row := range rows {
		c.Row(row...)
	}
	return c.Flush()
}

func formatCell(cell any) string {
	switch value := cell.(type) {
	case nil:
		return ""
	case json.Number:
		return value.String()
	case float64:
		return formatNumber(value)
	case int64:
		return strconv.FormatInt(value, 10)
	case string:
		return keepText(value)
	}
	switch v := reflect.ValueOf(cell); {
	case v.Kind() != reflect.Pointer:
		return keepText(fmt.Sprint(cell))
	case v.IsNil():
		return ""
	default:
		return formatCell(v.Elem().Interface())
	}
}

func formatNumber(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return ""
	case size != 0 && size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

var plainNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)

// keepText puts an apostrophe before text that a spreadsheet would take for a formula.
func keepText(text string) string {
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if trimmed != "" && strings.IndexByte("=+-@", trimmed[0]) >= 0 && !plainNumber.MatchString(text) {
		return "'" + text
	}
	return text
}
