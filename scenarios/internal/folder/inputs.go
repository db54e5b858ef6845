package folder

import (
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/vanemu/vanemu/emu/input"
)

// An origin is a file that a stored scenario reads, as it was then. Either path may outlive a move.
type origin struct {
	Absolute string `json:"absolute"`
	// Relative starts from the folder of the scenario.
	Relative string `json:"relative"`
	Sum      string `json:"sha256"`
}

// IsPipe reports whether an input is gone once the process that reads it has ended.
func IsPipe(file input.File) bool {
	info, err := os.Stat(file.Path)
	return file.FS == nil && (file.Path == "-" || err == nil && !info.Mode().IsRegular())
}

func onDisk(files []input.File) []input.File {
	return slices.DeleteFunc(slices.Clone(files), func(file input.File) bool { return file.FS != nil || IsPipe(file) })
}

func originsOf(files []input.File, scenarioDir string) ([]origin, error) {
	var origins []origin
	for _, file := range onDisk(files) {
		sum, err := inputSum(file)
		if err != nil {
			return nil, err
		}
		path := RealPath(file.Path)
		if o := (origin{filepath.ToSlash(path), relativePath(scenarioDir, path), sum}); !slices.Contains(origins, o) {
			origins = append(origins, o)
		}
	}
	return origins, nil
}

// largeSums spares the runs of a sweep from each reading a large trace once more.
var largeSums sync.Map

func inputSum(file input.File) (string, error) {
	const large = 1 << 20
	info, err := os.Stat(file.Path)
	if err != nil || info.Size() < large {
		return Sum(file)
	}
	type version struct {
		path           string
		size, modified int64
	}
	sum, _ := largeSums.LoadOrStore(version{RealPath(file.Path), info.Size(), info.ModTime().UnixNano()},
		sync.OnceValues(func() (string, error) { return Sum(file) }))
	return sum.(func() (string, error))()
}

// storedOrigins returns the inputs of a scenario that a run or a sweep stored, and nil for any other.
func storedOrigins(scenario string) []origin {
	dir, name := filepath.Split(RealPath(scenario))
	if m := readManifest(filepath.Join(dir, runManifest)); m.Files[name] != nil {
		return m.Inputs
	}
	if filepath.Base(dir) != PointsDir {
		return nil
	}
	return readManifest(filepath.Join(dir, "..", sweepManifest)).Inputs
}

// Relocate returns where else a file may be that a stored scenario names in vain, because the one has been moved
// without the other, or both together. It returns "" if there is no such file.
func Relocate(scenario, path string) string {
	path = filepath.ToSlash(path)
	for _, o := range storedOrigins(scenario) {
		if path != o.Absolute && path != o.Relative {
			continue
		}
		for _, other := range []string{filepath.FromSlash(o.Absolute), Resolve(filepath.Dir(scenario), filepath.FromSlash(o.Relative))} {
			if Exists(other) {
				return other
			}
		}
	}
	return ""
}

// ChangedInputs returns the paths of the inputs that differ from those of the same name with which a scenario was stored.
func ChangedInputs(scenario string, inputs func() []input.File) (changed []string) {
	origins := storedOrigins(scenario)
	if len(origins) == 0 {
		return nil
	}
	for _, file := range onDisk(inputs()) {
		var sums []string
		for _, o := range origins {
			if filepath.Base(o.Absolute) == filepath.Base(RealPath(file.Path)) {
				sums = append(sums, o.Sum)
			}
		}
		if len(sums) == 0 || slices.Contains(changed, file.Path) {
			continue
		}
		if sum, err := inputSum(file); err == nil && !slices.Contains(sums, sum) {
			changed = append(changed, file.Path)
		}
	}
	return changed
}
