package scenarios

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

// expandFiles returns the paths that an entry in a list of files stands for. It looks where findFile does.
func (s *Scenario) expandFiles(key, entry string) []string {
	path := filepath.FromSlash(strings.ReplaceAll(entry, `\`, "/"))
	if _, overridden := s.source.Override(key); overridden || filepath.IsAbs(path) {
		if files := filesIn("", path); files != nil {
			return files
		}
	}
	if files := filesIn(s.dir, path); files != nil && !filepath.IsAbs(path) {
		return files
	}
	return []string{entry}
}

// expandArguments replaces each folder or pattern by its files, since not every shell expands patterns.
func expandArguments(arguments []string) (paths []string) {
	for i, argument := range arguments {
		files := filesIn("", argument)
		if i == 0 && isScenarioFolder(argument) || files == nil {
			files = []string{argument}
		}
		paths = append(paths, files...)
	}
	return paths
}

// isScenarioFolder reports whether a folder has the name of an embedded scenario, or holds a run's own scenario.
func isScenarioFolder(path string) bool {
	_, unknown := Text(path)
	_, missing := os.Stat(filepath.Join(path, "scenario.toml"))
	return unknown == nil || missing == nil
}

// filesIn lists the files of a folder, or those whose names match the pattern that a path ends in, by name and
// without hidden ones. The path and the results are relative to dir. It returns nil for anything else.
func filesIn(dir, path string) (files []string) {
	resolve := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return folder.Resolve(dir, path)
	}
	parent, pattern := path, "*"
	if info, err := os.Stat(resolve(path)); path == "" || err == nil && !info.IsDir() {
		return nil
	} else if err != nil {
		parent, pattern = filepath.Dir(path), filepath.Base(path)
	}
	// A folder that cannot be read gets its error when the path is opened.
	entries, _ := os.ReadDir(resolve(parent))
	for _, entry := range entries {
		if matches, _ := filepath.Match(pattern, entry.Name()); matches && !entry.IsDir() && entry.Name()[0] != '.' {
			files = append(files, filepath.Join(parent, entry.Name()))
		}
	}
	return files
}
