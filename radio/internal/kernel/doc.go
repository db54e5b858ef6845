// Package kernel holds the passes that each frame makes over all the nodes around its sender: path loss, shadowing,
// the search for buildings, diffraction at buildings and vehicles, fading, and the frame's fates.
//
// Each is written in Go, and again in AVX2 assembly for eight nodes at a time. The two give the same bits, which a
// test checks, so results do not depend on the processor. For that the Go code rounds every product explicitly,
// which keeps the compiler from fusing it with an addition. The build tag purego leaves the assembly out.
package kernel

// Lanes is how many nodes the assembly takes at a time. The Go code does the rest.
const Lanes = 8
