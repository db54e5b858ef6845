package agreement

import (
	"fmt"
	"testing"
	"time"

	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
	"github.com/vanemu/vanemu/protocols/internal/transcript"
)

func TestTranscripts(t *testing.T) {
	player := transcript.Player{Describe: func(payload []byte) string {
		var m election.Message
		m.Parse(payload[headerBytes:])
		return fmt.Sprintf("round %d, best %d, view %v", m.Round, m.Best.ID, m.View)
	}}
	for name, change := range map[string]func(*settings){
		"thesis-figure-6-6": func(s *settings) { s.Oracle = oracle{values: []int{1, 3, 3}} },
		"pseudo-code":       func(s *settings) { s.Correction = 0.5 },
		"prose":             func(s *settings) { s.Correction, s.Variant = 0.5, "prose" },
	} {
		s := New().(*settings)
		s.Criterion = "pessimistic"
		change(s)
		player.Check(t, testbed.New(t, 1, time.Second, s), name)
	}
}
