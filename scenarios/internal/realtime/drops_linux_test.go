package realtime

import (
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func TestEveryDatagramOfABurstIsSentOrCountedAsDropped(t *testing.T) {
	const burst = 200
	sender, _ := listen(t)
	clock, burstOver := &fakeClock{}, make(chan struct{})
	// The reader asks for the time after its first datagram, and so stands still during the burst.
	pacer := &Pacer{now: func() time.Time { <-burstOver; return clock.now() }, sleep: clock.sleep}
	g := (&UDP{[]bridgeSettings{{"a", new(0), nil}}}).Open(pacer).(*gateway)
	sim, warnings := start(t, 5*time.Millisecond, g, pacer)
	sim.SetChannel(line{sim})
	sim.Enter(&emu.Vehicle{Name: "a"})
	socket := g.byNode["a"].socket
	err := socket.SetReadBuffer(8000)
	for i := 0; i < burst && err == nil; i++ {
		_, err = sender.WriteTo(make([]byte, 1000), socket.LocalAddr())
	}
	close(burstOver)
	if err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(10 * time.Second); int64(len(g.arrivals))+kernelDrops(socket) < burst && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	got := g.findings().Values.(map[string]int64)
	if got["sent"]+got["dropped"] != burst || !strings.Contains(warnings.String(), "receive buffer") {
		t.Errorf("of %d: %v, with the warnings %q", burst, got, warnings)
	}
}
