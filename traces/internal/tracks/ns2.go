package tracks

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/source"
)

// An ns2Reader gathers each node's timed statements as samples, and turns them into waypoints at the end.
type ns2Reader struct {
	*loader
	nodes map[string]*ns2Node
	// firstTimed is the time of the first statement that has one.
	firstTimed emu.Time
	words      [][]byte
	// doubted is set once a skipped line has had its warning.
	doubted bool
}

type ns2Node struct {
	name     string
	track    *Track
	origin   geom.Point
	switches []activitySwitch
}

type activitySwitch struct {
	at emu.Time
	on bool
}

func (l *loader) readNS2() error {
	l.sampling, l.timed = waypoints, true
	l.Start, l.End = maxClock, 0
	r := &ns2Reader{loader: l, nodes: map[string]*ns2Node{}, firstTimed: maxClock}
	if err := l.forgiveCut(l.file.Lines(r.statement)); err != nil {
		return err
	}
	if l.settings.Activity.Path != "" {
		file, err := l.progress.Open(l.settings.Activity)
		if err != nil {
			return err
		}
		defer file.Close()
		if file.Format != source.Activity {
			return file.Errorf(0, `is no ns-2 activity file, whose lines read: $ns_ at 4.0 "$g(3) start"`)
		}
		if err := file.Lines(r.statement); err != nil {
			return err
		}
	}
	r.finishNodes()
	return nil
}

// typeset undoes what a word processor or a web page does to a statement.
var typeset = strings.NewReplacer("\u00a0", " ", "“", `"`, "”", `"`, "−", "-")

// split returns a line's words, without its comment and Tcl's punctuation, and whether its quotes are closed.
func (r *ns2Reader) split(line []byte) (words [][]byte, closed bool) {
	line = withoutComment(line)
	if slices.ContainsFunc(line, func(b byte) bool { return b >= utf8.RuneSelf }) {
		line = []byte(typeset.Replace(string(line)))
	}
	words, closed = r.words[:0], true
	start := 0
	for i := 0; i <= len(line); i++ {
		if i < len(line) && line[i] > ' ' && line[i] != '"' && line[i] != ';' && line[i] != '{' && line[i] != '}' && line[i] != '\\' {
			continue
		}
		if i > start {
			words = append(words, line[start:i])
		}
		closed = closed != (i < len(line) && line[i] == '"')
		start = i + 1
	}
	r.words = words
	return words, closed
}

// withoutComment cuts a line at the first "#" that is not in a node's name.
func withoutComment(line []byte) []byte {
	if bytes.IndexByte(line, '#') < 0 {
		return line
	}
	inName := false
	for i, b := range line {
		if inName = b == '(' || inName && b != ')' && b > ' '; b == '#' && !inName {
			return line[:i]
		}
	}
	return line
}

func is(word []byte, want string) bool { return bytes.EqualFold(word, []byte(want)) }

// statement takes one line: $ns_ at TIME "SUBJECT VERB ARGUMENTS", or the part in quotes alone.
func (r *ns2Reader) statement(number int, line []byte) error {
	words, closed := r.split(line)
	if len(words) == 0 {
		return nil
	}
	var when []byte
	if len(words) >= 4 && is(words[1], "at") {
		when, words = words[2], words[3:]
	}
	switch subject := words[0]; {
	case is(subject, "$god_"):
		r.Skip("$god_ lines")
	case when != nil && !closed, isFragment(words):
		return fmt.Errorf("the statement %.60q is incomplete", line)
	case subject[0] == '$' && len(words) > 1 && movesNode(words, when != nil):
		return r.command(when, words, sample{line: uint32(number), heading: unknown})
	case subject[0] == '$' && slices.ContainsFunc(words, func(word []byte) bool { return is(word, "setdest") || axisOf(word) != 0 }):
		return fmt.Errorf("the statement %.60q is not one that ns-3 reads", line)
	default:
		r.Skip("lines that move no node")
		if !r.doubted && looksLikeMove(words) {
			r.doubted = true
			r.Warnf("%s:%d: %.60q is skipped, as ns-3 would skip it, although it looks like a move", r.file.Name, number, line)
		}
	}
	return nil
}

// looksLikeMove reports whether the words are a node, a verb and three numbers: a setdest that is misspelt, or
// whose dollar signs a shell has eaten.
func looksLikeMove(words [][]byte) bool {
	return len(words) == 5 && bytes.ContainsRune(words[0], '(') && !slices.ContainsFunc(words[2:], func(word []byte) bool {
		_, isNumber := source.Number(word)
		return !isNumber
	})
}

