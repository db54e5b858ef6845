package dot11p

const firstRelease = "first-release"

type table = map[string]any

// Presets returns the keys that each value of radio.preset stands for, as a scenario would give them.
func (*settings) Presets() map[string]table {
	tr37885 := func(scenario string) table {
		return table{
			"tx_power_dbm": 23.0, "noise_figure_db": 9.0, "path_loss": "tr-37.885-" + scenario,
			"buildings": "tr-37.885", "vehicles": "tr-37.885",
		}
	}
	return map[string]table{
		"tr-37.885-urban": tr37885("urban"), "tr-37.885-highway": tr37885("highway"),
		// YansWifiChannelHelper and YansWifiPhy in ns-3.37, whose reference loss is that of 5.15 GHz.
		"ns-3": {
			"frequency_ghz": 5.86, "tx_power_dbm": 16.0206, "sensitivity_dbm": -82.0,
			"path_loss": table{"model": "log-distance", "exponent": 3.0, "reference_loss_db": 46.6777},
			"buildings": "none", "vehicles": "none", "shadowing": "none", "fading": "none",
		},
		// The example of Veins 5.3.1: 20 mW, noise at -98 dBm, and a receiver that locks on to any frame over -110 dBm.
		"veins": {
			"frequency_ghz": 5.89, "tx_power_dbm": 13.0103, "noise_figure_db": 5.976, "antenna_height_m": 1.895,
			"sensitivity_dbm": -110.0, "preamble_sinr_db": -50.0, "carrier_sense_dbm": -65.0, "path_loss": "free-space",
			"buildings": "walls", "vehicles": "none", "shadowing": "none", "fading": "none",
		},
		// It also puts carrier sense 3 dB under the sensitivity.
		firstRelease: {"buildings": "corner", "vehicles": "knife-edge", "shadowing": "log-normal", "fading": "nakagami"},
	}
}
