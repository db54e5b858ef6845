package scenarios

import (
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/output"
	"github.com/vanemu/vanemu/scenarios/internal/folder"
	"github.com/vanemu/vanemu/traces/export"
)

// openExports starts the files that Options name beside the run folder.
func (o *outputs) openExports() error {
	options, sim := o.run.options, o.run.sim
	if options.PcapNode != "" && options.Pcap == "" {
		return input.Errorf("", 0, "--pcap-node needs --pcap FILE")
	}
	activity := ""
	if options.NS2 != "" {
		activity = strings.TrimSuffix(options.NS2, filepath.Ext(options.NS2)) + ".activity.tcl"
	}
	files, err := o.streamAll(options.Pcap, options.Frames, options.FCD, options.NS2, activity)
	if err != nil {
		return err
	}
	if file := files[options.Pcap]; file != nil {
		export.Pcap(sim, file, options.PcapNode)
		requireNode(sim, options.PcapNode)
	}
	if file := files[options.Frames]; file != nil {
		export.Frames(sim, file)
	}
	if file := files[options.FCD]; file != nil {
		export.FCD(sim, file)
	}
	if file := files[options.NS2]; file != nil {
		export.NS2(sim, file, files[activity])
	}
	return nil
}

// streamAll opens each path that is not empty. It refuses one that the run reads, or writes twice.
func (o *outputs) streamAll(paths ...string) (map[string]*output.File, error) {
	taken := map[string]string{folder.RealPath(o.run.scenario.source.Name): "the scenario"}
	for _, file := range o.run.scenario.inputs(o.run.options) {
		taken[folder.RealPath(file.Path)] = "an input of this run"
	}
	files := map[string]*output.File{}
	for _, path := range paths {
		if path == "" {
			continue
		}
		if use := taken[folder.RealPath(path)]; use != "" {
			return nil, input.Errorf(path, 0, "is %s, and would be overwritten; choose another name", use)
		}
		taken[folder.RealPath(path)] = "another output of this run"
		file, err := o.stream(path)
		if err != nil {
			return nil, err
		}
		files[path] = file
	}
	return files, nil
}

// requireNode fails the run if the named node never takes part, which only its end can show.
func requireNode(sim *emu.Sim, name string) {
	seen := name == ""
	sim.OnEnter(func(v *emu.Vehicle) { seen = seen || v.Name == name })
	sim.OnEnd(func() {
		if !seen {
			sim.Fail(input.Errorf("--pcap-node "+name, 0, "no node of that name took part in the run"))
		}
	})
}
