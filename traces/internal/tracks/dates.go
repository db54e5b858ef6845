package tracks

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/vanemu/vanemu/emu"
)

// A dateOrder spells the order of a date's day, month and year, as "dmy" does.
type dateOrder string

const orderKey = "mobility.date_order"

// errReadAgain ends a reading that has learnt something about the dates above.
var errReadAgain = errors.New("the dates must be read again")

// A calendar reads the dates of a trace. 01/02/2024 fits two orders, so it goes by the first that no date has
// ruled out. If a later date rules that one out, the trace is read again.
type calendar struct {
	// orders are those that fit every date so far, and settledBy is the date that last ruled one out.
	orders    []dateOrder
	settledBy string
	// joinsColumn is set once a column of dates is to be used: it is clear, or it changes.
	joinsColumn bool
	dateReading
}

// A dateReading is what a calendar learns in one reading.
type dateReading struct {
	again, usedOrder bool
	// doubt is the first date on which the remaining orders disagree.
	doubt                 string
	firstCell, zone, last string
	lastMidnight          emu.Time
	// asRead and asYearFirst span the dates that do not show their order. notYearFirst is set if one cannot be that.
	asRead, asYearFirst dateRange
	notYearFirst        bool
}

type dateRange struct {
	first, last emu.Time
	begun       bool
}

func (r *dateRange) include(at emu.Time) {
	if !r.begun {
		*r = dateRange{at, at, true}
	}
	r.first, r.last = min(r.first, at), max(r.last, at)
}

func newCalendar(order string) *calendar {
	if order != auto {
		return &calendar{orders: []dateOrder{dateOrder(order)}, settledBy: orderKey}
	}
	return &calendar{orders: []dateOrder{"dmy", "mdy", "ymd"}}
}

func (c *calendar) readAgain() error {
	c.again = true
	return errReadAgain
}

// settles reports whether a date can be read in only one way.
func (c *calendar) settles(date string) bool {
	trial := *c
	_, err := trial.midnight(date)
	return err == nil && trial.check() == nil
}

// check refuses dates whose order the whole trace has left open.
func (c *calendar) check() error {
	// 24/03/14 and 24/03/15 are a day apart with the year first, and else a year.
	if c.settledBy != orderKey && !c.notYearFirst && c.asYearFirst.last-c.asYearFirst.first < c.asRead.last-c.asRead.first {
		return fmt.Errorf(`dates such as %.40q are ambiguous, since they may start with the year; set %s to "ymd" or "%s"`, c.last, orderKey, c.orders[0])
	}
	if c.doubt == "" || len(c.orders) == 1 {
		return nil
	}
	return fmt.Errorf(`the date %.40q is ambiguous, and no other settles the order; set mobility.date_order to "%s" or "%s"`, c.doubt, c.orders[0], c.orders[1])
}

var (
	// dateAndTime has the groups: date, hour, minute, second, a or p, zone, the offset's sign, hours and minutes, more date.
	dateAndTime = regexp.MustCompile(`^(?:(.*?)(?:[\s_,]+|T))??(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?` +
		`(?:\s*([apAP])\.? ?[mM]\b\.?)?(?:\s*(Z|[A-Z]{1,3}[TC])\b)?(?:\s*([-+])(\d\d?):?(\d\d)?)?(?:\s+\(.*\)|,?\s+(.+))?$`)
	digitsOnly = regexp.MustCompile(`^((?:19|20)\d{6})[T _]?(\d\d)(\d\d)(\d\d(?:\.\d+)?Z?)$`)
	dateWords  = regexp.MustCompile(`\d+|\pL+`)
)

// withColons rewrites 20240131081500 and 20240131T081500Z as timeOf reads them, and leaves other cells alone.
func withColons(cell string) string {
	if len(cell) < len("20240131081500") {
		return cell
	}
	return digitsOnly.ReplaceAllString(cell, "$1 $2:$3:$4")
}

