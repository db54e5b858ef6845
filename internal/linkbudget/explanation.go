// Package linkbudget holds the budget of one radio link as plain data, which the radio fills in and pictures draw.
package linkbudget

import "github.com/vanemu/vanemu/emu/geom"

// An Explanation is a link's mean budget in both directions. It encodes as the result of `vanemu explain`.
type Explanation struct {
	Direction
	Shadowing float64   `json:"shadowing_db"`
	Reverse   Direction `json:"reverse"`
}

// A Direction is the budget from one end to the other. Powers are dBm, losses dB and lengths metres.
type Direction struct {
	From     string  `json:"from"`
	To       string  `json:"to"`
	Distance float64 `json:"distance_m"`
	TxHeight float64 `json:"tx_height_m"`
	RxHeight float64 `json:"rx_height_m"`
	TxPower  float64 `json:"tx_power_dbm"`
	TxGain   float64 `json:"tx_antenna_dbi"`
	RxGain   float64 `json:"rx_antenna_dbi"`
	Loss     struct {
		PathLoss  float64 `json:"path_loss"`
		Buildings float64 `json:"buildings"`
		Vehicles  float64 `json:"vehicles"`
	} `json:"loss_db"`
	RxPower float64 `json:"rx_power_dbm"`
	// Sensitivity is the least power at which this receiver gets half of all 300-byte messages.
	Sensitivity  float64 `json:"sensitivity_dbm"`
	CarrierSense float64 `json:"carrier_sense_dbm"`
	Margin       float64 `json:"margin_db"`
	// Sight is "los", "nlos_vehicle" or "nlos_building".
	Sight string `json:"sight"`
	// Path names the better path: "direct" or "corner".
	Path   string      `json:"path"`
	Direct DirectPath  `json:"direct"`
	Corner *CornerPath `json:"corner"`
}

// A DirectPath is the straight line between the antennas.
type DirectPath struct {
	Loss     float64   `json:"loss_db"`
	Walls    int       `json:"walls"`
	Inside   float64   `json:"inside_m"`
	Vehicles []Blocker `json:"vehicles"`
}

// A Blocker is a vehicle that weakens the direct path.
type Blocker struct {
	ID     string  `json:"id"`
	At     float64 `json:"at_m"`
	Height float64 `json:"height_m"`
	// Major is set if it stands in the line between the antennas, and not just close to it.
	Major bool `json:"major"`
}

// A CornerPath goes by the centre of a junction.
type CornerPath struct {
	Loss       float64    `json:"loss_db"`
	Junction   string     `json:"junction"`
	Via        geom.Point `json:"-"`
	TxDistance float64    `json:"tx_distance_m"`
	RxDistance float64    `json:"rx_distance_m"`
	TxToWall   float64    `json:"tx_to_wall_m"`
	RxStreet   float64    `json:"rx_street_m"`
	// BeyondFit lists the ways in which the link lies outside the measurements that the model was fitted to.
	BeyondFit []string `json:"beyond_fit"`
}
