package sumofile

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/vanemu/vanemu/emu/input"
)

func read(options, routes string) (*Config, error) {
	return ReadConfig(input.File{Path: "city/a.sumocfg", FS: fstest.MapFS{
		"city/a.sumocfg":       {Data: []byte("<configuration>\n" + options + "</configuration>")},
		"city/my town.net.xml": {Data: []byte("<net/>")},
		"city/a.rou.xml":       {Data: []byte("<routes>" + routes + "</routes>")},
		"blocks.xml":           {Data: []byte(`<additional><poly id="a"/></additional>`)},
		"stops.xml":            {Data: []byte(`<additional><busStop id="a"/></additional>`)},
	}})
}

const network = `<net-file value="my%20town.net.xml"/>`

func TestAConfigurationAsSUMOAcceptsIt(t *testing.T) {
	t.Setenv("DEMAND", "a.rou.xml")
	c, err := read(`<input>`+network+`<r v="${DEMAND}"/><additional value="../stops.xml, ../blocks.xml"/></input>
		<b value="7:30:00"/><end value="1:00:00:00.5"/><mesosim value="True"/>`, "")
	if err != nil {
		t.Fatal(err)
	}
	var paths []string
	for _, file := range c.Inputs() {
		paths = append(paths, file.Path)
	}
	if want := []string{"city/my town.net.xml", "city/a.rou.xml", "stops.xml", "blocks.xml"}; !slices.Equal(paths, want) {
		t.Errorf("the inputs are %q, want %q", paths, want)
	}
	if c.Begin != 450*time.Minute || c.End != 24*time.Hour+500*time.Millisecond || !c.Flag("mesosim") {
		t.Errorf("got %+v", c)
	}
	if polygons, err := c.AdditionalWith("poly"); err != nil || len(polygons) != 1 || polygons[0].Path != "blocks.xml" {
		t.Errorf("the polygons are in %v (%v)", polygons, err)
	}
}

func TestABadConfigurationIsNamedWithItsLine(t *testing.T) {
	for options, want := range map[string]string{
		`<net-file value="nowhere.net.xml"/>`:            "a.sumocfg:2: net-file: city/nowhere.net.xml: no such file",
		`<end value="10"/>`:                              "must name one network",
		network + "\n" + `<end value="ten"/>`:            "a.sumocfg:3: end must be in seconds",
		network + `<begin value="nan"/>`:                 "begin must be in seconds",
		network + `<begin value="60"/><end value="60"/>`: "must come after",
		network + `<input>`:                              "a.sumocfg:2",
	} {
		_, err := read(options, "")
		if _, isInput := errors.AsType[*input.Error](err); !isInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", options, err, want)
		}
	}
}

func TestLastDeparture(t *testing.T) {
	for routes, want := range map[string]time.Duration{
		`<trip depart="500"/><person depart="0:10:00"/><vehicle depart="triggered"/>`: 600 * time.Second,
		`<flow begin="100" end="900" period="2"/>`:                                    900 * time.Second,
		`<flow begin="100" number="50" period="4"/>`:                                  300 * time.Second,
		`<flow number="100" vehsPerHour="1200"/>`:                                     330 * time.Second,
		`<flow begin="0" number="20" period="exp(0.1)"/>`:                             200 * time.Second,
		`<interval begin="0" end="700"><flow number="9"/></interval>`:                 700 * time.Second,
		`<flow begin="0" probability="0.1"/>`:                                         24 * time.Hour,
		``:                                                                            30 * time.Second,
	} {
		c, err := read(network+`<route-files value="a.rou.xml"/><begin value="30"/>`, routes)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := c.LastDeparture(); got != want || err != nil {
			t.Errorf("%s: got %v (%v), want %v", routes, got, err, want)
		}
	}
}
