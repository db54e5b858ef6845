package lazy

import (
	"fmt"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
	"github.com/vanemu/vanemu/protocols/internal/transcript"
)

func TestTranscripts(t *testing.T) {
	for name, s := range map[string]*settings{"lone-join": withMembers(3), "crash": withMembers(4), "merge": merging(3)} {
		bed, seen := testbed.New(t, 1, time.Hour, s), map[string]bool{}
		ask := func(why cause) func(...int) {
			return func(ids ...int) {
				agentOn(bed.Sim, bed.Vehicle(emu.NodeID(ids[0]))).handle(event{cause: why, peer: newPeer(emu.NodeID(ids[1]), 0)})
			}
		}
		// Acknowledgements and resends are left out.
		describe := func(payload []byte) string {
			p, _ := decode(payload)
			key := fmt.Sprint(bed.Sent[len(bed.Sent)-1].From.ID, p.fromLife, p.sequence)
			if p.kind == linkAck || p.kind < linkAck && seen[key] {
				return ""
			}
			text := p.kind.String()
			seen[key] = true
			for _, named := range p.peers {
				text += fmt.Sprint(" ", named.id())
			}
			return text
		}
		transcript.Player{Describe: describe, Commands: map[string]func(...int){"join": ask(askToJoin), "task": ask(askForTask)}}.Check(t, bed, name)
	}
}
