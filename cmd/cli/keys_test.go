package cli

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/vanemu/vanemu/scenarios"
)

func TestKeysFitATerminal(t *testing.T) {
	markdown, err := scenarios.Reference("")
	if err != nil {
		t.Fatal(err)
	}
	text := forTerminal(markdown, 60)
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(line) > 60 || strings.HasPrefix(line, "|") || strings.Contains(line, "`") {
			t.Errorf("too long, or still Markdown: %s", line)
		}
	}
	want := "\n  step (default \"100ms\"; from 1ms to 1s)\n      Time between two moves of the vehicles.\n"
	if !strings.Contains(text, want) || strings.Count(text, " (default")+strings.Count(text, " (required") < strings.Count(markdown, "\n| `") {
		t.Errorf("a key is missing, or is not as in %q", want)
	}
}
