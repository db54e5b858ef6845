//go:build unix

package server

import (
	"os"
	"syscall"
)

// ownGroup keeps the terminal's Ctrl-C from SUMO, so that an interrupted run is not mistaken for a SUMO that died.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// killGroup also ends the real SUMO behind a wrapper script.
func killGroup(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
