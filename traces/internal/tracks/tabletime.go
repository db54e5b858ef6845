package tracks

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

// packedClock is the unit of a time of day that is written without colons, as GPS receivers do.
const packedClock = "hhmmss"

var timeUnits = map[string]emu.Time{
	"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "ns": time.Nanosecond, "min": time.Minute, "h": time.Hour,
}

// A tableClock is how a table writes its times.
type tableClock struct {
	// Numbers are in timeUnit or, if that is 0, in frames, unless packed is set.
	timeUnit  emu.Time
	frameRate float64
	packed    bool
	// dateColumn, or -1, gives the day of a time of day.
	dateColumn int
	firstDate  string
}

func (r *tableReader) chooseTimeUnit() error {
	if r.dateColumn = r.table.Header.Index("date day datum utcdate gpsdate dateutc localdate"); r.dateColumn == r.vehicles[timeRole] {
		r.dateColumn = -1
	}
	column := r.column(timeRole)
	inFrames := slices.Contains(strings.Fields(frameNames), column.Name) || strings.HasPrefix(column.Unit, "frame")
	r.frameRate = cmp.Or(r.settings.FrameRate, r.frameRate)
	switch {
	case r.settings.TimeUnit != auto:
		r.timeUnit, r.packed = timeUnits[r.settings.TimeUnit], r.settings.TimeUnit == packedClock
	case r.settings.FrameRate > 0, inFrames && r.frameRate > 0:
	case timeUnits[column.Unit] != 0:
		r.timeUnit = timeUnits[column.Unit]
	case column.Unit == packedClock:
		r.packed = true
	case inFrames:
		return r.file.Errorf(0, "its times, in %q, are frame numbers; set mobility.frame_rate_hz", column.Title)
	case column.Unit != "" && !sheet.IsQualifier(column.Unit) && !strings.Contains(column.Unit, ":"):
		return r.file.Errorf(0, "the unit of %q is unknown; set mobility.time_unit", column.Title)
	default:
		r.timeUnit = cmp.Or(r.tick, r.unixUnit())
		r.assumesSeconds = r.timeUnit == time.Second && !strings.Contains(r.firstCell(timeRole), ":")
	}
	return nil
}

func (r *tableReader) firstCell(of role) string {
	if len(r.table.Preview) == 0 {
		return ""
	}
	return sheet.Row(r.table.Preview[0]).Cell(r.vehicles[of])
}

// unixUnit returns the unit in which the first row's time is a Unix time since 2001, or else a second.
func (r *tableReader) unixUnit() emu.Time {
	first, _ := source.Number(r.firstCell(timeRole))
	for _, unit := range []emu.Time{time.Millisecond, time.Microsecond, time.Nanosecond} {
		if seconds := first * unit.Seconds(); seconds >= 1e9 && seconds <= maxClock.Seconds() {
			return unit
		}
	}
	return time.Second
}

func (r *tableReader) timeIn(cell, date string) (emu.Time, error) {
	if r.assumesSeconds {
		cell = withColons(cell)
	}
	if strings.Contains(cell, ":") {
		return r.timeOfDay(cell, date)
	}
	text, err := r.table.Decimal("the time", cell)
	if !r.packed && date != "" {
		r.doubtDate(date, text)
	}
	switch {
	case err != nil:
		// Some programs leave the time out at midnight.
		if fields, _ := splitDate(cell); fields != nil {
			return r.calendar.midnight(cell)
		}
		return 0, err
	case r.packed:
		whole, decimals, _ := strings.Cut(text, ".")
		whole = strings.Repeat("0", max(0, len(packedClock)-len(whole))) + whole
		return r.timeOfDay(fmt.Sprintf("%s:%s:%s.%s0", whole[:2], whole[2:4], whole[4:], decimals), date)
	case r.timeUnit != 0:
		return parseTime(text, r.timeUnit)
	}
	frames, _ := strconv.ParseFloat(text, 64) // Decimal has checked it
	if seconds := frames / r.frameRate; max(seconds, -seconds) <= maxClock.Seconds() {
		return emu.Seconds(seconds), nil
	}
	return 0, fmt.Errorf("frame %.40s at %g Hz is beyond the limit of %g s", cell, r.frameRate, maxClock.Seconds())
}

// doubtDate warns if times that could count from midnight stand beside a date that changes.
func (r *tableReader) doubtDate(date, timeText string) {
	if r.firstDate == "" {
		r.firstDate = strings.Clone(date)
	}
	if count, _ := source.Number(timeText); date != r.firstDate && count < 240000 {
		r.Warnf(`%s: its dates change, but go only with times of day; write the times as HH:MM:SS, or set mobility.time_unit = "hhmmss" if they are that`, r.file.Name)
		r.dateColumn = -1
	}
}

// timeOfDay reads a clock's time, with its own date or its row's. A column that holds one ambiguous date
// throughout is left out, since its order does not matter.
func (r *tableReader) timeOfDay(cell, date string) (emu.Time, error) {
	c := r.calendar
	if c.firstCell == "" && date != "" {
		c.firstCell = strings.Clone(date)
		c.joinsColumn = c.joinsColumn || c.settles(date)
	}
	switch {
	case c.joinsColumn && date == "" && r.dateColumn >= 0:
		return 0, fmt.Errorf("the date of %.40q is missing", cell)
	case c.joinsColumn:
	case date != c.firstCell:
		c.joinsColumn = true
		return 0, c.readAgain()
	default:
		date = ""
	}
	if date == "" && strings.Trim(strings.TrimPrefix(cell, "-"), "0123456789:.,") == "" {
		r.undated = true
		return parseClock(strings.Replace(cell, ",", ".", 1))
	}
	at, dated, err := c.timeOf(cell, date)
	r.undated = r.undated || !dated
	return at, err
}

// looksPacked reports whether times that were read as seconds look like hhmmss: no minute or second is 60 or
// more, and that is no chance. Either there are many, or they pass a minute after 01:00:00, or a step to the next
// minute is the usual one plus 40.
func (l *loader) looksPacked() bool {
	const many = 40
	const packedMinute, packedHour = 100 * time.Second, 10000 * time.Second
	unpack := func(t emu.Time) (emu.Time, bool) {
		hour, minute, second := t/packedHour, t/packedMinute%100, t%packedMinute
		return hour*time.Hour + minute*time.Minute + second, t >= 0 && hour < 24 && minute < 60 && second < time.Minute
	}
	skips, minutes := false, map[emu.Time]bool{}
	for _, track := range l.Tracks {
		var before, beforeClock emu.Time = -1, 0
		for s := range l.store.samples(&track.series) {
			clock, valid := unpack(s.at)
			if !valid {
				return false
			}
			skips = skips || before >= 0 && s.at-before > l.Interval*3/2 && (clock-beforeClock-l.Interval).Abs() <= l.Interval/2
			if before, beforeClock = s.at, clock; s.at%(50*time.Second) != 0 {
				minutes[clock/time.Minute] = true
			}
		}
	}
	return skips || len(minutes) >= 3 && l.Samples >= many || len(minutes) > 0 && l.Start >= packedHour && l.Start/packedMinute != l.End/packedMinute
}
