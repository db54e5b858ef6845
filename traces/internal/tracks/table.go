package tracks

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

const noHeader = "is in no known format: it has no header with time, x and y. If it is a table, name its columns " +
	"by header or by number, as in mobility.columns = {time=1, id=2, x=3, y=4}"

// A tableReader turns a table's rows into samples.
type tableReader struct {
	*loader
	*dialect
	table *sheet.Sheet
	// persons is used for the rows of an FCD table that have no vehicle.
	vehicles, persons layout
	tableClock
	qualifiers qualifierColumns
	sizes      sizeReader
	// unitsRow is set while a row of units is still to come.
	unitsRow bool
	// carrierColumn, or -1, names the vehicle in which a person rides.
	carrierColumn int
	// onlyVehicle is the name of the vehicle in a table without ids, and likelyID a column that may hold some.
	onlyVehicle, likelyID string
	// classes are the types that a file of metadata gives, by id.
	classes    map[string]string
	recordings map[string]bool
	ngsimColumns
}

func (l *loader) readTable() error {
	chosen := l.settings.Columns.byRole()
	r := &tableReader{loader: l, recordings: map[string]bool{}}
	var nearest sheet.Header
	fewest := int(requiredRoles)
	r.table = sheet.Find(l.file, func(header sheet.Header) bool {
		missing := r.tryHeader(header, chosen)
		if missing < fewest && !isData(header) && len(r.vehicles.missing()) < int(requiredRoles) {
			nearest, fewest = header, missing
		}
		return missing == 0 && !isData(header) && (!allNumbered(chosen) || namesAny(header))
	})
	switch {
	case r.table != nil && isPNEUMA(r.table.Header):
		return l.readPNEUMA(r.table)
	case r.table != nil:
	case allNumbered(chosen):
		r.table = sheet.FindRows(l.file, func(cells []string) bool {
			return r.tryHeader(make(sheet.Header, len(cells)), chosen) == 0 && sheet.IsNumber(cells[r.vehicles[xRole]])
		})
	case r.findOriginalNGSIM(chosen), r.findHeaderless(chosen):
	case looksLikeBonnMotion(l.file.Head()):
		return l.readBonnMotion()
	}
	if r.table == nil {
		return r.explainHeader(nearest, chosen)
	}
	if err := r.prepare(chosen); err != nil {
		return err
	}
	err := r.table.Rows(&l.Notes, r.addRow)
	return cmp.Or(err, r.finishRecordings())
}

// tryHeader takes a header's layout, and returns how many required columns it lacks.
func (r *tableReader) tryHeader(header sheet.Header, chosen [roleCount]string) int {
	r.dialect = dialectOf(header)
	r.vehicles, r.persons = layoutOf(header, r.columns, chosen), layoutOf(header, fcdPersons, [roleCount]string{})
	if r.dialect == plainTable {
		r.vehicles.findQualified(header, chosen)
	}
	return min(len(r.missing(chosen)), len(r.persons.missing()))
}

// missing lists the required roles that have no column. A plain table without ids is the log of one vehicle.
func (r *tableReader) missing(chosen [roleCount]string) []role {
	return slices.DeleteFunc(r.vehicles.missing(), func(of role) bool { return of == idRole && r.dialect == plainTable && chosen[of] == "" })
}

func isData(header sheet.Header) bool {
	numbers := 0
	for _, column := range header {
		if sheet.IsNumber(column.Title) {
			numbers++
		}
	}
	return numbers >= 2
}

// namesAny tells a header from a title, when columns are chosen by number.
func namesAny(header sheet.Header) bool {
	return slices.ContainsFunc(plainTable.columns[:requiredRoles], func(names string) bool { return header.Index(names) >= 0 })
}

func allNumbered(chosen [roleCount]string) bool {
	return !slices.ContainsFunc([]string{chosen[timeRole], cmp.Or(chosen[idRole], "0"), chosen[xRole], chosen[yRole]}, func(title string) bool {
		_, err := strconv.Atoi(title)
		return err != nil
	})
}

func (r *tableReader) explainHeader(nearest sheet.Header, chosen [roleCount]string) error {
	if nearest == nil {
		return r.file.Errorf(0, noHeader)
	}
	r.tryHeader(nearest, chosen)
	lacking := r.missing(chosen)
	if len(lacking) == 0 {
		return r.file.Errorf(0, "has no row with a number in column %s, which should be x", chosen[xRole])
	}
	name := roleNames[lacking[0]]
	if title := chosen[lacking[0]]; title != "" {
		return keys.Errorf("columns."+name, "%s has no column %q; it has %s", r.file.Name, title, titlesOf(nearest))
	}
	return r.file.Errorf(0, "has no column for the %s; set mobility.columns.%s to one of %s", name, name, titlesOf(nearest))
}

func titlesOf(header sheet.Header) string {
	titles := make([]string, len(header))
	for i, column := range header {
		titles[i] = column.Title
	}
	return someOf(titles)
}

