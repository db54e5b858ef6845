// Package sheet reads tables as people and spreadsheets save them: with any common separator, a title above
// the header, empty rows, and either decimal mark.
package sheet

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/internal/source"
)

// separators are tried in this order. A blank stands for any run of blanks and tabs.
const separators = "\t;,| "

// maxTitleLines is how far down the header may be.
const maxTitleLines = 200

// A Sheet is a table whose header has been found.
type Sheet struct {
	Header Header
	// Preview holds the first rows.
	Preview [][]string
	// Ragged lets rows be longer than the header.
	Ragged bool

	file      *source.File
	separator rune
	// above is the number of lines before the rows, and start their size.
	above, start int
	// titles are the header's cells as written. They are nil if the table has no header.
	titles []string
	width  int
	mark   decimalMark
}

// Find looks at the first lines of a file, split by each separator in turn, for a header that accept takes. A title
// may name the columns too, so the header is the last such line before the numbers start; accept's last call is on it.
// Find returns nil if there is none. It reads nothing past the file's head.
func Find(file *source.File, accept func(Header) bool) *Sheet {
	asHeader := func(s *Sheet, cells []string) bool {
		// A header may be written as a comment.
		if s.separator == ' ' && (cells[0] == "#" || cells[0] == "%") {
			cells = cells[1:]
		}
		s.titles, s.Header = cells, parseHeader(cells)
		return accept(s.Header)
	}
	found := find(&Sheet{file: file}, asHeader, nil)
	if found == nil {
		return nil
	}
	for later := found; later != nil; later = find(&Sheet{file: file, above: found.above, start: found.start}, asHeader, found.holdsData) {
		found = later
	}
	accept(found.Header)
	return found.withPreview()
}

// FindRows is Find for a table that may lack a header: accept picks its first row.
func FindRows(file *source.File, accept func(cells []string) bool) *Sheet {
	found := find(&Sheet{file: file}, func(s *Sheet, cells []string) bool {
		s.Header = make(Header, len(cells))
		return accept(cells)
	}, nil)
	if found == nil {
		return nil
	}
	return found.withPreview()
}

// find moves s on to the first line that is accepted. It gives up at one for which stop, if given, holds.
func find(s *Sheet, accept func(*Sheet, []string) bool, stop func(line []byte) bool) *Sheet {
	for line := range bytes.Lines(s.file.Head()[s.start:]) {
		if s.above > maxTitleLines || stop != nil && stop(line) {
			break
		}
		for _, s.separator = range separators {
			if cells := s.split(line); len(cells) >= 2 && accept(s, cells) {
				if s.width = len(s.Header); s.titles != nil {
					s.above, s.start = s.above+1, s.start+len(line)
				}
				return s
			}
		}
		s.above, s.start = s.above+1, s.start+len(line)
	}
	return nil
}

// split returns the cells of one line, or none if its quotes do not pair up.
func (s *Sheet) split(line []byte) []string {
	cells, err := s.parser(bytes.NewReader(line)).Read()
	if err != nil {
		return nil
	}
	return trim(cells)
}

// holdsData reports whether a line could be one of the table's rows.
func (s *Sheet) holdsData(line []byte) bool {
	cells := s.split(line)
	// Any sentence splits at its blanks, and may hold a date.
	return slices.ContainsFunc(cells, IsNumber) && (s.separator != ' ' || len(cells) == s.width)
}

func (s *Sheet) withPreview() *Sheet {
	head := s.file.Head()
	rows := head[s.start:]
	if len(head) == s.file.Size() {
		rows = rows[:bytes.LastIndexByte(rows, '\n')+1]
	}
	for parser := s.parser(bytes.NewReader(rows)); ; {
		cells, err := parser.Read()
		if err != nil {
			return s
		}
		if cells = trim(cells); len(cells) > 0 {
			s.Preview = append(s.Preview, cells)
		}
	}
}

func (s *Sheet) parser(r io.Reader) *csv.Reader {
	if s.separator == ' ' {
		r = tabsAsBlanks{r}
	}
	parser := csv.NewReader(r)
	parser.Comma, parser.FieldsPerRecord, parser.TrimLeadingSpace = s.separator, -1, s.separator != '\t'
	return parser
}

