// Package recording writes what happens in a run to a file as the run goes on, and reads it back for pictures.
//
// A recording is gzip-compressed JSON, one object a line; docs/pictures.md describes each line. It holds the map,
// samples of every vehicle's pose and of what each protocol reports on it, the events, and the fates of frames.
//
// # Sampling
//
// By default a recording has about the same greatest size however long or crowded the run is. Samples are 100 ms
// apart, or further when that would come to more than about 600,000 poses or 36,000 samples. Frames are kept up
// to about a million fates, spread evenly over time, protocols and senders. An unsafe event gets a sample of its
// own, and keeps the latest frame of each vehicle that it names. So a recording is for looking at: count with
// the run's results, which see everything.
package recording

import (
	"sort"

	"github.com/vanemu/vanemu/emu"
)

// FileName is the name of the recording in a run folder.
const FileName = "recording.jsonl.gz"

// A Recording is a run as it was recorded.
type Recording struct {
	Scenario         string
	Seed             uint64
	Duration, Warmup emu.Time
	// Protocols names those that ran, in the order of their ports.
	Protocols []string
	// Placeless says that the channel took no account of where the vehicles were.
	Placeless bool
	Map       emu.Map
	// Vehicles holds the vehicle with ID n at index n-1.
	Vehicles []*Vehicle
	// Samples, of which there is at least one, Events and Frames are each in order of time.
	Samples []emu.Time
	Events  []emu.Event
	Frames  []Frame
	// CutShort says that the file stops before the end of the run.
	CutShort bool
	// Thinned says that Load left out some samples or frames of the file.
	Thinned bool
}

// A Vehicle is the history of one node.
type Vehicle struct {
	ID   emu.NodeID
	Name string
	emu.Body
	Unequipped bool
	// Track has a Fix for each sample at which something in it changed.
	Track []Fix
	// Reports has, for each port, a Report for each sample at which the status changed.
	Reports map[int][]Report
}

// A Fix is the truth about a vehicle from one sample until its next Fix.
type Fix struct {
	At emu.Time
	emu.Pose
	// Light is what its driver is shown.
	Light emu.Light
	OnAir bool
	// Gone says that the vehicle has left. The pose is the last one that it had.
	Gone bool
}

// A Report is what a protocol says of a vehicle from one sample until its next Report.
type Report struct {
	At emu.Time
	// Status is nil when no agent reports, as after a crash.
	Status *emu.Status
}

// A Frame is one transmission and what became of it.
type Frame struct {
	At emu.Time
	// To is emu.NoNode for a broadcast.
	From, To    emu.NodeID
	Port, Bytes int
	// Receptions is by rising ID. A receiver that was on the air and is not listed lost the frame to range.
	Receptions []Reception
}

// A Reception is a frame's fate at one receiver.
type Reception struct {
	To   emu.NodeID
	Fate emu.Fate
}

// Vehicle returns the vehicle with an ID, or nil.
func (r *Recording) Vehicle(id emu.NodeID) *Vehicle {
	if id == emu.NoNode || uint64(id) > uint64(len(r.Vehicles)) {
		return nil
	}
	return r.Vehicles[id-1]
}

// SampleAt returns the time of the last sample at or before t, or of the first sample if there is none.
func (r *Recording) SampleAt(t emu.Time) emu.Time {
	return r.Samples[max(0, sort.Search(len(r.Samples), func(i int) bool { return r.Samples[i] > t })-1)]
}

// FixAt returns the Fix that holds at t, and whether the vehicle is present then.
func (v *Vehicle) FixAt(t emu.Time) (Fix, bool) {
	i := sort.Search(len(v.Track), func(i int) bool { return v.Track[i].At > t })
	if i == 0 {
		return Fix{}, false
	}
	return v.Track[i-1], !v.Track[i-1].Gone
}

// StatusAt returns what the protocol on a port says of the vehicle at t, or nil.
func (v *Vehicle) StatusAt(port int, t emu.Time) *emu.Status {
	reports := v.Reports[port]
	i := sort.Search(len(reports), func(i int) bool { return reports[i].At > t })
	if i == 0 {
		return nil
	}
	return reports[i-1].Status
}
