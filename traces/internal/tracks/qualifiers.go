package tracks

import (
	"math"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// qualifierColumns are those of a receiver's log that change what a row's time or place means. Each may be -1.
type qualifierColumns struct {
	northSouth, eastWest, halfDay int
	// validity says whether there is a fix. So may status, which in other logs says whether a taxi is hired.
	validity, status int
}

var noQualifiers = qualifierColumns{-1, -1, -1, -1, -1}

func (r *tableReader) findQualifiers() qualifierColumns {
	header := r.table.Header
	q := qualifierColumns{
		northSouth: r.columnOfWords("n s north south"), eastWest: r.columnOfWords("e w east west"), halfDay: r.columnOfWords("am pm a.m. p.m."),
		validity: header.Index("fix fixtype fixquality fixstatus fixvalid gpsfix hasfix valid isvalid validity gpsvalid"),
		status:   header.Index("gpsstatus status mode"),
	}
	// One such column alone may be the direction of travel.
	if q.northSouth < 0 || q.eastWest < 0 {
		// "N/S" has the form of a name with a unit, so it is found by its title.
		q.northSouth = max(header.Named("N/S"), header.Index("northsouth nsindicator latdir latref lathemisphere latituderef"))
		q.eastWest = header.Index("ew eastwest ewindicator londir lonref lonhemisphere longituderef")
	}
	return q
}

// columnOfWords returns an unused column that holds nothing but the blank-separated words in the first rows, or -1.
func (r *tableReader) columnOfWords(words string) int {
	for i := range r.table.Header {
		found, other := false, slices.Contains(r.vehicles[:], i)
		for _, row := range r.table.Preview {
			if cell := sheet.Row(row).Cell(i); !other && !sheet.IsBlank(cell) {
				found, other = true, !isOneOf(cell, words)
			}
		}
		if found && !other {
			return i
		}
	}
	return -1
}

func isOneOf(cell, words string) bool {
	return cell != "" && strings.Contains(" "+words+" ", " "+strings.ToLower(strings.ReplaceAll(cell, " ", ""))+" ")
}

func (q qualifierColumns) has(column int) bool {
	return slices.Contains([]int{q.northSouth, q.eastWest, q.halfDay, q.validity, q.status}, column)
}

// deniesFix reports whether a row says that its place was not measured. V is NMEA's "void".
func (q qualifierColumns) deniesFix(row sheet.Row) bool {
	const plainly = "nofix no_fix no-fix invalid void v"
	return isOneOf(row.Cell(q.validity), plainly+" none no n false 0") || isOneOf(row.Cell(q.status), plainly)
}

// signed puts a place in the row's hemispheres.
func (q qualifierColumns) signed(p geom.Point, row sheet.Row) geom.Point {
	if isOneOf(row.Cell(q.eastWest), "w west") {
		p.X = -math.Abs(p.X)
	}
	if isOneOf(row.Cell(q.northSouth), "s south") {
		p.Y = -math.Abs(p.Y)
	}
	return p
}

// withHalfDay adds the row's AM or PM to a time of day that ends in a digit.
func (q qualifierColumns) withHalfDay(clock string, row sheet.Row) string {
	if half := row.Cell(q.halfDay); half != "" && strings.Contains(clock, ":") && clock[len(clock)-1] <= '9' {
		return clock + " " + half
	}
	return clock
}
