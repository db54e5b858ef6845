//go:build !purego

package dot11p

import "github.com/vanemu/vanemu/radio/internal/kernel"

// A vector holds four totals.
const carrierLanes = 4

//nolint:unused // The assembly reads them.
var (
	cbrLevel float64 = cbrMW
	// laneLists has, for each set of lanes, their numbers in rising order.
	laneLists = [1 << carrierLanes][carrierLanes]int32{
		{}, {0}, {1}, {0, 1}, {2}, {0, 2}, {1, 2}, {0, 1, 2}, {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3},
	}
)

func (s *powerStep) runVector() (done, locked, unsettled int) {
	if kernel.Vectorised() && len(s.nodes) >= carrierLanes {
		done = len(s.nodes) &^ (carrierLanes - 1)
		locked, unsettled = powerStepAVX2(s, done)
	}
	return done, locked, unsettled
}

//go:noescape
func powerStepAVX2(s *powerStep, count int) (locked, unsettled int)
