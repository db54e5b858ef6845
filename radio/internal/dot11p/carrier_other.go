//go:build !amd64 || purego

package dot11p

func (*powerStep) runVector() (done, locked, unsettled int) { return 0, 0, 0 }
