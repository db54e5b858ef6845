package source

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
	"slices"
)

// An XML walks the elements of a document in order, and checks that they nest. It passes over text, and expands no
// entity that the document defines. It stands in for encoding/xml, which is ten times slower on traces.
type XML struct {
	// Preamble holds the comments before the root element.
	Preamble []byte

	file *File
	// rest is the part of buffer that is still unread.
	buffer, rest []byte
	readErr, err error
	// line is that of rest, and tagLine that of the present element.
	line, tagLine int
	// open holds the present element's ancestors, and the element itself unless it is empty.
	open       []string
	name       string
	depth      int
	attributes []Attribute
}

// An Attribute is valid until the next element. Its Value is as written, with entities.
type Attribute struct{ Name, Value []byte }

// Name returns the present element's name.
func (x *XML) Name() string { return x.name }

// Depth returns the number of the element's ancestors.
func (x *XML) Depth() int { return x.depth }

// Line returns the line on which the element starts.
func (x *XML) Line() int { return x.tagLine }

// Attributes returns all of the element's attributes.
func (x *XML) Attributes() []Attribute { return x.attributes }

// Raw returns an attribute as written, or nil if the element lacks it.
func (x *XML) Raw(name string) []byte {
	for _, a := range x.attributes {
		if string(a.Name) == name {
			return a.Value
		}
	}
	return nil
}

// Text returns an attribute, or "" if the element lacks it.
func (x *XML) Text(name string) string { return Unescape(x.Raw(name)) }

// Unescape returns the text that an attribute's value stands for.
func Unescape(value []byte) string { return html.UnescapeString(string(value)) }

// Content returns the text or CDATA that the element starts with, without the blanks round it.
// It ends the validity of the element's attributes.
func (x *XML) Content() string {
	const opening, closing = "<![CDATA[", "]]>"
	for len(x.open) > x.depth {
		text := bytes.TrimLeft(x.rest, " \t\n")
		if data, isData := bytes.CutPrefix(text, []byte(opening)); isData {
			if data, _, whole := bytes.Cut(data, []byte(closing)); whole {
				return string(bytes.TrimSpace(data))
			}
		} else if end := bytes.IndexByte(text, '<'); end >= 0 && (len(text) >= len(opening) || x.readErr != nil) {
			return Unescape(bytes.TrimSpace(text[:end]))
		}
		if !x.fill() {
			break
		}
	}
	return ""
}

// Number returns an attribute that must be there and be a number. Otherwise it fails the walk.
func (x *XML) Number(name string) float64 { return x.NumberOf(Attribute{[]byte(name), x.Raw(name)}) }

// NumberOf is Number for an attribute at hand.
func (x *XML) NumberOf(a Attribute) float64 {
	number, ok := Number(a.Value)
	switch {
	case a.Value == nil:
		x.Failf("<%s> has no %s", x.name, string(a.Name))
	case !ok:
		x.Failf("%s must be a finite number, not %.40q", string(a.Name), a.Value)
	}
	return number
}

// Failf ends the walk with an error about the present element, unless it has already failed.
func (x *XML) Failf(format string, args ...any) {
	if x.err == nil {
		x.err = x.file.Errorf(x.tagLine, format, args...)
	}
}

// Err returns what ended the walk, or nil if that was the end of a whole document.
func (x *XML) Err() error { return x.err }

// Next moves to the next element.
func (x *XML) Next() bool {
	for x.err == nil {
		start := bytes.IndexByte(x.rest, '<')
		if start < 0 {
			start = len(x.rest)
		}
		x.skip(start)
		x.tagLine = x.line
		size, isElement := x.markup(x.rest)
		if size == 0 && !x.fill() {
			x.end()
			return false
		}
		x.skip(size)
		if isElement {
			return x.err == nil
		}
	}
	return false
}

func (x *XML) skip(size int) {
	x.line += bytes.Count(x.rest[:size], []byte("\n"))
	x.rest = x.rest[size:]
}

// fill reads on, at least doubling what is unread so that a long tag is not scanned many times.
func (x *XML) fill() bool {
	if x.readErr == nil && len(x.rest) >= MaxLine {
		x.readErr = bufio.ErrTooLong
	}
	if x.readErr != nil {
		return false
	}
	size := min(max(headSize, 2*len(x.rest)), MaxLine)
	x.buffer = slices.Grow(x.buffer[:0], size)[:size]
	filled := copy(x.buffer, x.rest)
	for filled < size && x.readErr == nil {
		var n int
		n, x.readErr = x.file.Read(x.buffer[filled:])
		filled += n
	}
	x.rest = x.buffer[:filled]
	return true
}

