package lazy

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func merging(members int) *settings {
	s := withMembers(members)
	s.Merge.Probe = 2 * second
	return s
}

// Whatever the parts, and whichever of them has noticed the split, one group of all the running nodes remains.
func TestPartsMergeAfterASplitHeals(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		nodes := 2 + random.IntN(7)
		s := merging(nodes)
		s.TaskRate = []float64{0.02, 0.3, 1}[random.IntN(3)]
		sc, side, loss := newScene(t, seed, s, nodes, (*machine).step), make([]int, nodes+1), 0.2*random.Float64()
		for id := range side {
			side[id] = random.IntN(3)
		}
		heals := emu.Time(5+random.IntN(60)) * second
		sc.Block(func(frame *emu.Frame, to *emu.Vehicle) bool {
			return sc.Now() < heals && side[frame.From.ID] != side[to.ID] || random.Float64() < loss
		})
		sc.Until(heals)
		crashes := random.IntN(3) == 0 && nodes > 2
		if crashes {
			sc.Crash(sc.nodes[nodes-1])
		}
		if r := sc.after(3 * time.Minute); r.OneGroupSince == nil || r.Outside > 0 || r.Groups != 1 {
			t.Errorf("seed %d, sides %v: %+v", seed, side[1:], r)
		}
		if !crashes && sc.agent(nodes).self.life() != 0 {
			t.Errorf("seed %d: the highest member moved", seed)
		}
	}
}

func TestOnlyTheLowerPartMoves(t *testing.T) {
	for s, moves := range map[*settings]int{merging(5): 2, withMembers(5): 0} {
		s.TaskRate = 1
		sc := newScene(t, 1, s, 5, (*machine).step)
		sc.Block(func(frame *emu.Frame, to *emu.Vehicle) bool {
			return sc.Now() < time.Minute && frame.From.ID <= 2 != (to.ID <= 2)
		})
		if r := sc.after(time.Minute - 1); r.Groups != 2 || r.OneGroupSince != nil {
			t.Errorf("during the split: %+v", r)
		}
		r := sc.after(time.Minute)
		if r.Moves != moves || (r.Groups == 1) != (moves > 0) {
			t.Errorf("want %d moves: %+v", moves, r)
		}
		// Each part probes every 2 s, and a join takes milliseconds.
		if moves > 0 && (*r.OneGroupSince < 60 || *r.OneGroupSince > 62.5) {
			t.Errorf("one group since %v s", *r.OneGroupSince)
		}
	}
}

// Nodes 2 and 3 send no task, so only node 1's probes can tell them that their highest member is gone.
func TestAHighestMemberThatHasCrashedDoesNotHoldUpTheMerge(t *testing.T) {
	sc := newScene(t, 1, merging(4), 4, (*machine).step)
	sc.Block(func(*emu.Frame, *emu.Vehicle) bool { return sc.Now() < 20*second })
	sc.ask(1, askForTask, 2)
	sc.Crash(sc.nodes[3])
	sc.after(time.Minute)
	sc.wantGroup(1, 2, 3)
}

func TestProbesForACrashedNodeComeToAnEnd(t *testing.T) {
	s := merging(4)
	s.Merge.ProbeFor = time.Minute
	sc := newScene(t, 1, s, 4, (*machine).step)
	sc.Crash(sc.nodes[3])
	sc.ask(1, askForTask, 4)
	if r := sc.after(10 * time.Minute); r.Probes != 30 || r.Moves != 0 || r.Violations != 0 {
		t.Errorf("%+v", r)
	}
}
