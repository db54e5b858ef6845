package realtime

import (
	"bytes"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// fakeClock is a wall clock that moves only when somebody sleeps.
type fakeClock struct{ ns atomic.Int64 }

func (c *fakeClock) now() time.Time        { return time.Unix(1, c.ns.Load()) }
func (c *fakeClock) sleep(d time.Duration) { c.ns.Add(int64(max(d, 0))) }

func start(t *testing.T, duration emu.Time, models ...emu.Model) (sim *emu.Sim, warnings *strings.Builder) {
	sim, warnings = emu.NewSim(1, duration), &strings.Builder{}
	sim.Warn = func(message string) { warnings.WriteString(message + "\n") }
	t.Cleanup(func() { _ = sim.Close() })
	for _, model := range models {
		if err := model.Start(sim); err != nil {
			t.Fatal(err)
		}
	}
	return sim, warnings
}

func TestNoEventComesEarlyAndAStallIsReported(t *testing.T) {
	clock := &fakeClock{}
	pacer := &Pacer{now: clock.now, sleep: clock.sleep}
	sim, warnings := start(t, time.Second, pacer)
	sim.Every(700*time.Microsecond, emu.PhaseAgent, func() {
		if wall := time.Duration(clock.ns.Load()); wall < sim.Now() {
			t.Fatalf("the event of %v ran at %v", sim.Now(), wall)
		}
	})
	sim.At(100*time.Millisecond, emu.PhaseAgent, func() { clock.sleep(201 * time.Millisecond) })
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	// The lag falls from 200 ms by 1 ms a tick: 200·201/2 ms over 1,001 ticks, of which 190 are over 10 ms.
	want := "behind the wall clock by 20.1 ms on average and 200.0 ms at most; by over 10ms for 19.0% of the run"
	if got := sim.Sections()[0].Lines[0]; got != want || clock.ns.Load() != 1e9 || !strings.Contains(warnings.String(), "200ms behind") {
		t.Errorf("after %d ns: %q, with the warnings %q", clock.ns.Load(), got, warnings)
	}
}

// line is a channel on which a frame reaches the nodes whose IDs are next to the sender's.
type line struct{ sim *emu.Sim }

func (line) SetOnAir(*emu.Vehicle, bool) {}

func (l line) Send(frame emu.Frame) {
	for _, id := range []emu.NodeID{frame.From.ID - 1, frame.From.ID + 1} {
		if to := l.sim.Vehicle(id); to != nil {
			l.sim.At(l.sim.Now()+time.Millisecond, emu.PhaseRadio, func() { l.sim.Deliver(&frame, to) })
		}
	}
}

func listen(t *testing.T) (*net.UDPConn, *int) {
	socket, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(loopback(0)))
	if err != nil {
		t.Skip("needs UDP on the loopback interface: ", err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	return socket, &socket.LocalAddr().(*net.UDPAddr).Port
}

func TestADatagramGoesThroughTheChannel(t *testing.T) {
	near, nearPort := listen(t)
	_, farPort := listen(t)
	clock := &fakeClock{}
	pacer := &Pacer{now: clock.now, sleep: clock.sleep}
	// Port 0 is any that is free.
	g := (&UDP{[]bridgeSettings{{"a", new(0), nil}, {"b", nil, nearPort}, {"c", nil, farPort}, {"absent", new(0), nil}}}).Open(pacer).(*gateway)
	sim, warnings := start(t, 50*time.Millisecond, g, pacer)
	sim.SetChannel(line{sim})
	for _, name := range []string{"a", "b", "c"} {
		sim.Enter(&emu.Vehicle{Name: name})
	}
	for _, d := range []struct {
		node    string
		payload []byte
	}{{"a", make([]byte, emu.MaxPayload+1)}, {"a", []byte("hello")}, {"absent", []byte("lost")}} {
		if _, err := near.WriteTo(d.payload, g.byNode[d.node].socket.LocalAddr()); err != nil {
			t.Fatal(err)
		}
	}
	for deadline := time.Now().Add(time.Minute); len(g.arrivals) < 3 && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	buffer := make([]byte, 100)
	_ = near.SetReadDeadline(time.Now().Add(time.Minute))
	if n, err := near.Read(buffer); err != nil || !bytes.Equal(buffer[:n], []byte("hello")) {
		t.Errorf("the neighbour got %q, %v", buffer[:n], err)
	}
	if got, want := sim.Sections()[0].Lines[0], "1 datagram broadcast, 1 delivered to ports, 2 dropped"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, want := range []string{"of over 2296 bytes", "not in the run at the time", `no node named "absent"`} {
		if !strings.Contains(warnings.String(), want) {
			t.Errorf("no warning has %q: %s", want, warnings)
		}
	}
}

func TestAPortInUseIsNamed(t *testing.T) {
	_, port := listen(t)
	sim, _ := start(t, time.Second)
	err := (&UDP{[]bridgeSettings{{"a", port, nil}}}).Open(NewPacer()).Start(sim)
	if err == nil || !strings.HasPrefix(err.Error(), "bridges.0.listen: cannot be opened") {
		t.Errorf("got %v", err)
	}
}
