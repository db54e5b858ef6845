package tracks

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// A row of pNEUMA is one vehicle: four cells about it, and then six for each sample.
const (
	pneumaColumns            = "trackid type traveledd avgspeed lat lon speed lonacc latacc time"
	pneumaLead, pneumaStride = 4, 6
)

func isPNEUMA(header sheet.Header) bool {
	names := strings.Fields(pneumaColumns)
	for i, name := range names {
		if len(header) != len(names) || header[i].Name != name {
			return false
		}
	}
	return true
}

func (l *loader) readPNEUMA(table *sheet.Sheet) error {
	l.Format, l.Unit, table.Ragged = "pNEUMA", degrees, true
	table.ChooseDecimal(l.settings.Decimal, pneumaLead, pneumaLead+1)
	return table.Rows(&l.Notes, func(line int, row sheet.Row) (err error) {
		if len(row) <= pneumaLead || (len(row)-pneumaLead)%pneumaStride != 0 {
			return fmt.Errorf("the row has %d cells, but pNEUMA has %d and then %d for each sample; is it cut short?", len(row), pneumaLead, pneumaStride)
		}
		track := l.byKey[trackKey{name: row[0]}]
		if track == nil {
			if track, err = l.newTrack(trackKey{name: strings.Clone(row[0])}); err != nil {
				return err
			}
			track.Type = strings.Clone(row[1])
		}
		for cells := row[pneumaLead:]; len(cells) > 0 && err == nil; cells = cells[pneumaStride:] {
			var s sample
			if s, err = pneumaSample(table, cells); err == nil {
				s.line = uint32(line)
				err = l.add(track, s)
			}
		}
		return err
	})
}

func pneumaSample(table *sheet.Sheet, cells sheet.Row) (sample, error) {
	const kmhPerMetreASecond = 3.6
	s := sample{heading: unknown}
	var errs [5]error
	var speed float64
	var seconds string
	s.point.Y, errs[0] = table.Number("lat", cells[0])
	s.point.X, errs[1] = table.Number("lon", cells[1])
	speed, errs[2] = table.Number("the speed", cells[2])
	seconds, errs[3] = table.Decimal("the time", cells[5])
	s.at, errs[4] = parseTime(seconds, time.Second)
	s.speed = speedOf(speed / kmhPerMetreASecond)
	return s, cmp.Or(errs[:]...)
}
