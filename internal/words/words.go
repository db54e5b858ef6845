// Package words writes counts, shares and lists in the same way for every summary, warning and picture.
package words

import (
	"fmt"
	"math"
	"strings"
)

// Plural returns a regular noun as it goes with a count.
func Plural[N int | int64](count N, noun string) string {
	if count == 1 {
		return noun
	}
	return noun + "s"
}

// Count returns a count with its noun, such as "3 walls".
func Count[N int | int64](count N, noun string) string {
	return fmt.Sprintf("%d %s", count, Plural(count, noun))
}

// Percent writes a share with some decimals. It never rounds a few to none, or nearly all to all.
func Percent(share float64, decimals int) string {
	percent, least := 100*share, math.Pow10(-decimals)
	switch {
	case share > 0 && percent <= least/2:
		return fmt.Sprintf("<%.*f%%", decimals, least)
	case share < 1 && percent >= 100-least/2:
		return fmt.Sprintf(">%.*f%%", decimals, 100-least)
	}
	return fmt.Sprintf("%.*f%%", decimals, percent)
}

// List joins the first few items with commas, and counts the rest: "a, b and 3 more".
func List(items []string, most int) string {
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return strings.Join(items[:most], ", ") + " " + More(len(items)-most)
}

// All joins items into a phrase: "a, b and c".
func All(items []string) string {
	switch last := len(items) - 1; {
	case last < 0:
		return "none"
	case last == 0:
		return items[0]
	default:
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
}

// AtMost is All for a few items. Of more than most it names one fewer than that, so it never ends in "and 1 more".
func AtMost(items []string, most int) string {
	if len(items) > most {
		return List(items, most-1)
	}
	return All(items)
}

// More ends a list that leaves some items out.
func More(count int) string { return fmt.Sprintf("and %d more", count) }
