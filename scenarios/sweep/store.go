package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
)

const (
	storeFormat = 1

	manifestFile  = "sweep.json"
	runsTable     = "runs.csv"
	pointsTable   = "points.csv"
	distanceTable = "by_distance.csv"
	runsDir       = "runs"
	pointsDir     = folder.PointsDir
	chartsDir     = "charts"
	slurmDir      = "slurm"
)

// A manifest is the file sweep.json.
type manifest struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	// Program is the SHA-256 sum of the executable, which also tells apart two builds of a user's own protocol.
	Program string `json:"program_sha256"`
	// Protocol is the program that was given as a protocol, if any. It is a record, and is never started from here.
	Protocol *protocolProgram `json:"protocol_program,omitempty"`
	// Study and FirstSeed are those of the last command.
	Study     grid.Study `json:"study"`
	FirstSeed int64      `json:"first_seed"`
	// Points only grows. A point's number in file names is its index plus 1.
	Points []storedPoint `json:"points"`
}

type storedPoint struct {
	Values []string `json:"values"`
	// Scenario is the SHA-256 sum of the resolved scenario.
	Scenario string `json:"scenario_sha256"`
	// Inputs has the SHA-256 sum of each file that the point reads, by the file's name.
	Inputs map[string][]string `json:"inputs,omitempty"`
}

// A store is a sweep folder.
type store struct {
	manifest
	design
	dir string
	// numbers has each stored point's number, by its values.
	numbers map[string]int
	// inputs has the files that the command reads.
	inputs []input.File
}

// A job is one run: a point's number and a seed.
type job struct {
	Point int   `json:"point"`
	Seed  int64 `json:"seed"`
}

// IsFolder reports whether a path is a sweep folder.
func IsFolder(dir string) bool {
	return folder.Exists(filepath.Join(dir, manifestFile))
}

func readStore(dir string) (*store, error) {
	s := &store{dir: dir, numbers: map[string]int{}}
	data, err := os.ReadFile(s.path(manifestFile))
	if err == nil {
		err = json.Unmarshal(data, &s.manifest)
	}
	if s.Format > storeFormat {
		return nil, input.Errorf(dir, 0, "has format %d, from vanemu %s; this version reads formats up to %d", s.Format, s.Version, storeFormat)
	}
	if err == nil {
		s.design, err = newDesign(&s.Study)
	}
	for i, point := range s.Points {
		s.numbers[identify(point.Values)] = i + 1
		if len(point.Values) != len(s.axes) && err == nil {
			err = fmt.Errorf("point %d does not match the varied keys", i+1)
		}
	}
	for _, values := range s.grid {
		if s.numbers[identify(values)] == 0 && err == nil {
			err = fmt.Errorf("it lacks the point %v", values)
		}
	}
	if err != nil {
		return nil, input.Errorf(s.path(manifestFile), 0, "is not a sweep's manifest: %v", err)
	}
	return s, nil
}

func identify(values []string) string { return strings.Join(values, "\x00") }

// openStore starts a claimed sweep folder, or checks that it belongs to the plan and extends it.
func openStore(ctx context.Context, dir string, p *plan, warn func(string)) (*store, error) {
	program, err := programSum()
	if err != nil {
		return nil, err
	}
	s, sums := &store{dir: dir, numbers: map[string]int{}}, inputSums{}
	protocol, err := protocolProgramOf(p.program, sums)
	if err == nil && IsFolder(dir) {
		if s, err = readStore(dir); err == nil {
			err = s.checkBelongs(p, program, protocol, sums)
		}
	}
	if err != nil {
		return nil, err
	}
	s.Format, s.Version, s.Program, s.Protocol = storeFormat, scenarios.Version, program, protocol
	s.Study, s.FirstSeed, s.design = p.study, p.firstSeed, p.design
	if err := s.addPoints(p, sums); err != nil {
		return nil, err
	}
	s.inputs = slices.SortedFunc(maps.Keys(sums), func(a, b input.File) int { return strings.Compare(a.Path, b.Path) })
	draft, err := folder.Extend(ctx, folder.Job{Target: dir, Inputs: s.inputs, Warn: warn})
	if err != nil {
		return nil, err
	}
	defer draft.Discard()
	if err := s.writeManifest(draft); err != nil {
		return nil, err
	}
	return s, s.writePoints(draft, p)
}

