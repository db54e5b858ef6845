package tracks

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

const ngsimFrame = 100 * time.Millisecond

var ngsimClasses = map[string]string{"1": "motorcycle", "2": "car", "3": "truck"}

// ngsimColumns are those that tell apart vehicles and recording periods, or -1.
type ngsimColumns struct{ frame, totalFrames int }

// findOriginalNGSIM recognises the text files without a header: 18 columns for a freeway, 24 for a street.
func (r *tableReader) findOriginalNGSIM(chosen [roleCount]string) bool {
	const names = "vehicleid frameid totalframes globaltime localx localy easting northing vlength vwidth vclass"
	r.table = sheet.FindRows(r.file, func(cells []string) bool {
		if len(cells) != 18 && len(cells) != 24 || slices.ContainsFunc(cells[:3], func(cell string) bool { return strings.Contains(cell, ".") }) {
			return false
		}
		globalTime, _ := source.Number(cells[3])
		return globalTime >= 1e9 && ngsimClasses[cells[10]] != ""
	})
	if r.table == nil {
		return false
	}
	for i, name := range strings.Fields(names) {
		r.table.Header[i] = sheet.Column{Title: name, Name: name}
	}
	r.tryHeader(r.table.Header, chosen)
	return true
}

func (r *tableReader) prepareNGSIM(chosen [roleCount]string) {
	header := r.table.Header
	r.ngsimColumns = ngsimColumns{header.Index("frameid"), header.Index("totalframes")}
	r.frameRate = float64(time.Second / ngsimFrame)
	// A spreadsheet saves 1118846980200 as 1.11885E+12.
	rounded := func(row []string) bool {
		cell := sheet.Row(row).Cell(r.vehicles[timeRole])
		return strings.ContainsAny(cell, "eE") && len(cell) <= len("1.11885E+12")
	}
	if chosen[timeRole] == "" && r.frame >= 0 && slices.ContainsFunc(r.table.Preview, rounded) {
		r.Warnf("%s: Global_Time has lost digits, as in a spreadsheet, so times come from Frame_ID and recording periods may be mixed", r.file.Name)
		r.vehicles[timeRole] = r.frame
	}
}

// ngsimIdentity returns what tells a vehicle from others with its id, and the name of its recording: the site,
// and the time in seconds of that period's frame 0.
func (r *tableReader) ngsimIdentity(row sheet.Row, site string, at emu.Time) (variant, recording string) {
	variant = site + "/" + r.wholeNumber(row.Cell(r.totalFrames))
	frame, err := strconv.ParseInt(r.wholeNumber(row.Cell(r.frame)), 10, 32)
	if err != nil || r.vehicles[timeRole] == r.frame {
		return variant, site
	}
	return variant, site + "@" + strconv.FormatInt(int64((at-emu.Time(frame)*ngsimFrame)/time.Second), 10)
}
