package outcome

import (
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
)

// The cases are the thesis's equations 6.1 to 6.5.
func TestJudgeLeaders(t *testing.T) {
	for leaders, want := range map[[3]emu.NodeID]Outcome{
		{9, 9, 9}: Agree, {0, 0, 0}: Abort, {9, 0, 9}: Safe, {7, 7, 9}: Unsafe, {5, 0, 9}: Unsafe,
		{7, 0, 9}: Safe,   // 7 was chosen, but aborted
		{7, 9, 9}: Unsafe, // 7 follows another, but did not abort
		{9, 9, 0}: Safe,
	} {
		var decisions []election.Decision
		for _, leader := range leaders {
			decisions = append(decisions, election.Decision{Leader: leader})
		}
		if got := Leader.Judge([]emu.NodeID{5, 7, 9}, decisions); got != want {
			t.Errorf("nodes 5, 7 and 9 choose %v: %v, want %v", leaders, got, want)
		}
	}
}

func TestGroupsDifferEvenUnderOneLeader(t *testing.T) {
	decisions := []election.Decision{{Leader: 2, View: []emu.NodeID{1, 2}}, {Leader: 2, View: []emu.NodeID{2}}}
	if got := Group.Judge([]emu.NodeID{1, 2}, decisions); got != Unsafe {
		t.Errorf("got %v", got)
	}
}
