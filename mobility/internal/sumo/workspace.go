package sumo

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/internal/sumofile"
)

// A workspace is a run's own temporary folder. It holds what is made for SUMO to read, and all that SUMO writes.
type workspace struct{ root string }

const outputFolder = "output"

func newWorkspace(config input.File) (*workspace, error) {
	parent, err := filepath.Abs(os.TempDir())
	// On Windows, outputPrefix cannot lead from one drive to another.
	if own, _ := filepath.Abs(config.Path); config.FS == nil && filepath.VolumeName(own) != filepath.VolumeName(parent) {
		parent = filepath.Dir(own)
	}
	w := &workspace{}
	if err == nil {
		w.root, err = os.MkdirTemp(parent, "vanemu-sumo-")
	}
	if err == nil {
		err = os.Mkdir(w.path(outputFolder), 0o777)
	}
	if err != nil {
		w.remove()
		return nil, output.Unwritable(parent, err)
	}
	return w, nil
}

func (w *workspace) path(names ...string) string {
	return filepath.Join(w.root, filepath.Join(names...))
}

func (w *workspace) remove() { _ = os.RemoveAll(w.root) }

// onDisk returns a configuration that SUMO can open: a copy, if it is embedded in the program.
func (w *workspace) onDisk(config *sumofile.Config) (*sumofile.Config, error) {
	if config.File.FS == nil {
		return config, nil
	}
	for _, file := range append(config.Inputs(), config.File) {
		content, err := fs.ReadFile(file.FS, file.Path)
		if err == nil {
			err = os.WriteFile(w.path(file.Path), content, 0o666)
		}
		if err != nil {
			return nil, err
		}
	}
	return sumofile.ReadConfig(input.File{Path: w.path(config.File.Path)})
}

// outputPrefix sends every output to the workspace, also those that detectors name in additional files. SUMO puts
// the prefix between an output's folder and its name, so it climbs to the root, above which ".." goes nowhere.
func (w *workspace) outputPrefix(config *sumofile.Config) string {
	const spareLevels = 8
	levels := 0
	for _, file := range append(config.Inputs(), config.File, input.File{Path: w.root}) {
		path, _ := filepath.Abs(file.Path) // without a working directory, SUMO cannot start either
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		levels = max(levels, strings.Count(path, string(filepath.Separator)))
	}
	target := strings.TrimPrefix(w.path(outputFolder), filepath.VolumeName(w.root))
	return strings.Repeat("../", levels+spareLevels) + strings.TrimPrefix(filepath.ToSlash(target), "/") + "/"
}

// eachOutput passes on the files that SUMO wrote.
func (w *workspace) eachOutput(keep func(name string, content io.Reader) error) error {
	entries, err := os.ReadDir(w.path(outputFolder))
	for _, entry := range entries {
		var file *os.File
		if file, err = os.Open(w.path(outputFolder, entry.Name())); err == nil {
			err = errors.Join(keep(entry.Name(), withoutPreamble(file)), file.Close())
		}
		if err != nil {
			break
		}
	}
	return err
}

// withoutPreamble drops the comment in which SUMO gives the date and its options, which differ from run to run.
func withoutPreamble(file io.Reader) io.Reader {
	const longest = 1 << 16
	buffered := bufio.NewReaderSize(file, longest)
	head, _ := buffered.Peek(longest) // an error comes again when reading gets there
	start, end := bytes.Index(head, []byte("<!-- generated on")), bytes.Index(head, []byte("-->"))
	if start < 0 || end < start {
		return buffered
	}
	declaration := bytes.Clone(head[:start])
	_, _ = buffered.Discard(end + len("-->"))
	return io.MultiReader(bytes.NewReader(declaration), buffered)
}
