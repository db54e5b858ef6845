package tracks

import (
	"regexp"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// neverIDs are columns of text that a receiver writes.
const neverIDs = "date fix fixtype status valid mode quality provider source activity"

var idLike = regexp.MustCompile(`(id|no|nr|name|number|plate)$`)

// doubtColumns warns of the columns of a plain table that are not used, but look as if they should be.
func (r *tableReader) doubtColumns() {
	header := r.table.Header
	if header.Has("x y angle") && r.vehicles[headingRole] < 0 && r.settings.Anchor == auto {
		r.Warnf(`%s: its angles are not used, and x and y are taken as the centre; if it is from SUMO, set mobility.anchor = "front" and mobility.columns.bearing = "angle"`, r.file.Name)
	}
	if header.Has("width height") && r.vehicles[lengthRole] < 0 {
		r.Warnf(`%s has a width and a height, but no length; if they are a box seen from above, set mobility.columns = {length="width", width="height"}`, r.file.Name)
	}
	for i := 0; i < len(header) && r.vehicles[idRole] < 0; i++ {
		if slices.Contains(r.vehicles[:], i) || r.qualifiers.has(i) || slices.Contains(strings.Fields(neverIDs), header[i].Name) {
			continue
		}
		values, isText := map[string]bool{}, true
		for _, row := range r.table.Preview {
			cell := sheet.Row(row).Cell(i)
			values[cell], isText = true, isText && !sheet.IsNumber(cell) && !sheet.IsBlank(cell) && !strings.Contains(cell, ":")
		}
		// A number that differs in every row counts the rows.
		if named := idLike.MatchString(header[i].Name); isText && len(values) > 1 || named && (isText || len(values) < len(r.table.Preview)) {
			r.likelyID = header[i].Title
			r.Warnf("%s has no column of ids, so it is read as one vehicle; if %q tells vehicles apart, set mobility.columns.id", r.file.Name, r.likelyID)
			return
		}
	}
}

// garbled is what a name in Cyrillic or an East Asian script turns into when it is read as Windows-1252.
var garbled = regexp.MustCompile(`[\x{a1}-\x{ff}\x{152}-\x{192}\x{2013}-\x{2122}\x{fffd}]{3}`)

func (l *loader) warnOfCodePage() {
	if i := slices.IndexFunc(l.Tracks, func(track *Track) bool { return garbled.MatchString(track.Name) }); i >= 0 {
		l.Warnf("%s: the id %q looks garbled; unless the file is Unicode or Windows-1252, save it as UTF-8", l.Name, l.Tracks[i].Name)
	}
}

func (l *loader) warnOfIdleKeys() {
	if l.settings.DateOrder != auto && !l.calendar.usedOrder {
		l.Warnf("mobility.date_order has no effect: no date of %s needs it", l.Name)
	}
	if l.settings.Passengers && !slices.ContainsFunc(l.Tracks, func(track *Track) bool { return track.person }) {
		l.Warnf("mobility.keep_passengers has no effect: no person of %s takes part", l.Name)
	}
}