// trim drops the blanks round each cell, and the empty cells at the end. With them go the padding and the
// end-of-file mark of old programs, and the byte-order mark of a file that was appended.
func trim(cells []string) []string {
	end := 0
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(strings.TrimPrefix(strings.TrimRight(cell, "\x00\x1a"), "\ufeff")); cells[i] != "" {
			end = i + 1
		}
	}
	return cells[:end]
}

// A Row is valid until the next.
type Row []string

// Cell returns a cell, or "" if the row has no such column.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r) {
		return ""
	}
	return r[column]
}

// Rows calls visit for each row that holds anything. An error from visit ends the reading, and is blamed on that row.
func (s *Sheet) Rows(notes *source.Notes, visit func(line int, row Row) error) error {
	_, _ = s.file.Discard(s.start) // the head holds that much
	input := &rowReader{reader: s.file}
	parser := s.parser(input)
	parser.ReuseRecord = true
	// shortestEnd is the least length so far of a row's last cell.
	shortestEnd, rows := source.MaxLine, 0
	for line := s.above; ; input.sinceRow = 0 {
		cells, err := parser.Read()
		if err != nil {
			return s.explain(err, line+1, input)
		}
		line, _ = parser.FieldPos(0)
		line += s.above
		unended := input.last != '\n' && parser.InputOffset() == input.count && input.ended
		width, row := len(cells), Row(trim(cells))
		if s.separator == ' ' {
			width = len(row)
		}
		switch {
		case len(row) == 0:
		case strings.HasPrefix(row[0], "# "), row[0] == "#", len(row) == 1 && strings.ContainsAny(row[0][:1], "#`"):
			notes.Skip("comment lines")
		case slices.Equal(row, s.titles):
			notes.Skip("repeated headers")
		case width < s.width && unended:
			return s.file.Cutf(line, "its last row has %d of %d cells", width, s.width)
		// A lone cell may be the time of an empty step, which is for visit to judge.
		case len(row) > s.width && !s.Ragged, width < s.width && len(row) > 1:
			return s.misfit(line, len(row))
		default:
			if err := visit(line, row); err != nil {
				return s.file.Errorf(line, "%v", err)
			}
			const enoughToTell = 20
			end := row.Cell(s.width - 1)
			if unended && rows >= enoughToTell && len(end) < shortestEnd {
				notes.Warnf("%s:%d: the file may be cut short: its last line has no end, and %q is shorter than any cell above it", s.file.Name, line, end)
			}
			shortestEnd, rows = min(shortestEnd, len(end)), rows+1
		}
	}
}

func (s *Sheet) misfit(line, cells int) error {
	advice := ""
	if s.separator == ',' && cells > s.width {
		advice = "; a number with a comma in it must be in quotes"
	}
	return s.file.Errorf(line, "the row has %d cells, and the table %d columns%s", cells, s.width, advice)
}

func (s *Sheet) explain(err error, line int, input *rowReader) error {
	syntax, isSyntax := errors.AsType[*csv.ParseError](err)
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case !isSyntax:
		return s.file.ReadError(line, err)
	case input.ended && input.last != '\n' && errors.Is(err, csv.ErrQuote) && syntax.Line > input.lines:
		return s.file.Cutf(s.above+syntax.StartLine, "it ends inside quotes")
	}
	return s.file.Errorf(s.above+syntax.StartLine, "the row's quotes do not pair up: %v", syntax.Err)
}

// A rowReader bounds the size of a row, and notes how the file ends.
type rowReader struct {
	reader          io.Reader
	count           int64
	sinceRow, lines int
	last            byte
	ended           bool
}

func (r *rowReader) Read(p []byte) (int, error) {
	if r.sinceRow > source.MaxLine {
		return 0, bufio.ErrTooLong
	}
	n, err := r.reader.Read(p)
	if n > 0 {
		r.count, r.sinceRow, r.last = r.count+int64(n), r.sinceRow+n, p[n-1]
		r.lines += bytes.Count(p[:n], []byte("\n"))
	}
	r.ended = err != nil
	return n, err
}

type tabsAsBlanks struct{ io.Reader }

func (r tabsAsBlanks) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, b := range p[:n] {
		if b == '\t' {
			p[i] = ' '
		}
	}
	return n, err
}
