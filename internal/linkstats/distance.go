// Package linkstats holds what a run found about its links as plain data. The radio fills it in, and the
// figures and sweeps read it.
package linkstats

// A Sight says what stands on the straight line between two antennas.
type Sight uint8

// The sights. NLOS is short for non-line-of-sight.
const (
	LOS Sight = iota
	NLOSVehicle
	NLOSBuilding
)

// Sights lists them all.
var Sights = [...]Sight{LOS, NLOSVehicle, NLOSBuilding}

// String returns the sight's name in results.
func (s Sight) String() string { return [...]string{"los", "nlos_vehicle", "nlos_building"}[s] }

// Label returns the sight's name in a legend.
func (s Sight) Label() string {
	return [...]string{"LOS", "NLOS, behind a vehicle", "NLOS, behind a building"}[s]
}

// A Bin holds the receptions within a band of distance. It encodes as one item of radio.by_distance.
type Bin struct {
	From      int64 `json:"from_m"`
	To        int64 `json:"to_m"`
	Offered   int64 `json:"offered"`
	Delivered int64 `json:"delivered"`
	// The counts by sight are nil on a channel that knows no obstacles.
	LOSOffered        *int64 `json:"los_offered"`
	LOSDelivered      *int64 `json:"los_delivered"`
	VehicleOffered    *int64 `json:"nlos_vehicle_offered"`
	VehicleDelivered  *int64 `json:"nlos_vehicle_delivered"`
	BuildingOffered   *int64 `json:"nlos_building_offered"`
	BuildingDelivered *int64 `json:"nlos_building_delivered"`
	Timeliness
}

// Timeliness says how fresh the nodes' knowledge of each other is. A measure without samples is nil.
type Timeliness struct {
	// MeanIRT and P95IRT are of the inter-reception time, in seconds.
	MeanIRT *float64 `json:"mean_irt_s"`
	P95IRT  *float64 `json:"p95_irt_s"`
	// MeanAoI is the age of information, in seconds, averaged over time.
	MeanAoI *float64 `json:"mean_aoi_s"`
	// Awareness is the neighbour awareness ratio: the share of the time in which a neighbour was heard lately.
	Awareness *float64 `json:"awareness_ratio"`
}

func (b *Bin) counts(sight Sight) (offered, delivered **int64) {
	switch sight {
	case NLOSVehicle:
		return &b.VehicleOffered, &b.VehicleDelivered
	case NLOSBuilding:
		return &b.BuildingOffered, &b.BuildingDelivered
	}
	return &b.LOSOffered, &b.LOSDelivered
}

// Of returns the counts of one sight, which are 0 if the channel has none.
func (b *Bin) Of(sight Sight) (offered, delivered int64) {
	if o, d := b.counts(sight); *o != nil && *d != nil {
		return **o, **d
	}
	return 0, 0
}

// Set stores the counts of one sight.
func (b *Bin) Set(sight Sight, offered, delivered int64) {
	o, d := b.counts(sight)
	*o, *d = &offered, &delivered
}
