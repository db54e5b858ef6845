// Package diffraction is the default model of buildings and vehicles. Every term is the same in both directions, and
// changes continuously as anything moves. Lengths are metres, losses dB, and lg is the logarithm to base 10.
// docs/propagation.md is the user's manual, and gives the sources.
//
// An edge that reaches h past the line between two antennas, d1 and d2 from them, costs (ITU-R P.526)
//
//	J(v) = 6.9 + 20·lg(√((v - 0.1)² + 1) + v - 0.1) for v > -0.78,  v = h·√(2·(d1 + d2)/(λ·d1·d2))
//
// # Buildings
//
// Buildings that touch are one block. Each costs the lesser of the way through it and the way round it.
// The way through has a price for each wall and for each metre indoors, averaged over a strip 2 m wide, so that a wall
// enters gradually. The way round is J of the building's outline on its easier side. A share v/1.2 of that
// cost, up to all of it, adds to the other blocks'. Of the rest, which is from grazing, only the greatest counts.
//
// # Corners
//
// Round a junction the whole loss is the mean of the two directions of VirtualSource11p, with each end in the middle
// of its street. For ends d1 and d2 from the centre, in streets w1 and w2 wide, that is
//
//	3.75 + 2.94·suburban + 26.9·lg( 4π/λ · (d1·d2)^0.9785 / (w1·w2/2)^0.81 )
//
// A link takes the better of this path and the direct one.
//
// # Vehicles
//
// A vehicle is a screen of finite width, over whose roof and round whose two sides the powers add:
//
//	L = -10·lg( 10^(-J(roof)/10) + 10^(-J(left)/10) + 10^(-J(right)/10) )
//
// At a share t of the way, a share 3t² - 2t³ of L counts for the far end and the rest for the near end. The link
// loses the greatest such part at the one end plus the greatest at the other. So one vehicle costs L, two that are
// far apart add up, and a queue costs no more than its worst.
//
// Far from both ends the Fresnel zone is much wider than a vehicle, and the true loss tends to 0 where L does not.
// So a vehicle counts in full up to 150 m from the nearer end, and fades out by 300 m. For one that is lower than both
// antennas the distances are 40 and 80 m.
//
// # Validation
//
// The tests hold each formula to worked values, the indexes and caches to plain versions, and reciprocity and
// smoothness over random scenes. Nothing has been checked against field measurements.
package diffraction
