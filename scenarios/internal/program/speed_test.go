package program_test

import (
	"os"
	"testing"

	"github.com/vanemu/vanemu/internal/needs"
	"github.com/vanemu/vanemu/internal/python"
	"github.com/vanemu/vanemu/scenarios"
)

const counter = `import vanemu

class Counter(vanemu.Agent):
    def on_start(self):
        self.events = 0
        self.node.every(0.1, self.send)

    def send(self):
        self.events += 1
        self.node.broadcast(bytes(100))

    def on_receive(self, sender, payload):
        self.events += 1

    def on_stop(self):
        self.node.measure("events", self.events)

vanemu.run(Counter)
`

// Every node sends ten frames a second through the helper. The more nodes hear a frame, the more events share a line.
func BenchmarkPython(b *testing.B) {
	needs.Programs(b, "python3")
	b.Chdir(b.TempDir())
	for name, text := range map[string]string{"vanemu.py": python.Helper, "counter.py": counter} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			b.Fatal(err)
		}
	}
	for _, size := range [][2]string{{"2", "1000s"}, {"10", "200s"}, {"50", "20s"}} {
		b.Run(size[0]+"-nodes", func(b *testing.B) {
			scenario, err := scenarios.Parse("b", "mobility.spacing_m = 5\nradio.vehicles = 'none'\n[protocols.program]", "mobility.count="+size[0], "duration="+size[1])
			if err != nil {
				b.Fatal(err)
			}
			events := 0.0
			for b.Loop() {
				result, err := scenario.Run(b.Context(), scenarios.Options{Program: "python3 counter.py"})
				if err != nil {
					b.Fatal(err)
				}
				nodes, _ := result.Number("protocols.program.events.count")
				each, _ := result.Number("protocols.program.events.mean")
				events += nodes * each
			}
			b.ReportMetric(events/b.Elapsed().Seconds(), "events/s")
		})
	}
}
