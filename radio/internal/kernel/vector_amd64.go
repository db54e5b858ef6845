//go:build !purego

package kernel

import (
	"golang.org/x/sys/cpu"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/phy"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// The assembly sees only this package's constants, so those of others are named again here.
//
//nolint:unused // The assembly reads them.
const (
	stepShift  = phy.GammaStepShift
	tailShift  = phy.GammaTailShift
	binShift   = tally.BinShift
	sightShift = tally.SightShift
)

//nolint:unused // The assembly reads it.
type borrowed struct {
	firstBits, lastBits, one, firstStep, lastNeed, lastBin, intended int32
	leastAllowance, needsPerDB, binMetres                            float32
	tooFar, building, vehicle, fading, collision                     int32
	// packing has, for each set of lanes, their numbers in rising order.
	packing [1 << Lanes][Lanes]uint8
}

//nolint:unused // The assembly reads it.
var operands = func() borrowed {
	b := borrowed{
		firstBits: firstBits, lastBits: lastBits, one: 1, firstStep: phy.GammaFirstStep, lastNeed: int32(len(phy.Needs{}) - 1),
		lastBin: tally.MaxBins, intended: int32(tally.Intended),
		leastAllowance: phy.LeastAllowanceDB, needsPerDB: phy.NeedsPerDB, binMetres: tally.BinMetres,
		tooFar: int32(emu.LostRange), building: int32(emu.LostBuilding), vehicle: int32(emu.LostVehicle),
		fading: int32(emu.LostFading), collision: int32(emu.LostCollision),
	}
	for set := range b.packing {
		listed := b.packing[set][:0]
		for lane := range uint8(Lanes) {
			if set>>lane&1 == 1 {
				listed = append(listed, lane)
			}
		}
	}
	return b
}()

// whole returns how many of some nodes the assembly can take.
func whole(count int) int {
	if !vectorised {
		return 0
	}
	return count &^ (Lanes - 1)
}

func (m *PathLoss) runVector() (done int) {
	if done = whole(len(m.Nodes)); done > 0 {
		pathLossAVX2(m, done)
	}
	return done
}

func (s *Shadowing) runVector() (done int) {
	if done = whole(len(s.Nodes)); done > 0 {
		shadowingAVX2(s, done)
	}
	return done
}

func (f *Fading) runVector() (done int) {
	if done = whole(len(f.MeansDBm)); done > 0 {
		fadingAVX2(f, &f.Powers, done)
	}
	return done
}

func (f *Fates) runVector() (done, heard, candidates int) {
	if done = whole(len(f.Nodes)); done > 0 {
		heard, candidates = fatesAVX2(f, &f.Means, &f.Powers, &f.Arrivals, done)
	}
	return done, heard, candidates
}

func (f *Fan) passVector(screens *Screens, runs []Run) (done bool) {
	if !vectorised {
		return false
	}
	most := Lanes
	for _, run := range runs {
		most += int(run.End - run.First)
	}
	if len(f.listed) < most {
		f.listed, f.candidates = make([]int32, 2*most), make([]candidate, 2*most)
	}
	fanAVX2(f, screens, runs)
	return true
}

//go:noescape
func pathLossAVX2(m *PathLoss, count int)

//go:noescape
func shadowingAVX2(s *Shadowing, count int)

//go:noescape
func fadingAVX2(f *Fading, out *Powers, count int)

//go:noescape
func fatesAVX2(f *Fates, means *Means, powers *Powers, out *Arrivals, count int) (heard, candidates int)

//go:noescape
func fanAVX2(f *Fan, screens *Screens, runs []Run)

func (f *Fan) aimVector(e *Extent) (done bool) {
	if vectorised {
		aimAVX2(f, e)
	}
	return vectorised
}

//go:noescape
func aimAVX2(f *Fan, e *Extent)

func (h *GateCheck) runVector() (done int) {
	if done = whole(len(h.Nodes)); done > 0 {
		gateCheckAVX2(h, &h.Gates, done)
	}
	return done
}

//go:noescape
func gateCheckAVX2(h *GateCheck, gates *Gates, count int)

func runPassagesVector(passages []Passage) (done bool) {
	if vectorised && len(passages) > 0 {
		passagesAVX2(passages)
	}
	return vectorised
}

//go:noescape
func passagesAVX2(passages []Passage)

func (t *Triage) runVector() (done, kept int) {
	if done = whole(len(t.Nodes)); done > 0 {
		kept = triageAVX2(t, done)
	}
	return done, kept
}

//go:noescape
func triageAVX2(t *Triage, count int) (kept int)

func (s *Sieve) runVector() (count int, done bool) {
	if vectorised && len(s.Parents.Boxes) > 0 {
		count = sieveAVX2(s)
	}
	return count, vectorised
}

//go:noescape
func sieveAVX2(s *Sieve) (count int)

func (m *Means) obstructVector(o *Obstruction, s *Sigmas, deviations []float32) (done int) {
	if done = whole(len(deviations)); done > 0 {
		obstructAVX2(m, o, s, deviations[:done])
	}
	return done
}

//go:noescape
func obstructAVX2(m *Means, o *Obstruction, s *Sigmas, deviations []float32)

func (s *Sorting) runVector(o *Obstruction) (done, live, dead int) {
	if done = whole(len(s.Budgets)); done > 0 {
		live, dead = sortingAVX2(s, o, done)
	}
	return done, live, dead
}

//go:noescape
func sortingAVX2(s *Sorting, o *Obstruction, count int) (live, dead int)

func atMostVector(values, limits []float32, places []int32) (done, count int) {
	if done = whole(len(values)); done > 0 {
		count = atMostAVX2(values[:done], limits, places)
	}
	return done, count
}

//go:noescape
func atMostAVX2(values, limits []float32, places []int32) (count int)
