package source

import "fmt"

// Notes are what a reader has to say about a file that it accepts.
type Notes struct {
	// Skipped counts what was left out, by reason.
	Skipped  map[string]int
	Warnings []string
}

// Skip counts one thing left out.
func (n *Notes) Skip(reason string) {
	// Reasons may quote the file, which could have no end of them.
	const maxReasons = 200
	if n.Skipped == nil {
		n.Skipped = map[string]int{}
	}
	if len(n.Skipped) >= maxReasons && n.Skipped[reason] == 0 {
		reason = "others"
	}
	n.Skipped[reason]++
}

// Warnf adds a warning.
func (n *Notes) Warnf(format string, args ...any) {
	n.Warnings = append(n.Warnings, fmt.Sprintf(format, args...))
}