// timeOf reads a time of day. With a date, in the cell or else in date, it returns a Unix time.
func (c *calendar) timeOf(cell, date string) (at emu.Time, dated bool, err error) {
	// The two commonest forms need no pattern.
	layout := time.DateTime
	if strings.Contains(cell, "T") {
		layout = time.RFC3339
	}
	if t, err := time.Parse(layout, cell); err == nil && t.Sub(time.Unix(0, 0)).Abs() <= maxClock {
		return emu.Time(t.UnixNano()), true, nil
	}
	parts := dateAndTime.FindStringSubmatch(norm.NFKC.String(cell))
	if parts == nil {
		return 0, false, fmt.Errorf("the time %.40q is not a date and time such as 2024-01-31 08:15:00", cell)
	}
	at, ok := sinceMidnight(parts[2], parts[3], parts[4], parts[5])
	if !ok {
		return 0, false, fmt.Errorf("%.40q is no time of day", cell)
	}
	if parts[7] != "" {
		hours, _ := strconv.Atoi(parts[7] + parts[8]) // the pattern has checked both
		minutes, _ := strconv.Atoi(parts[7] + "0" + parts[9])
		at -= emu.Time(hours)*time.Hour + emu.Time(minutes)*time.Minute
	} else if err := c.keepZone(parts[6]); err != nil {
		return 0, false, err
	}
	if own := strings.TrimSpace(parts[1] + " " + parts[10]); own != "" {
		date = own
	}
	if date == "" {
		return at, false, nil
	}
	midnight, err := c.midnight(date)
	return midnight + at, true, err
}

func sinceMidnight(hourText, minuteText, secondText, half string) (emu.Time, bool) {
	hour, _ := strconv.Atoi(hourText) // the pattern has checked all three
	minute, _ := strconv.Atoi(minuteText)
	second, _ := parseTime("0"+strings.Replace(secondText, ",", ".", 1), time.Second)
	if half != "" {
		if hour > 12 {
			return 0, false
		}
		if hour %= 12; strings.EqualFold(half, "p") {
			hour += 12
		}
	}
	at := emu.Time(hour)*time.Hour + emu.Time(minute)*time.Minute + second
	return at, (hour < 24 || at == 24*time.Hour) && minute < 60 && second < 61*time.Second
}

// keepZone refuses a change of named zone. Names such as CST have several meanings, so each is read as UTC,
// which leaves the time between samples right.
func (c *calendar) keepZone(name string) error {
	if name == "" || name == "Z" || name == "GMT" {
		name = "UTC"
	}
	if c.zone != "" && c.zone != name {
		return fmt.Errorf("the time zone changes from %s to %s; write zones as offsets, such as +01:00", c.zone, name)
	}
	c.zone = name
	return nil
}

// midnight returns the Unix time at which a date begins.
func (c *calendar) midnight(date string) (emu.Time, error) {
	if date == c.last && date != "" {
		return c.lastMidnight, nil
	}
	fields, own := splitDate(date)
	at, ok := fields.as(own)
	if fields != nil && own == "" {
		var err error
		if at, ok, err = c.narrow(date, fields); err != nil {
			return 0, err
		}
	}
	if !ok {
		return 0, fmt.Errorf("%.40q is not a date such as 2024-01-31, 31.01.2024 or Jan 31, 2024, between 1844 and 2095", date)
	}
	c.last, c.lastMidnight = strings.Clone(date), at
	return at, nil
}

