package sumo

import (
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
)

// readNetwork reads the network, chooses the junctions, and puts them on the map.
func (c *coupling) readNetwork(file input.File, junctions []string) (err error) {
	if c.network, err = network.Read(file); err != nil {
		return err
	}
	if c.crossings, err = c.network.Choose(junctions); err != nil {
		return keys.Errorf("junctions", "%v", err)
	}
	world := &c.sim.Map
	world.Crossings = nil
	controls := map[string]emu.Control{}
	for _, crossing := range c.crossings {
		described := crossing.ForProtocols(c.controlAt(crossing))
		if c.NeedsLights() {
			described.Skipped = crossing.Skipped
		}
		world.Crossings = append(world.Crossings, described)
		for _, node := range crossing.Nodes {
			controls[node.ID] = described.Control
		}
	}
	for i := range world.Junctions {
		world.Junctions[i].Control = controls[world.Junctions[i].Name]
	}
	return nil
}

func (c *coupling) controlAt(crossing *network.Crossing) emu.Control {
	if crossing.Skipped != "" {
		return ownControl
	}
	return c.control()
}

func (c *coupling) checkControl() error {
	if !c.network.HasInternalLanes && len(c.crossings) > 0 {
		c.sim.Warnf("%s has no internal lanes, so vehicles jump across its junctions and no conflict can be seen", c.config.Network.Path)
	}
	switch {
	case c.control() == ownControl:
	case c.config.Flag("mesosim"):
		return c.config.Errorf("mesosim", "the mesoscopic model has no drivers at stop lines, which mobility.control = %q needs", c.Control)
	case len(c.crossings) == 0 && slices.Contains(c.Junctions, network.All):
		return keys.Errorf("control", "would change nothing: %s has no junction at which paths cross", c.config.Network.Path)
	case len(c.crossings) == 0:
		return keys.Errorf("junctions", `names no junction of this network, so control = %q would change nothing; "all" takes in those without a signal`, c.Control)
	case !slices.ContainsFunc(c.crossings, (*network.Crossing).Steered):
		return keys.Errorf("junctions", "names no junction that can take control = %q; %s cannot, since %s", c.Control, c.crossings[0].Name, c.crossings[0].Skipped)
	}
	return nil
}

// takenNodes returns those whose control the run replaces.
func (c *coupling) takenNodes() []*network.Node {
	var nodes []*network.Node
	for _, crossing := range c.crossings {
		if crossing.Steered() {
			nodes = append(nodes, crossing.Nodes...)
		}
	}
	return nodes
}
