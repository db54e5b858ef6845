package scenarios

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// liveSUMO is what the mobility model "sumo" offers beside Start.
type liveSUMO interface {
	// MapFiles returns the network and the polygon files that the configuration names.
	MapFiles() (roads input.File, buildings []input.File, err error)
	// NeedsLights reports whether the drivers wait for a protocol to show them a light.
	NeedsLights() bool
	// KeepOutputs has keep called with each file that SUMO wrote, once it has ended well.
	KeepOutputs(keep func(name string, content io.Reader) error)
}

// supplyMap lets a SUMO configuration stand in for the keys of [map] that the scenario leaves out.
func (r *run) supplyMap() error {
	sumo, isLive := r.doc.Mobility.Chosen().(liveSUMO)
	world, takesFiles := r.doc.Map.(interface {
		Supply(input.File, []input.File)
	})
	if !isLive || !takesFiles {
		return nil
	}
	roads, buildings, err := sumo.MapFiles()
	world.Supply(roads, buildings)
	return schema.Under("mobility", err)
}

// withImpliedProtocol adds [protocols.vtl] where SUMO's drivers need lights and no other protocol could show them.
func (s *Scenario) withImpliedProtocol() (*Scenario, error) {
	showsNoLights := []string{"beacon", "cam", "hazard", "agreement", "slmp", "lgms", "jam", "lazy", "gossip", "udp"}
	mayShowLights := func(given keys.Option) bool { return !slices.Contains(showsNoLights, given.Name) }
	sumo, isLive := s.checked.Mobility.Chosen().(liveSUMO)
	if !isLive || !sumo.NeedsLights() || slices.ContainsFunc(s.checked.Protocols.Given, mayShowLights) {
		return s, nil
	}
	return s.With("protocols.vtl={}")
}

// keepSUMOOutputs adds SUMO's own output files to the run folder.
func (r *run) keepSUMOOutputs() {
	sumo, isLive := r.doc.Mobility.Chosen().(liveSUMO)
	if !isLive {
		return
	}
	sumo.KeepOutputs(func(name string, content io.Reader) error {
		file, err := os.Create(r.draft.Path("sumo-" + name))
		if err != nil {
			return err
		}
		_, err = io.Copy(file, content)
		return errors.Join(err, file.Close())
	})
}
