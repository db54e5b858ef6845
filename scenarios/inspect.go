package scenarios

import (
	"context"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/traces"
)

// Inspect reads the scenario's trace and map, and says what they hold. Given a time of the trace's own clock,
// it also says where the vehicles are.
func (s *Scenario) Inspect(at *emu.Time) (*traces.Report, error) {
	return s.InspectContext(context.Background(), at)
}

// InspectContext is Inspect, and stops reading when ctx ends.
func (s *Scenario) InspectContext(ctx context.Context, at *emu.Time) (*traces.Report, error) {
	doc, err := s.decode(nil)
	if err != nil {
		return nil, err
	}
	if err := (&run{doc: doc}).supplyMap(); err != nil {
		return nil, s.source.Locate(err)
	}
	if world, ok := doc.Map.(interface{ InspectUnder(context.Context) }); ok {
		world.InspectUnder(ctx)
	}
	report, err := traces.Inspect(doc.Map, doc.Mobility.Chosen(), at)
	return report, s.source.Locate(schema.Under("mobility", err))
}
