package scenarios

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/scenarios/internal/filesets"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/idle"
	"github.com/vanemu/vanemu/scenarios/internal/migrate"
	"github.com/vanemu/vanemu/scenarios/internal/placement"
	"github.com/vanemu/vanemu/scenarios/internal/scenariofile"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// A Scenario is a checked description of a run. It never changes, and can be run many times at once.
type Scenario struct {
	name string
	// dir is what the scenario's paths are relative to.
	dir    string
	source *scenariofile.Source
	// checked is decoded once, for reading only.
	checked  *document
	warnings []string
}

// Load reads a scenario file or, if there is none of that name, an embedded scenario.
// Each setting has the form KEY=VALUE, as after --set. Bad input is an *input.Error.
func Load(nameOrPath string, settings ...string) (*Scenario, error) {
	if info, err := os.Stat(nameOrPath); err != nil || info.IsDir() {
		text, unknown := Text(nameOrPath)
		if unknown == nil {
			return Parse(nameOrPath, text, settings...)
		}
		// Opening a folder, or a path into one, has the better message.
		if err != nil && filepath.Base(nameOrPath) == nameOrPath {
			return nil, unknown
		}
	}
	file, err := input.File{Path: nameOrPath}.Open()
	if err != nil {
		return nil, err
	}
	parsed, err := scenariofile.Read(nameOrPath, file)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return (&Scenario{name: stem(nameOrPath), dir: filepath.Dir(nameOrPath), source: parsed}).With(settings...)
}

// Parse is Load for a scenario's text. Its paths are relative to the working directory.
func Parse(name, text string, settings ...string) (*Scenario, error) {
	parsed, err := scenariofile.Read(name, strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return (&Scenario{name: stem(name), source: parsed}).With(settings...)
}

func stem(path string) string {
	name := filepath.Base(path)
	if bare := strings.TrimSuffix(name, filepath.Ext(name)); strings.Trim(bare, ".") != "" {
		return bare
	}
	return "scenario"
}

// With returns a copy of the scenario with further KEY=VALUE settings.
func (s *Scenario) With(settings ...string) (*Scenario, error) {
	changed, err := s.source.With(settings...)
	if err != nil {
		return nil, err
	}
	migrate.FromFormat1(changed, protocols.Added)
	next := &Scenario{name: s.name, dir: s.dir, source: changed}
	var idleKeys idle.Keys
	if next.checked, err = next.decode(idleKeys.Add); err != nil {
		return nil, err
	}
	next.checked.addIdleKeys(&idleKeys)
	next.warnings = idleKeys.Warnings(changed, next.checked.variedKeys())
	return next.withImpliedProtocol()
}

// Name returns the file's name without its extension.
func (s *Scenario) Name() string { return s.name }

// Description returns the scenario's own line on what it shows.
func (s *Scenario) Description() string { return s.checked.Description }

func (s *Scenario) decode(onIdle func(key, chosen string)) (*document, error) {
	// A later format may have keys that this version would call misspelt, so it is refused first.
	if format, _ := s.source.Table["format"].(int64); format > scenarioFormat {
		return nil, s.source.Locate(keys.Errorf("format", "this vanemu reads formats up to %d; a later version wrote this file", scenarioFormat))
	}
	doc := newDocument()
	placements, table, err := placement.Take(s.source.Table, doc.Protocols.Options)
	if err == nil {
		doc.placements = placements
		err = schema.Decoder{File: s.findFile, Idle: onIdle, Expand: s.expandFiles}.Decode(table, doc)
	}
	if err == nil {
		err = doc.checkReplaced()
	}
	// With has migrated the source.
	doc.Format = scenarioFormat
	return doc, s.source.Locate(err)
}

// findFile resolves a path against the scenario's folder or, if it came from the command line and
// is found there, the working directory.
func (s *Scenario) findFile(key, path string) (input.File, error) {
	if name, isEmbedded := strings.CutPrefix(path, folder.EmbeddedPrefix); isEmbedded {
		return openable(input.File{Path: name, FS: examples})
	}
	path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
	if moved := folder.Relocate(s.source.Name, path); moved != "" && !folder.Exists(path) && !folder.Exists(folder.Resolve(s.dir, path)) {
		return openable(input.File{Path: moved})
	}
	if _, overridden := s.source.Override(key); overridden || filepath.IsAbs(path) {
		if file, err := openable(input.File{Path: path}); err == nil || filepath.IsAbs(path) {
			return file, err
		}
	}
	return openable(input.File{Path: folder.Resolve(s.dir, path)})
}

// expandFiles returns the paths that an entry in a list of files stands for. It looks where findFile does.
func (s *Scenario) expandFiles(key, entry string) []string {
	path := filepath.FromSlash(strings.ReplaceAll(entry, `\`, "/"))
	if _, overridden := s.source.Override(key); overridden || filepath.IsAbs(path) {
		if files := filesets.In("", path); files != nil {
			return files
		}
	}
	if files := filesets.In(s.dir, path); files != nil && !filepath.IsAbs(path) {
		return files
	}
	return []string{entry}
}

func openable(file input.File) (input.File, error) {
	opened, err := file.Open()
	if err != nil {
		return file, err
	}
	return file, opened.Close()
}

// TOML returns the scenario with every default spelt out. It calls path for the text of each file that
// the scenario reads.
func (s *Scenario) TOML(path func(input.File) string) (string, error) {
	return s.encode(s.checked, path)
}

func (s *Scenario) encode(doc *document, path func(input.File) string) (string, error) {
	resolved := schema.Resolve(doc, path)
	doc.placements.Put(resolved)
	for _, key := range doc.variedKeys() {
		s.source.LeaveOpen(resolved, key)
	}
	return schema.Encode(resolved)
}
