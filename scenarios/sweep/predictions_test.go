package sweep

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/scenarios"
)

func TestAPredictionIsNotShownAsWhatHappened(t *testing.T) {
	const note = "predicted from the measured matrix"
	sweep := func(name string, measures ...string) *Report {
		scenario, err := scenarios.Load(name, "duration=5s", "sweep.method=exact", "sweep.measures=[]")
		if err != nil {
			t.Fatal(err)
		}
		report, err := Run(t.Context(), scenario, Options{Out: t.TempDir(), Vary: []string{"protocols.agreement.rounds=2"}, Seeds: 1, Measures: measures})
		if err != nil {
			t.Fatal(err)
		}
		return report
	}
	if first := filepath.Base(sweep("asymmetric-corner").Files[2]); first != packetUnsafe+".png" {
		t.Errorf("the first chart is %s, not the packet level", first)
	}
	if means := sweep("asymmetric-corner", "protocols.agreement.unsafe").means; !strings.Contains(means, note) {
		t.Errorf("a prediction is not marked:\n%s", means)
	}
	if means := sweep("study-villani", "protocols.agreement.unsafe").means; strings.Contains(means, note) {
		t.Errorf("an exact result on an abstract channel is marked as a prediction:\n%s", means)
	}
}
