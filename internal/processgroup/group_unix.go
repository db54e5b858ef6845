//go:build unix

// Package processgroup starts a program so that it can be ended together with all that it starts in turn.
package processgroup

import (
	"os"
	"syscall"
)

// Own returns the attributes of a process that leads a group of its own. The terminal's Ctrl-C does not reach it.
func Own() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// Terminate asks a group to end. Like Kill, it can fail only if the group has already gone.
func Terminate(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGTERM) }

// Kill ends a group at once.
func Kill(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
