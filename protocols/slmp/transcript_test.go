package slmp

import (
	"fmt"
	"testing"
	"time"

	"github.com/vanemu/vanemu/protocols/internal/testbed"
	"github.com/vanemu/vanemu/protocols/internal/transcript"
)

func TestTranscripts(t *testing.T) {
	player := transcript.Player{Describe: func(payload []byte) string {
		var m message
		if m.decode(payload); m.state == leading {
			return fmt.Sprint("leading ", m.followers)
		}
		return fmt.Sprintf("%v %d, age %d", m.state, m.leader, m.age)
	}}
	for _, name := range []string{"follower-states", "leader-crashes"} {
		player.Check(t, testbed.New(t, 1, time.Minute, withTimeout(2)), name)
	}
}
