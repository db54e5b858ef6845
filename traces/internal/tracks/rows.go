package tracks

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

func (r *tableReader) addRow(line int, row sheet.Row) error {
	if r.unitsRow {
		r.unitsRow = false
		return nil
	}
	if r.dialect != fcdTable {
		return r.addSample(line, row, r.vehicles, "")
	}
	// A row may hold a vehicle and its passenger, a container, or just an empty step.
	var errs [2]error
	if row.Cell(r.vehicles[idRole])+row.Cell(r.vehicles[xRole]) != "" {
		errs[0] = r.addSample(line, row, r.vehicles, "")
	}
	if row.Cell(r.persons[idRole]) != "" {
		errs[1] = r.addSample(line, row, r.persons, personVariant)
	}
	return cmp.Or(errs[:]...)
}

func (r *tableReader) addSample(line int, row sheet.Row, in layout, variant string) error {
	if r.sampling == irregular && (sheet.IsBlank(row.Cell(in[xRole])) || sheet.IsBlank(row.Cell(in[yRole])) || r.qualifiers.deniesFix(row)) && r.isRow(row) {
		r.drop(reasonNoFix, place{r.file.Name, line})
		return nil
	}
	s, err := r.sampleIn(row, in)
	if err != nil {
		return err
	}
	s.line = uint32(line)
	key := trackKey{cleanName(row.Cell(in[idRole])), variant}
	switch {
	case in[idRole] < 0:
		key.name = r.onlyVehicle
	case r.dialect != fcdTable:
	case variant != personVariant:
		r.lastVehicle = s
	case r.skipsRider(key.name, s, row.Cell(r.carrierColumn) != ""):
		return nil
	}
	recording := row.Cell(in[recordingRole])
	if r.numbered {
		key.name = r.wholeNumber(key.name)
	}
	if r.dialect == ngsim {
		key.variant, recording = r.ngsimIdentity(row, recording, s.at)
	} else if recording != "" {
		key.variant = recording
	}
	if !r.wants(recording) {
		return nil
	}
	track := r.byKey[key]
	if track == nil {
		if track, err = r.addTrack(key, row, in); err != nil {
			return err
		}
		track.person, track.unnamed, track.likelyID = variant == personVariant, in[idRole] < 0, r.likelyID
	}
	if r.point == corner {
		s.point = geom.Point{X: s.point.X, Y: -s.point.Y}.Add(track.cornerToCentre())
	}
	return r.add(track, s)
}

// isRow tells a row whose last cells are empty from a line that has other separators than the header.
func (r *tableReader) isRow(row sheet.Row) bool {
	return len(row) > 1 || !strings.ContainsAny(row[0], ",;|\t")
}

// wants notes a row's recording, and reports whether it is to be played.
func (r *tableReader) wants(recording string) bool {
	if recording != "" && !r.recordings[recording] && len(r.recordings) < maxTracks {
		r.recordings[strings.Clone(recording)] = true
	}
	site, _, _ := strings.Cut(recording, "@")
	if wanted := r.settings.Recording; wanted != "" && !strings.EqualFold(wanted, recording) && !strings.EqualFold(wanted, site) {
		r.Skip("rows of other recordings")
		return false
	}
	return true
}

// cleanName makes two spellings of one accented name the same.
func cleanName(cell string) string { return norm.NFC.String(cell) }

// wholeNumber writes "121.0" and "1,210" as plain digits, and leaves other text alone.
func (r *tableReader) wholeNumber(cell string) string {
	if strings.ContainsAny(cell, ".,eE") {
		if number, err := r.table.Number("", cell); err == nil && number == math.Trunc(number) {
			return strconv.FormatFloat(number, 'f', 0, 64)
		}
	}
	return cell
}

func (r *tableReader) addTrack(key trackKey, row sheet.Row, in layout) (*Track, error) {
	track, err := r.newTrack(trackKey{strings.Clone(key.name), strings.Clone(key.variant)})
	if err != nil {
		return nil, err
	}
	if track.Type = strings.Clone(cleanName(row.Cell(in[typeRole]))); sheet.IsBlank(track.Type) {
		track.Type = r.classes[key.name]
	}
	if r.dialect == ngsim {
		track.Type = cmp.Or(ngsimClasses[r.wholeNumber(track.Type)], track.Type)
	}
	track.given, err = r.sizes.read(row)
	if err == nil && r.point == corner && math.IsNaN(track.given[0]+track.given[1]) {
		err = fmt.Errorf("the width and height of the box of %q are missing", key.name)
	}
	return track, err
}

func (r *tableReader) sampleIn(row sheet.Row, in layout) (sample, error) {
	s := sample{heading: unknown, speed: unknown}
	var errs [5]error
	s.at, errs[0] = r.timeIn(r.qualifiers.withHalfDay(row.Cell(in[timeRole]), row), row.Cell(r.dateColumn))
	s.point.X, errs[1] = r.table.Number("x", row.Cell(in[xRole]))
	s.point.Y, errs[2] = r.table.Number("y", row.Cell(in[yRole]))
	s.point = r.qualifiers.signed(s.point, row)
	var number float64
	if cell := row.Cell(in[headingRole]); !sheet.IsBlank(cell) {
		number, errs[3] = r.table.Number("the heading", cell)
		if s.heading = headingOf(number); r.heading != nil {
			s.heading = float32(math.Remainder(r.heading(number), 2*math.Pi))
		}
	}
	if cell := row.Cell(in[speedRole]); !sheet.IsBlank(cell) {
		number, errs[4] = r.table.Number("the speed", cell)
		s.speed = speedOf(number)
	}
	return s, cmp.Or(errs[:]...)
}
