package tracks

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/source"
)

// parseTime reads a decimal count of units. It keeps the digits of a Unix time that a float64 would lose.
func parseTime(text string, unit emu.Time) (emu.Time, error) {
	count, ok := source.Number(text)
	switch {
	case !ok:
		return 0, fmt.Errorf("the time must be a finite number, not %.40q", text)
	case math.Abs(count)*float64(unit) > float64(maxClock):
		return 0, fmt.Errorf("the time %.40s is beyond the limit of %g s; is mobility.time_unit right?", text, maxClock.Seconds())
	}
	if math.Abs(count)*float64(unit) > 1e15 {
		wholeText, decimals, _ := strings.Cut(text, ".")
		whole, err := strconv.ParseInt(wholeText, 10, 64)
		if fraction, ok := source.Number("0." + decimals); err == nil && ok && !strings.ContainsAny(decimals, "eE") {
			return emu.Time(whole)*unit + emu.Time(math.Round(math.Copysign(fraction, count)*float64(unit))), nil
		}
	}
	return emu.Time(math.Round(count * float64(unit))), nil
}

// parseClock reads seconds, or a time as SUMO writes it: HH:MM:SS or D:HH:MM:SS, perhaps with decimals.
func parseClock(text string) (emu.Time, error) {
	if !strings.Contains(text, ":") {
		return parseTime(text, time.Second)
	}
	unsigned, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
	parts := strings.Split(unsigned, ":")
	if len(parts) == 2 {
		return 0, fmt.Errorf("the time %.40q could be hours and minutes or minutes and seconds; write it as HH:MM:SS", text)
	}
	units := []emu.Time{24 * time.Hour, time.Hour, time.Minute, time.Second}
	var sum emu.Time
	for i, part := range parts {
		place := len(units) - len(parts) + i
		if place < 0 {
			return 0, fmt.Errorf("the time %.40q has too many parts for D:HH:MM:SS", text)
		}
		t, err := parseTime(part, units[place])
		if err != nil || t < 0 || t > maxClock/2 || i > 0 && t > units[place-1] {
			return 0, fmt.Errorf("the time must be seconds or HH:MM:SS, not %.40q", text)
		}
		sum += t
	}
	if negative {
		sum = -sum
	}
	return sum, nil
}
