//go:build !amd64 || purego

package kernel

const vectorised = false

func (*PathLoss) runVector() (done int)                 { return 0 }
func (*Shadowing) runVector() (done int)                { return 0 }
func (*Fading) runVector() (done int)                   { return 0 }
func (*Fan) passVector(*Screens, []Run) (done bool)     { return false }
func (*Fates) runVector() (done, heard, candidates int) { return 0, 0, 0 }
func (*Fan) aimVector(*Extent) (done bool)              { return false }
func (*Hearing) runVector() (done bool)                 { return false }
func (*Passage) runVector([]Walls) (done bool)          { return false }
func (*Triage) runVector() (done, kept int)             { return 0, 0 }