// narrow reads a date that does not show its order, and rules out the orders that it does not fit.
func (c *calendar) narrow(date string, fields dateFields) (at emu.Time, ok bool, err error) {
	c.usedOrder = true
	var fitting []dateOrder
	var readings []emu.Time
	for _, order := range c.orders {
		// Only with dashes is a short year likely to come first. Otherwise check asks whether it fits better.
		if order == "ymd" && len(c.orders) > 1 && !strings.Contains(date, "-") {
			continue
		}
		if at, ok := fields.as(order); ok {
			fitting, readings = append(fitting, order), append(readings, at)
		}
	}
	switch {
	case len(fitting) == 0 && c.settledBy != "":
		return 0, false, fmt.Errorf("the date %.40q does not fit the order %s, which %s shows", date, c.orders[0], c.settledBy)
	case len(fitting) == 0:
		return 0, false, nil
	}
	misread := c.doubt != "" && fitting[0] != c.orders[0]
	if len(fitting) == 1 && len(c.orders) > 1 {
		c.settledBy = fmt.Sprintf("%.40q", date)
	}
	if c.orders = fitting; misread {
		return 0, false, c.readAgain()
	}
	if c.doubt == "" && slices.Min(readings) != slices.Max(readings) {
		c.doubt = strings.Clone(date)
	}
	yearFirst, fits := fields.as("ymd")
	c.notYearFirst = c.notYearFirst || !fits
	c.asRead.include(readings[0])
	c.asYearFirst.include(yearFirst)
	return readings[0], true, nil
}

// dateFields are the three numbers of a date, as written.
type dateFields []string

// splitDate returns a date's fields, or nil if it is none. It also returns their order if the date itself shows
// that, by a month's name or by a full year in front.
func splitDate(date string) (fields dateFields, order dateOrder) {
	monthAt := -1
	for _, word := range dateWords.FindAllString(strings.ToLower(date), 12) {
		switch month := monthNamed(word); {
		case word[0] <= '9':
			fields = append(fields, word)
		case month > 0 && monthAt < 0:
			monthAt, fields = len(fields), append(fields, strconv.Itoa(month))
		case !isFiller(word):
			return nil, ""
		}
	}
	if len(fields) == 1 && len(fields[0]) == len("20240131") {
		fields = dateFields{fields[0][:4], fields[0][4:6], fields[0][6:]}
	}
	switch {
	case len(fields) != 3, monthAt == 2:
		return nil, ""
	case len(fields[0]) == 4:
		return fields, "ymd"
	case monthAt == 0:
		return fields, "mdy"
	case monthAt == 1:
		return fields, "dmy"
	}
	return fields, ""
}

// as returns the date's midnight if its fields come in an order, and whether there is such a day.
func (f dateFields) as(order dateOrder) (emu.Time, bool) {
	if f == nil || order == "" {
		return 0, false
	}
	field := func(letter byte) (number, digits int) {
		text := f[strings.IndexByte(string(order), letter)]
		number, _ = strconv.Atoi(text) // too many digits are refused below
		return number, len(text)
	}
	year, yearDigits := field('y')
	month, monthDigits := field('m')
	day, dayDigits := field('d')
	if yearDigits == 2 {
		// As in POSIX, 69 is 1969 and 68 is 2068.
		year = 1969 + (year+31)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	exists := (yearDigits == 2 || yearDigits == 4) && max(monthDigits, dayDigits) <= 2 && int(t.Month()) == month && t.Day() == day
	return emu.Time(t.UnixNano()), exists && year >= 1844 && year <= 2095
}

// monthNamed returns the month of an English or German name or its beginning, or 0.
func monthNamed(word string) int {
	for i, names := range []string{"january januar", "february februar", "march märz mrz", "april", "may mai", "june juni",
		"july juli", "august", "september", "october oktober", "november", "december dezember"} {
		if begins(names, word) {
			return i + 1
		}
	}
	return 0
}

// isFiller reports whether a word of a date says nothing that the rest does not.
func isFiller(word string) bool {
	return slices.Contains([]string{"st", "nd", "rd", "th", "at", "of", "utc", "gmt"}, word) ||
		begins("monday tuesday wednesday thursday friday saturday sunday", word)
}

// begins reports whether one of the blank-separated names begins with a word of three letters or more.
func begins(names, word string) bool { return len(word) >= 3 && strings.Contains(" "+names, " "+word) }
