package source

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/vanemu/vanemu/emu/input"
)

func open(text string) (*File, error) {
	return Open(input.File{Path: "f", FS: fstest.MapFS{"f": {Data: []byte(text)}}})
}

func packed(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

// readAll reads a file to its end, and lists its elements if it is XML.
func readAll(text string) (elements []string, err error) {
	f, err := open(text)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if f.XML == nil {
		return nil, f.Lines(func(int, []byte) error { return nil })
	}
	for x, more := f.XML, true; more; more = x.Next() {
		elements = append(elements, fmt.Sprint(x.Line(), x.Depth(), x.Name(), x.Text("a"), x.Text("b")))
	}
	return elements, f.XML.Err()
}

func TestFormatsAreToldByContent(t *testing.T) {
	for text, want := range map[string]Format{
		"<?xml version='1.0'?>\n<!-- <net> --><fcd-export/>":       FCD,
		"<!DOCTYPE osm [<!ELEMENT osm ANY>]><osm/>":                OSM,
		"\xff\xfe<\x00n\x00e\x00t\x00/\x00>\x00":                   Network,
		"\ufeff\n {}":                                              GeoJSON,
		"# made by setdest\r$god_ set-dist 0 1 2\r":                NS2,
		"$ns_ at 0 \"$g(0) start\"; # SUMO-ID: a\n":                Activity,
		"# like $node_(0), but a table\nt,id,x,y\n":                Table,
		"<!--" + strings.Repeat("long\n", 50_000) + "--><shapes/>": Polygons,
	} {
		for _, text := range []string{text, packed(text)} {
			if f, err := open(text); err != nil || f.Format != want {
				t.Errorf("%.60q: %v, want %s", text, err, want)
			}
		}
	}
}

// The document spans many buffers, so every kind of markup comes to lie across a buffer's end.
func TestXMLAgreesWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	pieces := []string{
		`<e a="1" b='x>y'/>`, `<long  a = "&lt;&#228;&amp;amp;"` + "\r\n" + ` b=""></long >`, "<!-- <e a='no'/> -->", "\n", " text ",
		`<![CDATA[<e>]]>`, `<?pi <e>?>`, `<p b="ü"><q a='"'/></p>`,
	}
	var text strings.Builder
	for text.WriteString("<net>"); text.Len() < 40*headSize; {
		text.WriteString(pieces[random.IntN(len(pieces))])
	}
	text.WriteString("</net>")
	got, err := readAll(text.String())
	if err != nil {
		t.Fatal(err)
	}
	decoder := xml.NewDecoder(strings.NewReader(text.String()))
	for depth := 0; ; {
		line, _ := decoder.InputPos()
		token, _ := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			values := map[string]string{}
			for _, a := range token.Attr {
				values[a.Name.Local] = a.Value
			}
			if want := fmt.Sprint(line, depth, token.Name.Local, values["a"], values["b"]); len(got) == 0 || got[0] != want {
				t.Fatalf("got %q, want %q", got[:min(len(got), 1)], want)
			}
			got, depth = got[1:], depth+1
		case xml.EndElement:
			depth--
		case nil:
			if len(got) > 0 {
				t.Errorf("%d elements too many", len(got))
			}
			return
		}
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	const whole = "<net>\n<!-- c -->\n<edge id=\"a\" to='b'><lane/></edge>\n</net>"
	for size := 1; size < len(whole); size++ {
		if _, err := readAll(whole[:size]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%q: %v", whole[:size], err)
		}
	}
	for gz, size := packed(strings.Repeat("t,id,x,y\n", 9)), 2; size < len(gz); size++ {
		if _, err := readAll(gz[:size]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%d of %d packed bytes: %v", size, len(gz), err)
		}
	}
}

func TestRefusals(t *testing.T) {
	damaged := []byte(packed("<net/>"))
	damaged[len(damaged)-6]++
	for _, c := range [][2]string{
		{" \n", "is empty"}, {"PK\x03\x04", "zip"}, {"\x00\x01\x02\x00\x00\x00", "not text"}, {string(damaged), "damaged"},
		{"<net>\n<a></b></net>", "f:2: </b> comes where </a> should"},
		{"<net>\n\n<a b=1/></net>", "f:3: malformed XML"},
		{"<net/>\n<net/>", "f:2: <net> comes after the end"},
		{`<!DOCTYPE net [<!ENTITY a "b">]><net/>`, "entity"},
		{"<html/>", "web page"},
		{"<net>" + strings.Repeat("<a>", MaxDepth), "nest deeper"},
		{"a\n" + strings.Repeat("b", MaxLine+1), "f:2: a line, row or tag is longer"},
		{`<net a="` + strings.Repeat("b", MaxLine), "f:1: a line, row or tag is longer"},
	} {
		if _, err := readAll(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestGzipBombIsRefused(t *testing.T) {
	megabyte := packed(strings.Repeat(" ", 1<<20))
	if _, err := readAll(packed("<net>") + strings.Repeat(megabyte, 1000)); err == nil || !strings.Contains(err.Error(), "500 times its size") {
		t.Errorf("got %v", err)
	}
}

func TestNumberAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 20_000 {
		text := strconv.FormatFloat(random.NormFloat64()*float64(random.Int64N(1<<random.IntN(50))), 'f', random.IntN(18), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := Number(text); !ok || got != want {
			t.Fatalf("%s is read as %v", text, got)
		}
	}
	for _, text := range []string{"", "-", ".", "1.2.3", "1-", "1,5", "NaN", "inf", "1e999", "0x1p2", "1_000"} {
		if got, ok := Number(text); ok {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

// FuzzOpen covers what lies under every parser: gzip, the text encodings and the XML walk.
func FuzzOpen(f *testing.F) {
	const document = "<?x?><!DOCTYPE a [<!A>]><net a='&lt;'>\r\n<![CDATA[]]><!-- --><e b=\"\xfc\"/></net>"
	for _, seed := range []string{document, packed(document), "\xff\xfe<\x00n\x00e\x00t\x00/\x00>\x00", "a\rb\r\nc"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readAll(text); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
