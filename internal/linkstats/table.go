package linkstats

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
)

// OneWayTableName is the name of the table of one-way links in a run folder, without ".csv".
const OneWayTableName = "one_way_links"

// A column ties a name in the table to a *string or *float64 field.
type column struct {
	name  string
	field any
}

func (l *OneWayLink) columns() []column {
	i := &l.Interferer
	return []column{
		{"from", &l.From}, {"to", &l.To}, {"delivery_ratio", &l.Ratio}, {"reverse_delivery_ratio", &l.ReverseRatio},
		{"cause", (*string)(&l.Cause)},
		{"since_s", &l.Since}, {"until_s", &l.Until}, {"spell_delivery_ratio", &l.SpellRatio}, {"reverse_spell_delivery_ratio", &l.ReverseSpellRatio},
		{"at_s", &l.At}, {"from_x_m", &l.FromPlace.X}, {"from_y_m", &l.FromPlace.Y}, {"to_x_m", &l.ToPlace.X}, {"to_y_m", &l.ToPlace.Y},
		{"mean_power_dbm", &l.PowerDBm}, {"reverse_mean_power_dbm", &l.ReversePowerDBm},
		{"interferer", &i.Name}, {"interferer_share", &i.Share}, {"interferer_heard_ratio", &i.Heard},
		{"interferer_x_m", &i.Place.X}, {"interferer_y_m", &i.Place.Y},
	}
}

// OneWayTable returns the links as a table, with numbers to four decimals.
func OneWayTable(links []OneWayLink) emu.Table {
	table := emu.Table{Name: OneWayTableName}
	for _, c := range new(OneWayLink).columns() {
		table.Columns = append(table.Columns, c.name)
	}
	table.Stream = func(yield func([]any) bool) {
		row := make([]any, len(table.Columns))
		for _, link := range links {
			for i, c := range link.columns() {
				switch field := c.field.(type) {
				case *string:
					row[i] = *field
				case *float64:
					row[i] = math.Round(1e4**field) / 1e4
				}
			}
			if !yield(row) {
				return
			}
		}
	}
	return table
}

// ReadOneWayTable reads the table back from CSV. Its user may have sorted it, cut rows out or added columns.
func ReadOneWayTable(r io.Reader, path string) ([]OneWayLink, error) {
	reader := csv.NewReader(r)
	header, err := reader.Read()
	if err != nil {
		return nil, input.Errorf(path, 1, "has no header: %v", err)
	}
	header[0] = strings.TrimPrefix(header[0], "\ufeff")
	var places []int
	for _, c := range new(OneWayLink).columns() {
		if places = append(places, slices.Index(header, c.name)); places[len(places)-1] < 0 {
			return nil, input.Errorf(path, 1, "has no column %s", c.name)
		}
	}
	var links []OneWayLink
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return links, nil
		} else if err != nil {
			return nil, input.Errorf(path, 0, "%v", err)
		}
		var link OneWayLink
		if problem := link.read(cells, places); problem != "" {
			line, _ := reader.FieldPos(0)
			return nil, input.Errorf(path, line, "%s", problem)
		}
		links = append(links, link)
	}
}

// read fills the link from a row, and returns what is wrong with that, if anything.
func (l *OneWayLink) read(cells []string, places []int) string {
	const largest = 1e12
	for i, c := range l.columns() {
		cell := cells[places[i]]
		switch field := c.field.(type) {
		case *string:
			*field = withoutGuard(cell)
		case *float64:
			number, err := strconv.ParseFloat(cell, 64)
			if cell == "" {
				number = math.NaN()
			} else if err != nil || !(math.Abs(number) < largest) {
				return c.name + " is not a usable number: " + strconv.Quote(cell)
			}
			*field = number
		}
	}
	switch {
	case !slices.Contains(Causes[:], l.Cause):
		return "unknown cause " + strconv.Quote(string(l.Cause))
	case math.IsNaN(l.FromPlace.X + l.FromPlace.Y + l.ToPlace.X + l.ToPlace.Y + l.Since + l.Until):
		return "a link needs the places of its ends, since_s and until_s"
	case l.Interferer.Name != "" && math.IsNaN(l.Interferer.Place.X+l.Interferer.Place.Y):
		return "an interferer needs its place"
	}
	return ""
}

// withoutGuard takes off the apostrophe that keeps a spreadsheet from reading a name as a formula.
func withoutGuard(cell string) string {
	name, guarded := strings.CutPrefix(cell, "'")
	if guarded && strings.IndexAny(strings.TrimLeft(name, " \t\r\n"), "=+-@") == 0 {
		return name
	}
	return cell
}