// prepare settles all that holds for every row.
func (r *tableReader) prepare(chosen [roleCount]string) error {
	header := r.table.Header
	r.Format, r.sampling, r.anchor = r.name, r.spacing, r.point
	for role, column := range r.vehicles {
		name := roleNames[role]
		switch {
		case column < 0 && chosen[role] != "":
			return keys.Errorf("columns."+name, "%s has no column %q; it has %s", r.file.Name, chosen[role], titlesOf(header))
		case column >= 0 && chosen[role] == "" && header.Twin(column) >= 0:
			return r.file.Errorf(0, "columns %d and %d are both named %q; set mobility.columns.%s to the number of the right one",
				column+1, header.Twin(column)+1, header[column].Title, name)
		}
	}
	r.takeUnitsRow()
	r.carrierColumn = header.Index("personvehicle")
	if r.qualifiers = noQualifiers; r.dialect == plainTable {
		r.qualifiers = r.findQualifiers()
		r.doubtColumns()
	}
	if r.vehicles[idRole] < 0 {
		r.onlyVehicle = vehicleName(r.file.Name)
	}
	v, p := r.vehicles, r.persons
	r.table.ChooseDecimal(r.settings.Decimal, v[xRole], v[yRole], v[timeRole], v[lengthRole], v[widthRole], v[headingRole], p[xRole], p[yRole])
	if r.dialect == ngsim {
		r.prepareNGSIM(chosen)
	}
	if r.drone {
		if err := r.readMetadata(); err != nil {
			return err
		}
	}
	err := cmp.Or(r.chooseTimeUnit(), r.chooseLengthUnits())
	if r.Unit != degrees && r.settings.Coordinates != degrees {
		r.qualifiers.northSouth, r.qualifiers.eastWest = -1, -1
	}
	return err
}

// takeUnitsRow moves the units of a row below the header into the header.
func (r *tableReader) takeUnitsRow() {
	if len(r.table.Preview) == 0 {
		return
	}
	row := sheet.Row(r.table.Preview[0])
	isUnit := func(of role) bool {
		return row.Cell(r.vehicles[of]) == "-" || sheet.Unit(row.Cell(r.vehicles[of])) != ""
	}
	if r.unitsRow = isUnit(xRole) && isUnit(yRole) && !slices.ContainsFunc(row, sheet.IsNumber); r.unitsRow {
		for i := range r.table.Header {
			if column := &r.table.Header[i]; !sheet.IsBlank(row.Cell(i)) {
				column.Unit = cmp.Or(sheet.Unit(row.Cell(i)), strings.ToLower(row.Cell(i)))
			}
		}
	}
}

func (r *tableReader) column(of role) sheet.Column {
	if i := r.vehicles[of]; i >= 0 {
		return r.table.Header[i]
	}
	return sheet.Column{}
}

func (r *tableReader) chooseLengthUnits() error {
	var err error
	if r.sizes, err = newSizeReader(r.table, r.vehicles, cmp.Or(r.unit, "m")); err != nil {
		return r.file.Errorf(0, "%v", err)
	}
	if heading := r.column(headingRole); r.heading == nil && heading.Unit != "" && heading.Unit != degrees {
		return r.file.Errorf(0, "%q must be a compass bearing in degrees", heading.Title)
	}
	x, y := r.column(xRole), r.column(yRole)
	isIn := func(names string, c sheet.Column) bool { return c.IsQualified(names) }
	switch unit := cmp.Or(x.Unit, y.Unit); {
	case isIn(latitudeNames, x) || isIn(longitudeNames, y):
		return r.file.Errorf(0, "x must be the longitude and y the latitude, not %q and %q", x.Title, y.Title)
	case r.settings.Coordinates != auto:
	case isIn(longitudeNames, x) != isIn(latitudeNames, y), x.Unit != "" && y.Unit != "" && x.Unit != y.Unit:
		return r.file.Errorf(0, "%q and %q are not in the same unit; name the right two in mobility.columns", x.Title, y.Title)
	case metresPer[unit] != 0, unit == degrees:
		r.Unit = unit
	case isIn(longitudeNames, x):
		r.Unit = degrees
	case unit != "":
		return r.file.Errorf(0, "the unit of %q is unknown; set mobility.coordinates", x.Title)
	default:
		r.Unit, r.maybeDegrees = cmp.Or(r.unit, "m"), r.unit == ""
	}
	return nil
}

// finishRecordings lists the recordings, and says so if several would be mixed.
func (r *tableReader) finishRecordings() error {
	for name := range r.recordings {
		r.Recordings = append(r.Recordings, name)
	}
	slices.Sort(r.Recordings)
	switch wanted := r.settings.Recording; {
	case wanted != "" && len(r.Tracks) == 0:
		return keys.Errorf("recording", "%s has no recording %q; it has %s", r.file.Name, wanted, cmp.Or(someOf(r.Recordings), "only one"))
	case wanted == "" && len(r.Recordings) > 1:
		r.Warnf("%s holds %d separate recordings, whose vehicles never met; mobility.recording picks one of %s",
			r.file.Name, len(r.Recordings), someOf(r.Recordings))
	}
	return nil
}

// HasTraceHeader reports whether a file is a table whose columns need no naming.
func HasTraceHeader(file *source.File) bool {
	return sheet.Find(file, func(header sheet.Header) bool { return new(tableReader).tryHeader(header, [roleCount]string{}) == 0 }) != nil
}
