package sumo

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"os"
	"slices"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// An element is one of an XML file that is being copied, with the changes that the copy gets.
type element struct {
	*source.XML
	// before is markup to put in front of it. A dropped element takes its children with it.
	before  string
	dropped bool
	changes []source.Attribute
}

func (e *element) set(name, value string) {
	e.changes = append(e.changes, source.Attribute{Name: []byte(name), Value: []byte(html.EscapeString(value))})
}

func (e *element) writeStartTag(w *bufio.Writer) {
	kept := slices.DeleteFunc(slices.Clone(e.Attributes()), func(a source.Attribute) bool {
		return slices.ContainsFunc(e.changes, func(change source.Attribute) bool { return bytes.Equal(a.Name, change.Name) })
	})
	tag := append(append(w.AvailableBuffer(), e.before+"<"...), e.Name()...)
	for _, a := range append(kept, e.changes...) {
		tag = append(append(append(tag, ' '), a.Name...), `="`...)
		tag = append(append(tag, bytes.ReplaceAll(a.Value, []byte(`"`), []byte("&quot;"))...), '"')
	}
	_, _ = w.Write(append(tag, ">\n"...)) // the writer keeps any error for Flush
}

// rewrite copies one of SUMO's XML files, which have no text between their elements, and lets edit change each element.
func rewrite(from input.File, to string, edit func(*element)) error {
	file, err := source.OpenXML(from)
	if err != nil {
		return err
	}
	defer file.Close()
	copied, err := os.Create(to)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(copied)
	var open []string
	closeTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			_, _ = w.WriteString("</" + open[len(open)-1] + ">\n")
		}
	}
	for x, more := file.XML, true; more; more = x.Next() {
		if x.Depth() > len(open) {
			continue
		}
		closeTo(x.Depth())
		e := element{XML: x}
		if edit(&e); !e.dropped {
			e.writeStartTag(w)
			open = append(open, x.Name())
		}
	}
	closeTo(0)
	return errors.Join(file.XML.Err(), w.Flush(), copied.Close())
}
