package tracks

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// A typeTable gives bodies by type name.
type typeTable map[string]emu.Body

// unsizedClasses are those of SUMO that are far from a car in size, and have no class here.
var unsizedClasses = []string{"aircraft", "cable_car", "container", "drone", "wheelchair"}

func (l *loader) readTypes(name input.File, types typeTable) error {
	file, err := l.progress.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	if file.Format == source.Table {
		return l.readTypeTable(file, types)
	}
	found := false
	for x := file.XML; x != nil && x.Next(); {
		if x.Name() == "vType" && x.Raw("id") != nil {
			body := classOf(x.Text("vClass"), car)
			if class := x.Text("vClass"); slices.Contains(unsizedClasses, class) && x.Raw("length") == nil {
				l.Warnf("%s:%d: no size is known for the class %s, so %.40q is a car; give it a length, width and height", file.Name, x.Line(), class, x.Text("id"))
			}
			if x.Raw("vClass") == nil && strings.HasPrefix(x.Text("id"), "DEFAULT_") {
				body = classOf(x.Text("id"), car)
			}
			if given := dimensionsOf(x); body != person {
				body = given.over(body)
			}
			types[x.Text("id")], found = body, true
		}
	}
	switch {
	case file.XML != nil && file.XML.Err() != nil:
		return file.XML.Err()
	case !found:
		l.Warnf("%s defines no vehicle type", file.Name)
	}
	return nil
}

var typeColumns = [roleCount]string{typeRole: typeNames + " id name", lengthRole: "length", widthRole: "width", heightRole: "height"}

func findTypeTable(file *source.File) *sheet.Sheet {
	return sheet.Find(file, func(header sheet.Header) bool {
		placesOrTimes := plainTable.columns[xRole] + " xcenter " + plainTable.columns[timeRole]
		return header.Index(typeColumns[typeRole]) >= 0 && header.Has("length") && header.Index(placesOrTimes) < 0
	})
}

// IsTypeTable reports whether a file is a table of vehicle types.
func IsTypeTable(file *source.File) bool { return findTypeTable(file) != nil }

func (l *loader) readTypeTable(file *source.File, types typeTable) error {
	table := findTypeTable(file)
	if table == nil {
		return file.Errorf(0, "is no table of types: it needs the columns type and length, and may have width and height")
	}
	in := layoutOf(table.Header, typeColumns, [roleCount]string{})
	table.ChooseDecimal(l.settings.Decimal, in[lengthRole], in[widthRole], in[heightRole])
	sizes, err := newSizeReader(table, in, "m")
	if err != nil {
		return file.Errorf(0, "%v", err)
	}
	return table.Rows(&l.Notes, func(_ int, row sheet.Row) error {
		name := cleanName(row.Cell(in[typeRole]))
		if name == "" {
			return errors.New("the type is missing")
		}
		size, err := sizes.read(row)
		types[name] = size.over(byLength(classOf(name, car), size[0]))
		return err
	})
}

// A sizeReader takes the length, width and height from a table's rows.
type sizeReader struct {
	table   *sheet.Sheet
	columns [3]int
	// scales take each to metres.
	scales dimensions
}

func newSizeReader(table *sheet.Sheet, in layout, unit string) (sizeReader, error) {
	r := sizeReader{table: table, columns: [3]int(in[lengthRole:])}
	for i, column := range r.columns {
		if column < 0 {
			continue
		}
		if r.scales[i] = metresPer[cmp.Or(table.Header[column].Unit, unit)]; r.scales[i] == 0 {
			return r, fmt.Errorf("the unit of %q is unknown; m, cm, mm and ft are known", table.Header[column].Title)
		}
	}
	return r, nil
}

func (r sizeReader) read(row sheet.Row) (dimensions, error) {
	size := noDimensions
	for i, column := range r.columns {
		if cell := row.Cell(column); !sheet.IsBlank(cell) {
			number, err := r.table.Number("the "+dimensionNames[i], cell)
			if err != nil {
				return size, err
			}
			size[i] = number * r.scales[i]
		}
	}
	return size, size.check()
}
