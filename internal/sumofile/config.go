// Package sumofile reads a SUMO configuration (.sumocfg), and learns a little of the files that it names.
package sumofile

import (
	"math"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// A Config is what a configuration file sets.
type Config struct {
	File               input.File
	Network            input.File
	Routes, Additional []input.File
	// Begin and End are on SUMO's clock. End is negative if the file sets none.
	Begin, End time.Duration

	options map[string]option
}

type option struct {
	value string
	line  int
}

var synonyms = map[string]string{
	"n": "net-file", "net": "net-file", "r": "route-files", "routes": "route-files", "a": "additional-files", "additional": "additional-files",
	"w": "weight-files", "weights": "weight-files", "b": "begin", "e": "end", "srand": "seed", "tripinfo": "tripinfo-output",
}

// ReadConfig reads a configuration, and checks that its network, routes and additional files are there.
func ReadConfig(name input.File) (*Config, error) {
	file, err := source.OpenXML(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	x := file.XML
	if root := x.Name(); !strings.HasSuffix(strings.ToLower(root), "configuration") {
		return nil, file.Errorf(x.Line(), "is not a SUMO configuration (.sumocfg): its root element is <%.40s>", root)
	}
	c := &Config{File: name, options: map[string]option{}}
	for x.Next() {
		key := x.Name()
		if long, isShort := synonyms[key]; isShort {
			key = long
		}
		if value := x.Text("value") + x.Text("v"); value != "" {
			c.options[key] = option{expandEnvironment(value), x.Line()}
		}
	}
	if x.Err() != nil {
		return nil, x.Err()
	}
	if err := c.findInputs(); err != nil {
		return nil, err
	}
	return c, c.readTimes()
}

var environmentVariable = regexp.MustCompile(`\$\{\w+\}`)

func expandEnvironment(value string) string {
	return environmentVariable.ReplaceAllStringFunc(value, os.ExpandEnv)
}

// Option returns the value of an option, by its long name, or "" if the file does not set it.
func (c *Config) Option(name string) string { return c.options[name].value }

// Flag reports whether the file turns an option on.
func (c *Config) Flag(name string) bool {
	return slices.Contains([]string{"1", "yes", "true", "on", "x", "t"}, strings.ToLower(c.Option(name)))
}

// Errorf returns an *input.Error about the line that sets an option.
func (c *Config) Errorf(option, format string, args ...any) error {
	return input.Errorf(c.File.Path, c.options[option].line, format, args...)
}

func (c *Config) findInputs() error {
	for _, option := range []string{"net-file", "route-files", "additional-files"} {
		for _, name := range c.files(option) {
			file, err := name.Open()
			if err != nil {
				return c.Errorf(option, "%s: %v", option, err)
			}
			file.Close()
		}
	}
	networks := c.files("net-file")
	if len(networks) != 1 {
		return c.Errorf("net-file", `must name one network, as in <net-file value="city.net.xml"/>`)
	}
	c.Network, c.Routes, c.Additional = networks[0], c.files("route-files"), c.files("additional-files")
	return nil
}

// files resolves a list of paths against the configuration's folder.
func (c *Config) files(option string) []input.File {
	var files []input.File
	for name := range strings.SplitSeq(c.Option(option), ",") {
		if name = strings.TrimSpace(name); name == "" {
			continue
		}
		// SUMO writes a space in a path as %20.
		if plain, err := url.PathUnescape(name); err == nil {
			name = plain
		}
		files = append(files, beside(c.File, name))
	}
	return files
}

func beside(file input.File, name string) input.File {
	switch {
	case file.FS != nil:
		return input.File{Path: path.Join(path.Dir(file.Path), name), FS: file.FS}
	case filepath.IsAbs(name):
		return input.File{Path: name}
	}
	// Joining would tidy ".." away, which is wrong in a folder that a link leads to.
	folder, _ := filepath.Split(file.Path)
	return input.File{Path: folder + filepath.FromSlash(name)}
}

func (c *Config) readTimes() error {
	c.End = -1
	for _, t := range []struct {
		option string
		field  *time.Duration
	}{{"begin", &c.Begin}, {"end", &c.End}} {
		if text := c.Option(t.option); text != "" {
			var ok bool
			if *t.field, ok = ParseTime(text); !ok {
				return c.Errorf(t.option, "%s must be in seconds or of the form H:M:S, not %.40q", t.option, text)
			}
		}
	}
	if c.End >= 0 && c.End <= c.Begin {
		return c.Errorf("end", "the end, %v, must come after the beginning, %v", c.End, c.Begin)
	}
	return nil
}

// ParseTime reads a time as SUMO does: seconds, H:M:S or D:H:M:S, to the millisecond.
func ParseTime(text string) (time.Duration, bool) {
	parts := strings.Split(strings.TrimSpace(text), ":")
	units := []float64{86400, 3600, 60, 1}
	if len(parts) == 2 || len(parts) > len(units) {
		return 0, false
	}
	seconds := 0.0
	for i, part := range parts {
		number, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return 0, false
		}
		seconds += number * units[len(units)-len(parts)+i]
	}
	const longest = 1e9
	if !(math.Abs(seconds) <= longest) {
		return 0, false
	}
	return time.Duration(math.Round(seconds*1000)) * time.Millisecond, true
}

// Inputs lists the files that the configuration has SUMO read.
func (c *Config) Inputs() []input.File {
	return slices.Concat([]input.File{c.Network}, c.Routes, c.Additional, c.files("weight-files"), c.files("load-state"))
}

// Inputs lists the files that a SUMO configuration names, and none for any other file.
func Inputs(name input.File) []input.File {
	c, err := ReadConfig(name)
	if err != nil {
		return nil
	}
	return c.Inputs()
}
