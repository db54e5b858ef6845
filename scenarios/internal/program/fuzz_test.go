package program

import (
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// FuzzAnswer checks that no line from a program makes the run panic.
func FuzzAnswer(f *testing.F) {
	for _, seed := range []string{
		`{"actions":[{"type":"timer","node":"a","after_ns":1e300,"tag":{}},{"type":"cancel","node":"a","tag":{}}]}`,
		`{"actions":[{"type":"rounds","node":"a","every_ns":1e5},{"type":"timer","node":"a","every_ns":1e30}]}`,
		`{"actions":[{"type":"unicast","node":"a","to":"b","payload":"aWNl"},{"type":"measure","name":"x","value":null}]}`,
		`{"actions":[{"type":"status","node":"a","leader":null,"view":["b"],"light":"red"},{"type":"event","node":"b","kind":"k"}]}`,
		`{"actions":[{"type":"advise","node":"a","speed_mps":1,"lane_change":-1},{"type":"radio","node":"a","priority":"voice"}]}`,
		`{"ask":{"type":"look","node":"a","range_m":1e308}}`,
		`{"ask":{"type":"status","node":"a","protocol":"program"}}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		sim := emu.NewSim(1, time.Second)
		s := newSession(&Launch{name: Name}, sim)
		sim.Enter(&emu.Vehicle{Name: "a"})
		sim.Enter(&emu.Vehicle{Name: "b"})
		var a answer
		if decodeStrictly(line, &a) != nil || s.doAll(a.Actions) != nil || a.Ask == nil {
			return
		}
		if reply, err := s.reply(a.Ask); err == nil && decodeStrictly(reply, &struct{ Reply any }{}) != nil {
			t.Errorf("the reply is %q", reply)
		}
	})
}
