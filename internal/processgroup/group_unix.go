//go:build unix

// Package processgroup starts a program so that it can be ended together with all that it starts in turn.
package processgroup

import (
	"os"
	"os/exec"
	"syscall"
)

// Own returns the attributes of a process that leads a group of its own. The terminal's Ctrl-C does not reach it.
func Own() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// Tether has a group killed when this process ends, even by SIGKILL. Call it before waiting for the leader, and Kill
// the group afterwards. It adds to the group a shell that waits for the end of a pipe which only this process holds.
// Linux's Pdeathsig would end the leader alone, and not what the leader has started.
func Tether(leader *os.Process) {
	watcher := exec.Command("/bin/sh", "-c", "trap '' TERM HUP; read -r _; kill -s KILL 0")
	watcher.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: leader.Pid}
	// The group works as well without a watcher, so a failure stops nothing.
	if _, err := watcher.StdinPipe(); err == nil && watcher.Start() == nil {
		go func() { _ = watcher.Wait() }() // holds the pipe open until the watcher has been killed
	}
}

// Terminate asks a group to end. Like Kill, it can fail only if the group has already gone.
func Terminate(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGTERM) }

// Kill ends a group at once.
func Kill(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
