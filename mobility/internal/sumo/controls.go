package sumo

import (
	"fmt"
	"html"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/sumofile"
	"github.com/vanemu/vanemu/mobility/internal/sumo/network"
	"github.com/vanemu/vanemu/mobility/internal/sumo/server"
)

// prepareControl writes the files that put the chosen junctions under the run's control, and returns the options
// with which SUMO reads them. The user's files stay as they are.
func (c *coupling) prepareControl(config *sumofile.Config) (options []string, err error) {
	if c.control() == ownControl {
		return nil, nil
	}
	nodes := c.takenNodes()
	signals := map[string]bool{}
	for _, node := range nodes {
		for _, signal := range node.Signals() {
			signals[signal.ID] = true
		}
	}
	additional, err := c.withoutSwitching(config, signals)
	if err != nil {
		return nil, err
	}
	net := config.Network
	switch c.control() {
	case emu.VirtualLight:
		net, err = c.withSignalsAdded(net)
	case emu.AllWayStop:
		net, err = c.withSigns(net, nodes, signals, "allway_stop")
	case priority:
		net, err = c.withSigns(net, nodes, signals, "priority")
	default:
		kind := strings.ReplaceAll(c.Control, "-", "_")
		additional = append(additional, c.workspace.path("responsive.add.xml"))
		if net, err = c.convert(net, slices.DeleteFunc(nodes, (*network.Node).HasSignal), `type="traffic_light" tlType="`+kind+`"`); err == nil {
			net, err = c.withResponsivePrograms(net, additional[len(additional)-1], config, signals, kind)
		}
	}
	options = []string{"--net-file", net.Path, "--tls.all-off", "false"}
	if len(additional) > 0 {
		options = append(options, "--additional-files", strings.Join(additional, ","))
	}
	return options, err
}

// withoutSwitching lists the additional files. It replaces those that would switch a signal back to a program of
// its own, or that speak of a signal which signs have replaced.
func (c *coupling) withoutSwitching(config *sumofile.Config, signals map[string]bool) ([]string, error) {
	signalKeys := map[string]string{"wautJunction": "junctionID"}
	if c.control() == emu.AllWayStop || c.control() == priority {
		signalKeys["tlLogic"], signalKeys["timedEvent"] = "id", "source"
	}
	unwanted := func(x *source.XML) bool { return signalKeys[x.Name()] != "" && signals[x.Text(signalKeys[x.Name()])] }
	var paths []string
	for i, file := range config.Additional {
		found := false
		err := sumofile.Walk(file, func(x *source.XML) bool {
			found = unwanted(x)
			return !found
		})
		path := file.Path
		if err == nil && found {
			path = c.workspace.path("additional-" + strconv.Itoa(i) + ".xml")
			err = rewrite(file, path, func(e *element) { e.dropped = unwanted(e.XML) })
		}
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// withSignalsAdded returns a network in which every steered junction has a signal, through which to steer it.
// Nothing else in it changes, as it would with netconvert.
func (c *coupling) withSignalsAdded(net input.File) (input.File, error) {
	nodes := c.network.AddSignals(c.crossings)
	if len(nodes) == 0 {
		return net, nil
	}
	signalled := map[string]bool{}
	heads := map[[4]string]network.Head{}
	var programs strings.Builder
	for _, node := range nodes {
		signal := node.Signals()[0]
		signalled[node.ID] = true
		fmt.Fprintf(&programs, `<tlLogic id="%s" type="static" programID="0" offset="0"><phase duration="1000" state="%s"/></tlLogic>`+"\n",
			html.EscapeString(signal.ID), strings.Repeat("g", signal.Size))
		for _, link := range node.Links {
			if link.ForVehicles() {
				heads[[4]string{link.From.Edge.ID, strconv.Itoa(link.From.Index), link.To.Edge.ID, strconv.Itoa(link.To.Index)}] = link.Heads[0]
			}
		}
	}
	changed := input.File{Path: c.workspace.path("signalled.net.xml")}
	return changed, rewrite(net, changed.Path, func(e *element) {
		switch e.Name() {
		case "junction":
			e.before = programs.String()
			programs.Reset()
			if signalled[e.Text("id")] {
				e.set("type", "traffic_light")
			}
		case "connection":
			if head, found := heads[[4]string{e.Text("from"), e.Text("fromLane"), e.Text("to"), e.Text("toLane")}]; found {
				e.set("tl", head.Signal.ID)
				e.set("linkIndex", strconv.Itoa(head.Index))
				e.set("state", "o")
			}
		}
	})
}

// withSigns returns a network in which the nodes are of a type that has no signal.
func (c *coupling) withSigns(net input.File, nodes []*network.Node, signals map[string]bool, nodeType string) (input.File, error) {
	// netconvert 1.15 crashes when it removes a signal that has several programs.
	pruned, seen := input.File{Path: c.workspace.path("pruned.net.xml")}, map[string]bool{}
	err := rewrite(net, pruned.Path, func(e *element) {
		if id := e.Text("id"); e.Name() == "tlLogic" && signals[id] {
			e.dropped, seen[id] = seen[id], true
		}
	})
	if err != nil {
		return net, err
	}
	return c.convert(pruned, nodes, `type="`+nodeType+`"`)
}

// convert has netconvert give some nodes other attributes, and work out their right of way anew. The run then
// measures on the network that results.
func (c *coupling) convert(net input.File, nodes []*network.Node, attributes string) (input.File, error) {
	if len(nodes) == 0 {
		return net, nil
	}
	var patch strings.Builder
	for _, node := range nodes {
		fmt.Fprintf(&patch, "<node id=\"%s\" %s/>\n", html.EscapeString(node.ID), attributes)
	}
	patchFile, converted := c.workspace.path("patch.nod.xml"), input.File{Path: c.workspace.path("converted.net.xml")}
	if err := os.WriteFile(patchFile, []byte("<nodes>\n"+patch.String()+"</nodes>\n"), 0o666); err != nil {
		return net, err
	}
	err := server.Netconvert(c.sim.Context(), c.config.File.Path,
		"--sumo-net-file", net.Path, "--node-files", patchFile, "--output-file", converted.Path, "--offset.disable-normalization")
	if err != nil {
		return net, err
	}
	var chosen []string
	for _, crossing := range c.crossings {
		for _, node := range crossing.Nodes {
			chosen = append(chosen, node.ID)
		}
	}
	return converted, c.readNetwork(converted, chosen)
}