func (x *XML) end() {
	switch {
	case x.err != nil:
	case !errors.Is(x.readErr, io.EOF):
		x.err = x.file.ReadError(x.line, x.readErr)
	case len(x.rest) > 0:
		x.err = x.file.Cutf(x.line, "it ends inside a tag or comment")
	case len(x.open) > 0:
		x.err = x.file.Cutf(x.line, "it ends before </%.40s>", x.open[len(x.open)-1])
	case x.name == "":
		x.err = x.file.Errorf(0, "holds no XML element")
	}
}

// markup takes the markup that text starts with and returns its size, or 0 if text does not hold all of it.
func (x *XML) markup(text []byte) (size int, isElement bool) {
	through := func(end string) int {
		if i := bytes.Index(text[1:], []byte(end)); i >= 0 {
			return 1 + i + len(end)
		}
		return 0
	}
	switch {
	case len(text) < 2:
	case text[1] == '/':
		if size = through(">"); size > 0 {
			x.closeElement(bytes.TrimSpace(text[2 : size-1]))
		}
	case text[1] == '?':
		size = through("?>")
	case text[1] != '!':
		size = x.element(text)
		return size, size > 0
	case bytes.HasPrefix(text, []byte("<!--")):
		if size = through("-->"); x.name == "" && len(x.Preamble) < headSize {
			x.Preamble = append(x.Preamble, text[:size]...)
		}
	case bytes.HasPrefix(text, []byte("<![CDATA[")):
		size = through("]]>")
	case bytes.HasPrefix(text, []byte("<!ENTITY")):
		x.Failf("defines an XML entity, which is not supported")
	case len(text) >= len("<![CDATA["):
		// The declarations inside a DOCTYPE are taken one by one.
		size = bytes.IndexAny(text, "[>") + 1
	}
	return size, false
}

func (x *XML) closeElement(name []byte) {
	switch last := len(x.open) - 1; {
	case last < 0:
		x.Failf("</%.40s> closes nothing", name)
	case x.open[last] != string(name):
		x.Failf("</%.40s> comes where </%.40s> should", name, x.open[last])
	default:
		x.open = x.open[:last]
	}
}

var endsName = [256]bool{' ': true, '\t': true, '\n': true, '=': true, '/': true, '>': true, '<': true, '"': true, '\'': true}

func nameEnd(text []byte, i int) int {
	for i < len(text) && !endsName[text[i]] {
		i++
	}
	return i
}

func blanksEnd(text []byte, i int) int {
	for i < len(text) && text[i] <= ' ' {
		i++
	}
	return i
}

func (x *XML) element(text []byte) int {
	const maxAttributes = 1000
	i := nameEnd(text, 1)
	name := text[1:i]
	x.attributes = x.attributes[:0]
	for len(x.attributes) <= maxAttributes {
		i = blanksEnd(text, i)
		switch {
		case i == len(text), i == len(text)-1 && text[i] == '/':
			return 0
		case text[i] == '>':
			x.openElement(name, false)
			return i + 1
		case text[i] == '/' && text[i+1] == '>':
			x.openElement(name, true)
			return i + 2
		}
		if i = x.attribute(text, i); i == 0 {
			return 0
		}
	}
	x.Failf("<%.40s> has more than %d attributes, which is the limit", name, maxAttributes)
	return 0
}

// attribute takes the attribute at start and returns where it ends, or 0 if it does not.
func (x *XML) attribute(text []byte, start int) int {
	end := nameEnd(text, start)
	equals := blanksEnd(text, end)
	quote := blanksEnd(text, equals+1)
	if quote >= len(text) {
		return 0
	}
	if end == start || text[equals] != '=' || text[quote] != '"' && text[quote] != '\'' {
		x.Failf(`malformed XML at %.30q: expected name="value" or the end of the tag`, text[start:])
		return 0
	}
	size := bytes.IndexByte(text[quote+1:], text[quote])
	if size < 0 {
		return 0
	}
	x.attributes = append(x.attributes, Attribute{text[start:end], text[quote+1 : quote+1+size]})
	return quote + size + 2
}

func (x *XML) openElement(name []byte, empty bool) {
	switch {
	case len(name) == 0:
		x.Failf("malformed XML: a tag has no name")
	case x.name != "" && len(x.open) == 0:
		x.Failf("<%.40s> comes after the end of the root element; were two files joined?", name)
	case len(x.open) >= MaxDepth:
		x.Failf("elements nest deeper than the limit of %d", MaxDepth)
	}
	if x.name != string(name) {
		x.name = string(name)
	}
	x.depth = len(x.open)
	if !empty {
		x.open = append(x.open, x.name)
	}
}
