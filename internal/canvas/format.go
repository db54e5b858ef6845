package canvas

import (
	"path/filepath"
	"slices"
	"strings"
)

// FormatOf returns the format that a file's name asks for: its extension, in lower case and without the dot.
func FormatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// CanWrite reports whether a file's name asks for a format that Write has.
func CanWrite(path string) bool {
	return slices.Contains([]string{"png", "svg", "pdf"}, FormatOf(path))
}
