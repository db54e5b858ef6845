//go:build !amd64 || purego

package kernel

const vectorised = false

func (*PathLoss) runVector() (done int)                 { return 0 }
func (*Shadowing) runVector() (done int)                { return 0 }
func (*Fading) runVector() (done int)                   { return 0 }
func (*Fan) passVector(*Screens, []Run) (done bool)     { return false }
func (*Fates) runVector() (done, heard, candidates int) { return 0, 0, 0 }
func (*Fan) aimVector(*Extent) (done bool)              { return false }
func (*GateCheck) runVector() (done int)                { return 0 }
func runPassagesVector([]Passage) (done bool)           { return false }
func (*Triage) runVector() (done, kept int)             { return 0, 0 }
func (*Sieve) runVector() (count int, done bool)        { return 0, false }

func (*Means) obstructVector(*Obstruction, *Sigmas, []float32) (done int) { return 0 }
func (*Sorting) runVector(*Obstruction) (done, live, dead int)            { return 0, 0, 0 }
func atMostVector(_, _ []float32, _ []int32) (done, count int)            { return 0, 0 }
