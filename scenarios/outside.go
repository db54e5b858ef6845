package scenarios

import (
	"context"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/scenarios/internal/program"
	"github.com/vanemu/vanemu/scenarios/internal/realtime"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// checkPermissions refuses a program or a port that the options do not allow.
func (s *Scenario) checkPermissions(options Options) error {
	var err error
	if _, given := givenProtocol[*program.Settings](s.checked); given && strings.TrimSpace(options.Program) == "" {
		err = keys.Errorf("protocols.program", "a scenario never starts a program itself; name one with --program 'COMMAND', such as --program 'python3 mine.py'")
	}
	if _, given := givenProtocol[*realtime.UDP](s.checked); given && !options.Realtime {
		err = keys.Errorf("protocols.udp", "a scenario never opens a port itself; that takes `vanemu run` with --realtime")
	}
	return s.source.Locate(err)
}

// givenProtocol finds a protocol by its type, since a user's own may have taken its name.
func givenProtocol[T emu.Model](doc *document) (settings T, given bool) {
	for _, protocol := range doc.Protocols.Given {
		if settings, given = protocol.Settings.(T); given {
			break
		}
	}
	return settings, given
}

func (doc *document) checkReplaced() error {
	settings, given := givenProtocol[*program.Settings](doc)
	if !given || settings.Replaces == "" {
		return nil
	}
	settings.Replaces = strings.ToLower(settings.Replaces)
	isReplaced := func(o keys.Option) bool { return o.Name == settings.Replaces && !reachesOutside(o) }
	if !slices.ContainsFunc(doc.Protocols.Given, isReplaced) {
		return keys.Errorf("protocols.program.replaces", "the scenario has no other protocol named %q that a program could replace", settings.Replaces)
	}
	if doc.placements[program.Name] != nil {
		return keys.Errorf("protocols.program.replaces", "the program runs on the nodes of protocols.%s, so give only and except there", settings.Replaces)
	}
	return nil
}

func reachesOutside(protocol keys.Option) bool {
	switch protocol.Settings.(type) {
	case *program.Settings, *realtime.UDP:
		return true
	}
	return false
}

// outside is what reaches beyond the run: a program, ports and the wall clock. Only Run allows them.
type outside struct {
	launch *program.Launch
	pacer  *realtime.Pacer
}

// startWithOutside is start for options that have passed checkPermissions.
func (s *Scenario) startWithOutside(ctx context.Context, options Options) (*run, error) {
	beyond := &outside{}
	if options.Realtime {
		beyond.pacer = realtime.NewPacer()
		options.Observers = append(slices.Clip(options.Observers), beyond.pacer)
	}
	r, err := s.wire(ctx, options, beyond)
	if err == nil && beyond.launch == nil && options.Program != "" {
		r.sim.Warnf("--program has no effect without the table [protocols.program]")
	}
	return r, err
}

// modelFor returns what starts for a protocol's table: its settings, or what the options allow in their place.
func (r *run) modelFor(protocol keys.Option) any {
	if r.outside == nil {
		return protocol.Settings
	}
	if udp, ok := protocol.Settings.(*realtime.UDP); ok {
		return udp.Open(r.outside.pacer)
	}
	settings, given := givenProtocol[*program.Settings](r.doc)
	if !given || protocol.Name != settings.StandsFor() {
		return protocol.Settings
	}
	var inherited map[string]any
	if settings.Replaces != "" {
		inherited = schema.Resolve(protocol.Settings, func(file input.File) string { return file.Path })
	}
	r.outside.launch = settings.Launch(r.options.Program, inherited, r.options.ProgramLog)
	return r.outside.launch
}

func (r *run) warnOfLeftOut() {
	for _, protocol := range r.doc.Protocols.Given {
		if reachesOutside(protocol) {
			r.sim.Warnf("protocols.%s is left out: it takes `vanemu run`", protocol.Name)
		}
	}
}

// explain adds to an error of the run what the program has to say on it.
func (o *outside) explain(err error) error {
	if o.launch == nil {
		return err
	}
	return o.launch.Explain(err)
}
