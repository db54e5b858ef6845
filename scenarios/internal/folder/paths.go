package folder

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
)

// EmbeddedPrefix lets any scenario name a file inside the program, so that a copied example still runs.
const EmbeddedPrefix = "embedded:"

// PathFrom returns a function that names a file as a scenario stored in dir must. An absolute path stays so,
// unless it leads into dir.
func PathFrom(dir string) func(input.File) string {
	return func(file input.File) string {
		if file.FS != nil {
			return EmbeddedPrefix + file.Path
		}
		if IsPipe(file) {
			return filepath.ToSlash(file.Path)
		}
		path := RealPath(file.Path)
		if relative := relativePath(dir, path); !filepath.IsAbs(file.Path) || filepath.IsLocal(relative) {
			return relative
		}
		return filepath.ToSlash(path)
	}
}

func relativePath(dir, path string) string {
	if relative, err := filepath.Rel(RealPath(dir), path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// Resolve joins a relative path to dir as the system would: ".." leaves the folder that a link points to.
func Resolve(dir, path string) string {
	if strings.HasPrefix(filepath.Clean(path), "..") && RealPath(filepath.Join(dir, path)) != RealPath(filepath.Join(RealPath(dir), path)) {
		dir = RealPath(dir)
	}
	return filepath.Join(dir, path)
}

// RealPath returns the absolute path without links, as far as it exists.
func RealPath(path string) string {
	path, _ = filepath.Abs(path) // fails only without a working directory
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	if parent := filepath.Dir(path); parent != path && path != "" {
		return filepath.Join(RealPath(parent), filepath.Base(path))
	}
	return path
}

// Exists reports whether anything has this path, a broken link included.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
