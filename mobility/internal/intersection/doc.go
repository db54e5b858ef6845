// Package intersection is the mobility model of one right-angled junction with three or four legs, Poisson
// arrivals, turns, trucks and corner buildings, under a fixed, actuated or virtual light, or an all-way stop.
//
// # Driving
//
// Vehicles follow one another by the Intelligent Driver Model (package driving). A driver stops at the line,
// at its comfortable braking b, unless it has the right of way (priority.go); one that would need more than the yellow
// braking, v²/2d, drives on. A turn of radius r is taken at √(3 m/s² · r).
//
// A driver knows its own light and what it sees, and nothing else keeps crossing vehicles apart. Both reach it one
// reaction time late (sight.go). Of another vehicle it sees the place, speed, acceleration and indicator, never the
// light or the intent, and it works out from these when that vehicle will enter and leave the junction. If their
// times there would overlap, it stops, provided that it still can (driver.go). That goes for a start too.
//
// # Limits
//
// All drivers have one reaction time, and never overlook anything. Following has no delay beyond the model's headway.
// Nobody changes lanes, a left turner waits at the line and not inside the junction, and vehicles in a conflict pass
// through each other. There are no pedestrians.
//
// # Validation
//
// The tests compare delay and capacity with SUMO on the same arrivals; a lone vehicle's delay, post-encroachment time
// and Webster's timing with hand calculations; and the count of conflicts with one made from the vehicles' outlines.
// The page docs/intersection.md defines the measures.
package intersection
