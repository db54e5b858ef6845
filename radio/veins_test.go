package radio_test

import (
	"fmt"
	"os"
	"testing"
)

// The shares delivered in each 50 m are from runs of Veins by Sepulcre et al., "Analytical Models of the Performance of
// IEEE 802.11p Vehicle to Vehicle Communications", as Simpson's rule gives them from their points every 25 m.
func TestAgainstVeins(t *testing.T) {
	text, err := os.ReadFile("testdata/veins.toml")
	if err != nil {
		t.Fatal(err)
	}
	for setting, want := range map[string][]float64{
		"radio.tx_power_dbm=15":       {0.986, 0.967, 0.879, 0.485, 0.102, 0.009, 0.000, 0.000, 0.000, 0.000},
		"radio.tx_power_dbm=23":       {0.981, 0.970, 0.946, 0.897, 0.758, 0.460, 0.181, 0.048, 0.009, 0.001},
		"mobility.density_per_km=120": {0.969, 0.952, 0.910, 0.828, 0.664, 0.389, 0.148, 0.038, 0.007, 0.001},
	} {
		r := measure(t, string(text), setting)
		for i, share := range want {
			near(t, fmt.Sprintf("%s, from %d m", setting, 50*i), float64(r.ByDistance[i].Delivered)/float64(r.ByDistance[i].Offered), share, 0.035)
		}
	}
}
