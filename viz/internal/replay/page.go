// Package replay writes the replay page: one HTML file that holds its own script, style and data.
//
// The script is the files of the folder web, which share one scope. To check their JSDoc types, run
// "npm install --no-package-lock && npx tsc" there.
package replay

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html"
	"io"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/viz/internal/story"
)

//go:embed web/*.js
var scripts embed.FS

//go:embed web/page.html
var skeleton string

//go:embed web/page.css
var style string

// An Opening says what a page holds, and what it shows when it opens.
type Opening struct {
	From, To, At emu.Time
	// Home is the region in sight.
	Home geom.Rect
	// Follow, if set, is selected and kept in the middle.
	Follow emu.NodeID
	// Ring seats the vehicles in a ring, in place of their true places.
	Ring bool
}

// Write writes the page.
func Write(w io.Writer, s *story.Story, opening Opening) error {
	script, err := joinScripts()
	if err != nil {
		return err
	}
	// The page's policy admits its own script and style, by their hashes, and nothing else.
	fill := strings.NewReplacer("{{title}}", html.EscapeString(s.Scenario),
		"{{style}}", asParsed(style), "{{style-hash}}", hash(style), "{{script}}", asParsed(script), "{{script-hash}}", hash(script))
	head, tail, _ := strings.Cut(skeleton, "{{data}}")
	// The buffer keeps the first error for Flush.
	page := bufio.NewWriter(w)
	_, _ = fill.WriteString(page, head)
	text := base64.NewEncoder(base64.StdEncoding, page)
	zipped := gzip.NewWriter(text)
	if err := cmp.Or(writeRun(zipped, s, opening), zipped.Close(), text.Close()); err != nil {
		return err
	}
	_, _ = fill.WriteString(page, tail)
	return page.Flush()
}

func joinScripts() (string, error) {
	files, err := scripts.ReadDir("web")
	joined := []byte("\"use strict\";\n")
	for _, file := range files {
		text, readErr := scripts.ReadFile("web/" + file.Name())
		joined, err = append(append(joined, text...), '\n'), errors.Join(err, readErr)
	}
	return string(joined), err
}

// asParsed gives a text the line ends that a browser hashes, whatever a checkout has made of them.
func asParsed(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

func hash(text string) string {
	sum := sha256.Sum256([]byte(asParsed(text)))
	return base64.StdEncoding.EncodeToString(sum[:])
}
