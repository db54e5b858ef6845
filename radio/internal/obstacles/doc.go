// Package obstacles holds the settings of buildings and vehicles as obstacles, and the models that other simulators
// use. These jump when a path meets an outline, and two of them differ by direction; package diffraction has the default.
// Lengths are metres, losses dB, and lg is the logarithm to base 10. docs/propagation.md is the user's manual.
//
// # Walls
//
// The direct path loses a fixed amount for each wall that it cuts on the map, and for each metre inside a building
// (Sommer et al., "A computationally inexpensive empirical model of IEEE 802.11p radio shadowing in urban
// environments"). Buildings have no height.
//
// # Corners
//
// Round a junction the whole loss is that of VirtualSource11p (Mangel et al., "5.9 GHz inter-vehicle communication at
// intersections: a validated non-line-of-sight path-loss and fading model"), without its random term:
//
//	3.75 + 2.94·suburban + 26.9·lg( dt^0.957 / (xt·wr)^0.81 · 4π·dr/λ · max(1, dr/db) ),  db = 4·ht·hr/λ
//
// dt and dr are the distances to the centre, xt is from the sender to its wall, and wr is the width of the
// receiver's street. It is floored at the path loss, and a link takes the better of this path and the direct one.
//
// # Vehicles
//
// Each vehicle is a knife edge where the path first meets its outline (ITU-R P.526; Boban et al., "Impact of
// Vehicles as Obstacles in Vehicular Ad Hoc Networks"). An edge H above a line, and d1 and d2 from its ends, costs
//
//	J(v) = 6.9 + 20·lg(√((v - 0.1)² + 1) + v - 0.1) for v > -0.78,  v = H·√(2·(d1 + d2)/(λ·d1·d2))
//
// The sum is over each edge of the upper convex hull and the one nearest below each of its spans, with a correction
// for the spacing of the former.
//
// # Validation
//
// The formulas are second-hand, as Veins and V2V-OSM state them. The tests hold each model to worked values and
// Veins' unit tests, and the indexes and caches to naive versions.
// Nothing has been checked against field measurements.
package obstacles
