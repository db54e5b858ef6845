package scenarios

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/traces"
)

// Inspect reads the scenario's trace and map, and says what they hold. Given a time of the trace's own clock,
// it also says where the vehicles are.
func (s *Scenario) Inspect(at *emu.Time) (*traces.Report, error) { return s.InspectWith(at, nil) }

// InspectWith is Inspect with a listener to the reading, which is as Options.Loading and may be nil.
func (s *Scenario) InspectWith(at *emu.Time, loading func(file string, done, total int64) error) (*traces.Report, error) {
	doc, err := s.decode(nil)
	if err != nil {
		return nil, err
	}
	if err := (&run{doc: doc}).supplyMap(); err != nil {
		return nil, s.source.Locate(err)
	}
	if world, listens := doc.Map.(interface {
		ReportTo(func(string, int64, int64) error)
	}); listens {
		world.ReportTo(loading)
	}
	report, err := traces.Inspect(doc.Map, doc.Mobility.Chosen(), at)
	return report, s.source.Locate(schema.Under("mobility", err))
}
