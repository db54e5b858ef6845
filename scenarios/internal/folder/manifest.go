package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
)

// A run and a sweep that share a folder each keep their own manifest.
const runManifest, sweepManifest = ".vanemu-files.json", ".vanemu-sweep-files.json"

// A manifest lists the files that vanemu wrote into a folder, with the SHA-256 sums that they may have,
// and the inputs that they were made from.
type manifest struct {
	Format int                 `json:"format"`
	Files  map[string][]string `json:"files"`
	Inputs []origin            `json:"inputs,omitempty"`
}

func newManifest() manifest { return manifest{Format: 1, Files: map[string][]string{}} }

// readManifest treats a missing or damaged manifest as empty, which leaves every file the user's.
func readManifest(path string) manifest {
	var m manifest
	if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &m) != nil || m.Files == nil {
		return newManifest()
	}
	return m
}

func (m manifest) write(path string) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return output.WriteFile(path, data)
}

// owns reports whether a file is as vanemu wrote it.
func (m manifest) owns(dir, name string) bool {
	if !filepath.IsLocal(name) || m.Files[name] == nil {
		return false
	}
	sum, err := Sum(input.File{Path: filepath.Join(dir, name)})
	return err == nil && slices.Contains(m.Files[name], sum)
}

// allow lets m own the other's files as well as its own, so that a kill while they replace each other orphans neither.
func (m manifest) allow(other manifest) {
	for name, sums := range other.Files {
		m.Files[name] = append(m.Files[name], sums...)
	}
}

// Sum returns a file's SHA-256 sum in hexadecimal.
func Sum(file input.File) (string, error) {
	r, err := file.Open()
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, r)
	return hex.EncodeToString(hash.Sum(nil)), errors.Join(err, r.Close())
}
