// Package link is the first stage of a radio: it works out a frame's power at each node, from the antennas, path loss,
// obstacles, shadowing and fading. It knows nothing of what a receiver makes of that power.
//
// Poses hold for a whole step, so the mean powers from one sender form a row that lasts until something moves.
// Spare cores work out rows ahead of the frames that need them. A row is the same whoever works it out.
package link

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/propagation"
)

const speedOfLight = 299_792_458

// Thresholds are the least powers, in dBm, that matter to any receiver.
type Thresholds struct {
	// Floor is the least that interferes, and Lock the least that can be received.
	Floor, Lock float64
}

// A Coverage says which nodes the statistics need to be told about.
type Coverage interface {
	// Horizon returns the distance within which every link is counted, for a sender whose frames reach so far.
	Horizon(reach float64) float64
	// Radius returns the distance within which every node must be listed.
	Radius(horizon float64) float64
}

// A Budget is the links of one run.
type Budget struct {
	settings   *Settings
	model      propagation.Model
	wavelength float64
	sim        *emu.Sim
	roster     *roster.Roster
	coverage   Coverage
	// A link whose mean power is under weakest dBm is dead.
	weakest, lock float64

	scene  *scene
	fading *fading
	// radios is indexed by node.
	radios []Radio
	// directional says that some node has had an antenna pattern.
	directional bool
	tables
	reaches
	snapshot
	rows
}

// New returns the budget of a roster's links.
func New(s *Settings, sim *emu.Sim, nodes *roster.Roster, least Thresholds, coverage Coverage) *Budget {
	s.warnOfUnmatched(sim)
	s.Warn(sim)
	b := &Budget{
		settings: s, model: s.PathLoss.Chosen().(propagation.Model), wavelength: speedOfLight / (s.Frequency * 1e9),
		sim: sim, roster: nodes, coverage: coverage, lock: least.Lock,
	}
	b.scene, b.fading = newScene(s, sim, sim.Stream("radio.shadowing", ""), b.wavelength), newFading(s.Fading, b.wavelength)
	// Fading lifts a dead link to a reception less than one time in a million and, in the open, over the floor less
	// than one time in twenty.
	b.weakest = min(least.Floor, least.Floor-b.fading.exceeded(0.05, len(b.fading.ends)+1), least.Lock-b.fading.exceeded(1e-6, len(b.fading.pass.Gains)))
	b.fading.pass.WeakestDBm = float32(b.weakest)
	sim.OnEnd(b.stopHelpers)
	return b
}

// Join takes note of a node that has come on the air, and returns its radio.
func (b *Budget) Join(node roster.Node) Radio {
	v := b.roster.Vehicles[node]
	radio := b.settings.Radio(v)
	class := b.classOf(radio.Height)
	roster.Put(&b.radios, node, radio)
	roster.Put(&b.classes, node, class)
	roster.Put(&b.starts, node, int32(max(class, 0)*kernel.Knots))
	roster.Put(&b.senders, node, sender{powerDBm: radio.PowerDBm, sentIn: b.epoch})
	b.directional = b.directional || radio.Pattern != nil
	b.admit(radio)
	b.fading.join(node, b.sim, v)
	b.joined = append(b.joined, node)
	return radio
}

// Interrupt must come before a node joins or leaves the roster.
func (b *Budget) Interrupt() {
	b.stopHelpers()
	b.interrupted = true
}

// A Signal is one frame at the nodes around its sender.
type Signal struct {
	// Nodes and Milliwatts are the caller's own, and are reused. The other arrays last until the next frame.
	kernel.Means
	kernel.Powers
	// Horizon is the distance within which Nodes has every node, with its true sight.
	Horizon float64
}

// Propagate sets the signal of a frame that begins now. The random key selects fading that is drawn for each frame.
func (b *Budget) Propagate(from roster.Node, powerDBm float64, key uint32, s *Signal) {
	b.refresh()
	job := b.jobFor(from, powerDBm)
	s.Horizon = job.horizon
	if b.scene.empty() {
		b.own.overOpenGround(b, &job, s.Nodes)
		s.Means = b.own.open
	} else {
		nodes := s.Nodes
		s.Means = *b.rowFor(&job)
		s.Nodes = append(nodes[:0], s.Nodes...)
	}
	b.fading.draw(from, b.sim.Now(), key, s)
}

// loss asks the model, and keeps the answer of a user's own within what the arithmetic can hold.
func (b *Budget) loss(link propagation.Link) float32 {
	const mostGain, mostLoss = -100, 1000
	loss := b.model.Loss(link)
	if !(loss >= mostGain) {
		b.sim.Fail(fmt.Errorf("the path-loss model %s gave a loss of %g dB at %g m", b.settings.PathLoss.Model, loss, link.Ground))
		return mostLoss
	}
	return float32(min(loss, mostLoss))
}
