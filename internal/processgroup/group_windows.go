// Package processgroup starts a program so that it can be ended together with all that it starts in turn.
package processgroup

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// Own returns the attributes of a process that leads a group of its own. The console's Ctrl-C does not reach it.
func Own() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// Tether does nothing: on Windows a group outlives a process that is killed.
func Tether(*os.Process) {}

// Terminate is Kill: Windows has no way to ask.
func Terminate(leader *os.Process) { Kill(leader) }

// Kill ends the process tree. The handle keeps the process id from being reused meanwhile, and there is none
// once the process has been waited for.
func Kill(leader *os.Process) {
	_ = leader.WithHandle(func(uintptr) {
		_ = exec.Command("taskkill", "/F", "/T", "/PID", strconv.Itoa(leader.Pid)).Run()
	})
	_ = leader.Kill()
}
