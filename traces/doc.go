// Package traces reads recorded traffic and maps as users have them, and plays the traffic into a run.
//
// Traces are SUMO floating car data (XML, CSV or Parquet), ns-2 mobility with its activity file, BonnMotion,
// The ONE, GPX, NGSIM, highD, inD, SinD, pNEUMA, and plain tables.
// Maps are SUMO networks and polygons, OpenStreetMap (XML or PBF) and GeoJSON. Each file is
// recognised by its content, gzipped or not, and is read whole before the run starts, so a fault in it is
// an *input.Error with its line. [NewMap] and [Source] are the scenario's keys for them; [Inspect] reports on them.
//
// # Model
//
// A vehicle exists from its first sample to its last, and moves in a straight line at constant speed from each
// to the next. It is absent through a gap, and waits through a jump. ns-2 nodes follow the rules of ns-3's
// Ns2MobilityHelper. Where a file gives the front bumper, the body's centre is half a length behind it.
// Degrees are projected as the SUMO network says, or else to UTM.
//
// # Limits
//
// The world is flat: z, slopes and the heights of buildings are ignored. Recorded vehicles do not react to the run.
//
// # Validation
//
// The tests compare the projection with PROJ, the XML reader with encoding/xml, and ns-2 motion with a stepped
// replay. docs/inputs.md has the comparison with ns-3, each format's rules, and the limits on files.
package traces
