package lgms

import (
	"fmt"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/transcript"
)

func TestTranscript(t *testing.T) {
	r := newRig(t, 1, defaults(), nil)
	transcript.Player{
		Describe: func(payload []byte) string {
			h, _ := decodeHeartbeat(payload)
			return fmt.Sprint("heartbeat, group ", h.group)
		},
		Commands: map[string]func(...int){"leave": func(ids ...int) { r.service(r.Vehicle(emu.NodeID(ids[0]))).Leave() }},
	}.Check(t, r.Bed, "one-way-link")
}
