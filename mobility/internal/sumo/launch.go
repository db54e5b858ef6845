package sumo

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/internal/sumofile"
	"github.com/vanemu/vanemu/mobility/internal/sumo/server"
)

// sumoDefaultSeed is what SUMO uses when nothing sets its seed.
const sumoDefaultSeed = 23423

// launch starts SUMO on the configuration, changed as the control requires.
func (c *coupling) launch() (err error) {
	program := "sumo"
	if c.GUI {
		program = "sumo-gui"
	}
	if _, err := server.Find(program); err != nil {
		return err
	}
	if c.workspace, err = newWorkspace(c.config.File); err != nil {
		return err
	}
	config, err := c.workspace.onDisk(c.config)
	if err != nil {
		return err
	}
	changes, err := c.prepareControl(config)
	if err != nil {
		return err
	}
	c.server, err = server.Start(c.sim.Context(), server.Options{
		Program: program, Arguments: append(c.arguments(config), changes...), Config: c.config.File.Path, Timeout: c.timeout(),
	})
	return err
}

// arguments are the options that every run sets. Only the seed, the scale and the collision action can alter the traffic.
func (c *coupling) arguments(config *sumofile.Config) []string {
	arguments := []string{
		"--configuration-file", config.File.Path, "--no-step-log", "--num-clients", "1",
		"--seed", strconv.FormatUint(sumoSeed(config, c.sim.Seed), 10), "--random", "false",
		"--output-prefix", c.workspace.outputPrefix(config), "--human-readable-time", "false",
		"--tripinfo-output", c.workspace.path(c.tripsFile()), "--tripinfo-output.write-unfinished", "--tripinfo-output.write-undeparted",
		// A deterministic device draws no random number, and so leaves the other devices to the same vehicles.
		"--device.emissions.probability", "1", "--device.emissions.deterministic",
		"--device.tripinfo.probability", "1", "--device.tripinfo.deterministic",
	}
	// With any other action, looking for collisions in junctions would take vehicles off the road.
	switch config.Option("collision.action") {
	case "":
		arguments = append(arguments, "--collision.action", "warn", "--collision.check-junctions")
	case "warn":
		arguments = append(arguments, "--collision.check-junctions")
	}
	if c.DemandScale != 1 {
		scale, err := strconv.ParseFloat(config.Option("scale"), 64)
		if err != nil {
			scale = 1
		}
		arguments = append(arguments, "--scale", strconv.FormatFloat(scale*c.DemandScale, 'g', -1, 64))
	}
	if c.GUI {
		arguments = append(arguments, "--start", "--quit-on-end")
	}
	return arguments
}

// tripsFile names SUMO's record of the trips: as the configuration does, if that asks for it in XML.
func (c *coupling) tripsFile() string {
	if own := filepath.Base(c.config.Option("tripinfo-output")); strings.HasSuffix(strings.TrimSuffix(own, ".gz"), ".xml") {
		return own
	}
	return "tripinfo.xml"
}

// sumoSeed is the configuration's own seed for the run's seed 1, and counts on from there.
func sumoSeed(config *sumofile.Config, seed uint64) uint64 {
	own, err := strconv.ParseInt(config.Option("seed"), 10, 32)
	if err != nil {
		own = sumoDefaultSeed
	}
	return (uint64(own) + seed - 1) & math.MaxInt32
}
