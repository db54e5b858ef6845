// Package sumo is the mobility model in which SUMO drives the vehicles while the run goes on.
//
// SUMO runs one of its steps ahead of the clock. At time t the drivers act on the lights that they hold, SUMO is sent
// those orders, and its answer is the state at t + Δ, toward which the poses are interpolated. Time 0 is the
// configuration's begin, and shows what SUMO's own trace has for that time.
//
// Under virtual lights each driver decides alone whether to go over the stop line (drivers.go). SUMO is told through
// its signals: a link shows what the nearest driver on it has decided, and one who means to stop behind a driver who
// goes gets a speed limit (signals.go). SUMO does not arbitrate between two links that are both open. It still does
// the car following, the lane changes, the turns across oncoming traffic and the braking for what is already in the way.
//
// Trips, time loss, emissions, teleports and collisions are SUMO's own figures. Conflicts are measured here, from the
// true positions (conflicts.go).
package sumo