// isFragment reports whether the words are only the beginning of a statement.
func isFragment(words [][]byte) bool {
	if len(words) > 3 || words[0][0] != '$' {
		return false
	}
	startsWord := func(i int, word string) bool { return len(words) <= i || bytes.HasPrefix([]byte(word), words[i]) }
	if startsWord(0, "$ns_") {
		return startsWord(1, "at")
	}
	isNode := startsWord(0, "$node_(") || bytes.HasPrefix(words[0], []byte("$node_("))
	return isNode && startsWord(1, "set") && (len(words) < 3 || len(words[2]) == 1)
}

func movesNode(words [][]byte, timed bool) bool {
	verb := words[1]
	switches := timed && bytes.HasPrefix(words[0], []byte("$g(")) && (is(verb, "start") || is(verb, "stop"))
	return switches || is(verb, "setdest") || is(verb, "set") && len(words) > 2 && axisOf(words[2]) != 0
}

func (r *ns2Reader) command(when []byte, words [][]byte, s sample) error {
	node, err := r.node(words[0])
	if err == nil && when != nil {
		s.at, err = parseTime(string(when), time.Second)
	}
	switch verb := words[1]; {
	case err != nil:
		return err
	case s.at < 0:
		r.Skip("statements at a negative time")
		return nil
	case is(verb, "set"):
		err = parseSet(words[2:], &s)
	case !is(verb, "setdest"):
		node.switches = append(node.switches, activitySwitch{s.at, is(verb, "start")})
		return nil
	case when == nil:
		return errors.New(`setdest needs a time, as in: $ns_ at 2.0 "$node_(3) setdest 10 20 5"`)
	default:
		err = parseSetdest(words[2:], &s)
	}
	if err = cmp.Or(err, source.CheckPoint(s.point)); err == nil && node.track == nil {
		node.track, err = r.newTrack(trackKey{name: node.name})
	}
	if err != nil {
		return err
	}
	r.Start, r.End = min(r.Start, s.at), max(r.End, s.at)
	if when != nil {
		r.firstTimed = min(r.firstTimed, s.at)
		r.store.add(&node.track.series, s)
	} else {
		node.origin = s.applyTo(node.origin)
	}
	return nil
}

// node returns the node whose number or name a subject such as $node_(3) holds.
func (r *ns2Reader) node(subject []byte) (*ns2Node, error) {
	_, index, _ := bytes.Cut(subject, []byte("("))
	index, closed := bytes.CutSuffix(index, []byte(")"))
	if node := r.nodes[string(index)]; node != nil {
		return node, nil
	}
	name := string(index)
	if number, err := strconv.Atoi(name); err == nil {
		name, closed = strconv.Itoa(number), true
	}
	switch {
	case name == "" || !closed || strings.ContainsAny(name, "$["):
		return nil, fmt.Errorf("%.40q must hold a node's number or name, as in $node_(3); Tcl is not evaluated", subject)
	case r.nodes[name] != nil:
	case len(r.nodes) >= maxTracks:
		return nil, fmt.Errorf("the trace has more than %d nodes, which is the limit", maxTracks)
	default:
		r.nodes[name] = &ns2Node{name: name}
	}
	return r.nodes[name], nil
}

func axisOf(word []byte) mark {
	switch {
	case is(word, "X_"):
		return setsX
	case is(word, "Y_"):
		return setsY
	case is(word, "Z_"):
		return setsZ
	}
	return 0
}

func parseSet(words [][]byte, s *sample) error {
	if len(words) != 2 {
		return fmt.Errorf("set takes an axis and one number, not %.60q", bytes.Join(words, []byte(" ")))
	}
	value, ok := source.Number(words[1])
	if !ok {
		return fmt.Errorf("%s must be a finite number, not %.40q", words[0], words[1])
	}
	s.marks, s.point = axisOf(words[0]), geom.Point{X: value, Y: value}
	return nil
}

func parseSetdest(words [][]byte, s *sample) error {
	if len(words) != 3 {
		return fmt.Errorf("setdest takes x, y and a speed, not %.60q", bytes.Join(words, []byte(" ")))
	}
	var values [3]float64
	for i, word := range words {
		var ok bool
		if values[i], ok = source.Number(word); !ok {
			return fmt.Errorf("setdest takes finite numbers, not %.40q", word)
		}
	}
	if speed := values[2]; speed < 0 || speed > source.MaxCoordinate {
		return fmt.Errorf("the speed must be from 0 to %g m/s, not %g", source.MaxCoordinate, speed)
	}
	s.point, s.speed = geom.Point{X: values[0], Y: values[1]}, float32(values[2])
	return nil
}

// applyTo returns p as a "set" statement leaves it.
func (s sample) applyTo(p geom.Point) geom.Point {
	switch s.marks {
	case setsX:
		p.X = s.point.X
	case setsY:
		p.Y = s.point.Y
	}
	return p
}
