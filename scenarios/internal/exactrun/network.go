package exactrun

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/protocols/exact"
)

// maxNodes bounds the loss matrix. Most analyses stop far earlier.
const maxNodes = 1000

// network stops the run once its first vehicles have entered, and returns the links between them.
func (j Job) network(ctx context.Context, subjects []subject) (exact.Network, error) {
	channel, memoryless := j.Sim.Channel().(emu.MemorylessChannel)
	if !memoryless {
		return exact.Network{}, keys.Errorf("radio.model", "exact needs losses that are independent from frame to frame, "+
			"and those of %s are not; use `vanemu run`, or --set radio.model=independent", j.Radio.Model)
	}
	j.Sim.At(0, emu.PhaseFault, func() { j.Sim.Fail(errEnough) })
	if err := j.Sim.RunUntil(ctx, 0); !errors.Is(err, errEnough) {
		return exact.Network{}, err
	}
	nodes, err := j.nodes(subjects)
	if err != nil {
		return exact.Network{}, err
	}
	ranged, delay := j.Radio.Chosen().(abstractChannel).Limits()
	changing, err := j.changes(ctx)
	if err == nil && changing && ranged {
		err = keys.Errorf("radio.range_m", "exact needs fixed links, but with a range they change as vehicles move, "+
			"enter and leave; use `vanemu run`")
	}
	network := exact.Network{AllOrNone: channel.AllOrNone(), Delay: delay, Changing: changing}
	for _, from := range nodes {
		losses := make([]float64, len(nodes))
		for i, to := range nodes {
			if to != from {
				losses[i] = channel.LinkLoss(from, to)
			}
		}
		network.Names, network.Loss = append(network.Names, from.Name), append(network.Loss, losses)
	}
	return network, err
}

// nodes returns the vehicles that run the subjects.
func (j Job) nodes(subjects []subject) (nodes []*emu.Vehicle, err error) {
	for _, v := range j.Sim.Vehicles() {
		if v.Unequipped {
			continue
		}
		carries := j.RunsOn(subjects[0].name, v)
		for _, other := range subjects[1:] {
			if j.RunsOn(other.name, v) != carries {
				return nil, keys.Errorf(other.table(), "runs on other nodes than %s does; give exact one protocol at a time", subjects[0].name)
			}
		}
		if carries && v.Running() {
			nodes = append(nodes, v)
		}
	}
	if len(nodes) > maxNodes {
		return nil, keys.Errorf("mobility", "%d nodes are past the reach of exact; use `vanemu run`", len(nodes))
	}
	return nodes, nil
}

// changes plays the traffic alone, until a vehicle moves, enters or leaves.
func (j Job) changes(ctx context.Context) (bool, error) {
	if j.Replay == nil {
		return false, nil
	}
	sim, err := j.Replay()
	if err != nil {
		return false, err
	}
	sim.At(0, emu.PhaseFault, func() {
		stop := func(*emu.Vehicle) { sim.Fail(errEnough) }
		sim.OnEnter(stop)
		sim.OnLeave(stop)
		var first []emu.Pose
		for _, v := range sim.Vehicles() {
			first = append(first, v.Pose)
			sim.Crash(v)
		}
		sim.Every(sim.Step, emu.PhaseObserve, func() {
			if !slices.EqualFunc(sim.Vehicles(), first, func(v *emu.Vehicle, pose emu.Pose) bool { return v.Position == pose.Position }) {
				stop(nil)
			}
		})
	})
	if err := sim.Run(ctx); !errors.Is(err, errEnough) {
		return false, err
	}
	return true, nil
}

func (j Job) describe(network exact.Network) emu.Section {
	line := fmt.Sprintf("%s on the %s channel", words.Count(len(network.Names), "node"), j.Radio.Model)
	if network.Changing {
		line += ": those present at time 0, held still"
	}
	return emu.Section{Name: "network", Findings: emu.Findings{Values: map[string]int{"nodes": len(network.Names)}, Lines: []string{line}}}
}
