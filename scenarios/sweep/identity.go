package sweep

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/BurntSushi/toml"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/program"
	"github.com/vanemu/vanemu/traces"
)

var programSum = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	return folder.Sum(input.File{Path: path})
})

// inputSums remembers each input file's sum.
type inputSums map[input.File]string

func (sums inputSums) of(file input.File) (sum string, err error) {
	if sums[file] == "" {
		sums[file], err = folder.Sum(file)
	}
	return sums[file], err
}

// A protocolProgram is a command, with the SHA-256 sum of each file that it is seen to depend on, by the file's path.
type protocolProgram struct {
	Command string            `json:"command"`
	Files   map[string]string `json:"files"`
}

// protocolProgramOf returns nil for no command.
func protocolProgramOf(command string, sums inputSums) (p *protocolProgram, err error) {
	if command == "" {
		return nil, nil
	}
	p = &protocolProgram{command, map[string]string{}}
	for _, path := range program.Files(command) {
		if p.Files[filepath.ToSlash(path)], err = sums.of(input.File{Path: path}); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// difference says how the stored program is not the present one, if it is not.
func (p *protocolProgram) difference(now *protocolProgram) string {
	p, now = cmp.Or(p, &protocolProgram{}), cmp.Or(now, &protocolProgram{})
	if p.Command != now.Command {
		return fmt.Sprintf("a different --program: %q, where this has %q", p.Command, now.Command)
	}
	for _, path := range slices.Concat(slices.Sorted(maps.Keys(p.Files)), slices.Sorted(maps.Keys(now.Files))) {
		if p.Files[path] != now.Files[path] {
			return "a different --program: " + path + " has changed"
		}
	}
	return ""
}

// checkProtocol refuses a run once the program has been edited, since each run starts it afresh.
func (s *store) checkProtocol(command string) error {
	now, err := protocolProgramOf(command, inputSums{})
	if reason := s.Protocol.difference(now); err == nil && reason != "" {
		return input.Errorf("", 0, "the sweep began with %s", reason)
	}
	return err
}

// An identity is what a point's results depend on, apart from the seed and the program.
type identity struct {
	// text is the resolved scenario, with each file by its bare name, so that a study can be moved.
	text   string
	inputs map[string][]string
}

func identityOf(scenario *scenarios.Scenario, sums inputSums) (identity, error) {
	id := identity{}
	var failure, err error
	id.text, err = scenario.TOML(func(file input.File) string {
		if id.inputs == nil {
			id.inputs = map[string][]string{}
		}
		for _, read := range append(traces.Companions(file), file) {
			sum, err := sums.of(read)
			failure = cmp.Or(failure, err)
			name := filepath.Base(read.Path)
			id.inputs[name] = append(id.inputs[name], sum)
		}
		return filepath.Base(file.Path)
	})
	if failure != nil {
		return id, failure
	}
	return id, err
}

// checkBelongs refuses a folder whose runs could not have come from this plan.
func (s *store) checkBelongs(p *plan, build string, protocol *protocolProgram, sums inputSums) error {
	reason, err := s.difference(p, build, sums)
	if reason = cmp.Or(reason, s.Protocol.difference(protocol)); reason == "" || err != nil {
		return err
	}
	return input.Errorf(s.dir, 0, "holds a sweep from %s. Choose another folder with --out, or delete this one; "+
		"`vanemu sweep %s` only redraws its tables and charts", reason, s.dir)
}

func (s *store) difference(p *plan, build string, sums inputSums) (string, error) {
	switch {
	case s.Version != scenarios.Version:
		return fmt.Sprintf("a different program version: %s, where this is %s", s.Version, scenarios.Version), nil
	case s.Program != build:
		return "a different build of the program, whose results may differ", nil
	case s.Study.Method != p.study.Method:
		return fmt.Sprintf("a different method: %s, where this is %s", s.Study.Method, p.study.Method), nil
	case !slices.Equal(s.keys(), p.keys()):
		return fmt.Sprintf("different varied keys: %v, where this varies %v", s.keys(), p.keys()), nil
	}
	for i, point := range s.Points {
		scenario, err := p.scenarioAt(point.Values)
		if err != nil {
			return fmt.Sprintf("a different scenario: its point %v does not fit this one (%v)", point.Values, err), nil
		}
		id, err := identityOf(scenario, sums)
		if err != nil {
			return "", err
		}
		if reason := s.pointDifference(i+1, id); reason != "" {
			return reason, nil
		}
	}
	return "", nil
}

func (id identity) sum() string { return fmt.Sprintf("%x", sha256.Sum256([]byte(id.text))) }

func (s *store) pointDifference(number int, id identity) string {
	stored := s.Points[number-1]
	if stored.Scenario != id.sum() {
		var there, here map[string]any
		if _, err := toml.DecodeFile(s.pointPath(number), &there); err != nil {
			return "a different scenario"
		}
		_, _ = toml.Decode(id.text, &here) // this program has just written it
		return strings.TrimSuffix("a different scenario: "+firstDifference("", there, here, id), ": ")
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(id.inputs)), slices.Sorted(maps.Keys(stored.Inputs))) {
		if !slices.Equal(stored.Inputs[name], id.inputs[name]) {
			return "a different input file: " + name + " has changed"
		}
	}
	return ""
}

// firstDifference names the first key whose value in the stored point is not the scenario's.
func firstDifference(key string, there, here any, id identity) string {
	if path, isText := there.(string); isText {
		if name := filepath.Base(strings.TrimPrefix(path, folder.EmbeddedPrefix)); id.inputs[name] != nil {
			there = name
		}
	}
	thereTable, _ := there.(map[string]any)
	hereTable, _ := here.(map[string]any)
	switch {
	case reflect.DeepEqual(there, here):
		return ""
	case there == nil:
		return key + " was not set"
	case here == nil:
		return key + " was set"
	case thereTable == nil || hereTable == nil:
		return fmt.Sprintf("%s was %.60v, and is now %.60v", key, fmt.Sprint(there), fmt.Sprint(here))
	}
	// A change of model explains the keys that come and go with it.
	names := slices.Concat([]string{"model"}, slices.Sorted(maps.Keys(thereTable)), slices.Sorted(maps.Keys(hereTable)))
	for _, name := range names {
		if found := firstDifference(strings.TrimPrefix(key+"."+name, "."), thereTable[name], hereTable[name], id); found != "" {
			return found
		}
	}
	return ""
}

// storedScenarios loads points from the folder, and refuses one whose inputs changed while its task was queued.
func (s *store) storedScenarios() func(values []string) (*scenarios.Scenario, error) {
	var lock sync.Mutex
	sums := inputSums{}
	return func(values []string) (*scenarios.Scenario, error) {
		lock.Lock()
		defer lock.Unlock()
		number := s.numbers[identify(values)]
		scenario, err := scenarios.Load(s.pointPath(number))
		if err != nil {
			return nil, err
		}
		id, err := identityOf(scenario, sums)
		if reason := s.pointDifference(number, id); err == nil && reason != "" {
			err = input.Errorf(s.pointPath(number), 0, "the sweep began with %s", reason)
		}
		return scenario, err
	}
}
