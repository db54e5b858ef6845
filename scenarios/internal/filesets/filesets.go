// Package filesets turns folders and patterns into files, and files into the scenario keys that take them.
package filesets

import (
	"os"
	"path/filepath"

	"github.com/vanemu/vanemu/scenarios/internal/folder"
)

// In lists the files of a folder, or those whose names match the pattern that a path ends in, by name and
// without hidden ones. The path and the results are relative to dir. It returns nil for anything else.
func In(dir, path string) (files []string) {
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
