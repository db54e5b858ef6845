package tracks

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// A headerless is a kind of table that has no header, and is known by its first row.
type headerless struct {
	name, columns string
	fits          func(cells []string, head []byte) bool
}

var headerlessTables = []headerless{
	{"The ONE", "time id x y", fitsTheONE},
	{"Cabspotting", "lat lon occupied time", fitsCabspotting},
	{"T-Drive", "id time lon lat", fitsTDrive},
}

// findHeaderless recognises such a table, and gives it the header that it lacks.
func (r *tableReader) findHeaderless(chosen [roleCount]string) bool {
	for _, kind := range headerlessTables {
		names := strings.Fields(kind.columns)
		r.table = sheet.FindRows(r.file, func(cells []string) bool { return len(cells) == len(names) && kind.fits(cells, r.file.Head()) })
		if r.table == nil {
			continue
		}
		for i, name := range names {
			r.table.Header[i] = sheet.Column{Title: name, Name: name}
		}
		r.tryHeader(r.table.Header, chosen)
		named := *r.dialect
		named.name = kind.name
		r.dialect = &named
		return true
	}
	return false
}

// numbers returns the cells as numbers, or nil if one is not.
func numbers(cells ...string) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var ok bool
		if values[i], ok = source.Number(cell); !ok {
			return nil
		}
	}
	return values
}

// fitsTheONE knows the simulator's external movements by their first line: the least and greatest time, x and y,
// and perhaps z.
func fitsTheONE(cells []string, head []byte) bool {
	for line := range bytes.Lines(head) {
		words := strings.Fields(string(line))
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		bounds, row := numbers(words...), numbers(cells[0], cells[2], cells[3])
		return (len(bounds) == 6 || len(bounds) == 8) && row != nil &&
			bounds[0] <= row[0] && row[0] <= bounds[1] && bounds[2] <= bounds[3] && bounds[4] <= bounds[5]
	}
	return false
}

// fitsCabspotting knows the San Francisco taxis: latitude, longitude, 1 with a fare or 0 without, and a Unix time.
func fitsCabspotting(cells []string, _ []byte) bool {
	row := numbers(cells...)
	return row != nil && areDegrees(cells[1], cells[0]) && slices.Contains([]string{"0", "1"}, cells[2]) && row[3] >= 1e9 && row[3] <= maxClock.Seconds()
}

// fitsTDrive knows the Beijing taxis, where only the longitude can be over 90.
func fitsTDrive(cells []string, _ []byte) bool {
	_, err := time.Parse(time.DateTime, cells[1])
	return err == nil && areDegrees(cells[2], cells[3]) && math.Abs(numbers(cells[2])[0]) > 90
}

func areDegrees(longitude, latitude string) bool {
	place := numbers(longitude, latitude)
	return place != nil && math.Abs(place[0]) <= 180 && math.Abs(place[1]) <= 90 && strings.Contains(longitude+latitude, ".")
}