func (s *store) checkVacant() error {
	for _, name := range []string{runsTable, pointsTable, distanceTable, runsDir, pointsDir, chartsDir, slurmDir} {
		if folder.Exists(s.path(name)) {
			return input.Errorf(s.path(name), 0, "is not part of a sweep and could be overwritten; choose another folder with --out")
		}
	}
	return nil
}

func (s *store) addPoints(p *plan, sums inputSums) error {
	for _, values := range s.grid {
		if s.numbers[identify(values)] != 0 {
			continue
		}
		scenario, err := p.scenarioAt(values)
		if err != nil {
			return err
		}
		id, err := identityOf(scenario, sums)
		if err != nil {
			return err
		}
		s.Points = append(s.Points, storedPoint{values, id.sum(), id.inputs})
		s.numbers[identify(values)] = len(s.Points)
	}
	return nil
}

func (s *store) writeManifest(draft *folder.Draft) error {
	data, err := json.MarshalIndent(s.manifest, "", "  ")
	if err == nil {
		err = output.WriteFile(draft.Path(manifestFile), append(data, '\n'))
	}
	if err != nil {
		return err
	}
	return draft.Add()
}

// writePoints stores each point as a scenario of its own. It comes after the manifest, which claims the folder.
func (s *store) writePoints(draft *folder.Draft, p *plan) error {
	pathOf := folder.PathFrom(s.path(pointsDir))
	for i, point := range s.Points {
		scenario, err := p.scenarioAt(point.Values)
		if err != nil {
			return err
		}
		text, err := scenario.TOML(pathOf)
		if err == nil {
			err = draft.Write(pointName(i+1), []byte(text))
		}
		if err != nil {
			return err
		}
	}
	return draft.Add()
}

func (s *store) path(parts ...string) string {
	return filepath.Join(append([]string{s.dir}, parts...)...)
}

func pointName(number int) string { return filepath.Join(pointsDir, fmt.Sprintf("%04d.toml", number)) }

func (s *store) pointPath(number int) string { return s.path(pointName(number)) }

func (s *store) runPath(j job) string {
	return s.path(runsDir, fmt.Sprintf("%04d-seed%d.json", j.Point, j.Seed))
}

func (s *store) runCount() int { return len(s.grid) * s.Study.SeedCount() }

func (s *store) jobsAt(values []string) []job {
	jobs := make([]job, s.Study.SeedCount())
	for i := range jobs {
		jobs[i] = job{s.numbers[identify(values)], s.FirstSeed + int64(i)}
	}
	return jobs
}

func (s *store) has(j job) bool {
	return folder.Exists(s.runPath(j))
}

func (s *store) missing() []job {
	var missing []job
	for _, values := range s.grid {
		for _, j := range s.jobsAt(values) {
			if !s.has(j) {
				missing = append(missing, j)
			}
		}
	}
	return missing
}

// readRun passes a run's summary to decode, unless the run is missing.
func (s *store) readRun(j job, decode func(data []byte) error) (found bool, err error) {
	data, err := os.ReadFile(s.runPath(j))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err == nil {
		err = decode(data)
	}
	if err != nil {
		return false, input.Errorf(s.runPath(j), 0, "is damaged (%v); delete it, and the same command runs it again", err)
	}
	return true, nil
}

// removePartialFiles clears up after a process that was killed as it wrote.
func (s *store) removePartialFiles() {
	for _, dir := range []string{"", runsDir, pointsDir, chartsDir} {
		entries, _ := os.ReadDir(s.path(dir))
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), output.PartialPrefix) && !entry.IsDir() {
				_ = os.Remove(s.path(dir, entry.Name()))
			}
		}
	}
}

func (s *store) describe(j job) string {
	return strings.Join(append(s.settings(s.Points[j.Point-1].Values), fmt.Sprintf("seed=%d", j.Seed)), " ")
}

var needsNoQuotes = regexp.MustCompile(`^[\w./][\w./:@-]*$`)

func shellQuote(word string) string {
	if needsNoQuotes.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func (s *store) repeatCommand(j job) string {
	verb := "run"
	if s.Study.Method == grid.Exact {
		verb = "exact"
	}
	command := fmt.Sprintf("vanemu %s %s --seed %d", verb, shellQuote(filepath.ToSlash(s.pointPath(j.Point))), j.Seed)
	if s.Protocol != nil {
		command += " --program " + shellQuote(s.Protocol.Command)
	}
	return command
}
