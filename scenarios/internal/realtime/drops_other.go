//go:build !linux

package realtime

import "net"

// kernelDrops returns 0: only Linux tells how many datagrams it has dropped at a socket.
func kernelDrops(*net.UDPConn) int64 { return 0 }
