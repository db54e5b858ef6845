package scenarios

import (
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/scenarios/internal/program"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/traces"
)

// inputs lists the files that a run reads, apart from the scenario itself.
func (s *Scenario) inputs(options Options) (files []input.File) {
	schema.Resolve(s.checked, func(file input.File) string {
		files = append(append(files, file), traces.Companions(file)...)
		return file.Path
	})
	for _, path := range program.Files(options.Program) {
		files = append(files, input.File{Path: path})
	}
	return files
}

// warnOfChangedInputs tells whoever repeats a stored run that its files are no longer the same.
func (r *run) warnOfChangedInputs() {
	s := r.scenario
	for _, path := range folder.ChangedInputs(s.source.Name, func() []input.File { return s.inputs(r.options) }) {
		r.sim.Warnf("%s has changed since %s was written, so the results may differ from those stored with it", path, s.source.Name)
	}
}
