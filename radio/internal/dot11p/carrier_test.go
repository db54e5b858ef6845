package dot11p

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/radio/internal/kernel"
)

func TestAPowerStepInAssemblyGivesTheSameBits(t *testing.T) {
	if !kernel.Vectorised() {
		t.Skip("this build or processor has only the Go code")
	}
	random := rand.New(rand.NewPCG(1, 5))
	for count := range 200 {
		vector := powerStep{sign: float64(count%3 - 1), ccaMW: 2 * cbrMW, edge: instant(random.Uint32())}
		for _, node := range random.Perm(count) {
			lock := state(random.IntN(2)) << (lockShift + random.IntN(32-lockShift))
			vector.receivers = append(vector.receivers, receiver{
				total: cbrMW * float64(random.IntN(7)) / 2, state: lock | state(random.IntN(1<<lockShift)), cbrEdges: instant(random.Uint32()), noiseMW: 1,
			})
			vector.nodes, vector.milliwatts = append(vector.nodes, int32(node)), append(vector.milliwatts, cbrMW*random.Float32())
		}
		plain := vector
		plain.receivers = slices.Clone(vector.receivers)
		for _, s := range []*powerStep{&vector, &plain} {
			s.locked, s.unsettled = make([]int32, count), make([]int32, count)
		}
		vector.runFrom(vector.runVector())
		if plain.runFrom(0, 0, 0); !reflect.DeepEqual(vector, plain) {
			t.Fatalf("%d nodes:\n%v\n%v", count, vector, plain)
		}
	}
}
