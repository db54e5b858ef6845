//go:build unix

package program

import (
	"os"
	"os/exec"
	"syscall"
)

// shell gives the command a process group of its own, so that all that it starts can be ended together.
func shell(command string) *exec.Cmd {
	cmd := exec.Command("/bin/sh", "-c", command)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return cmd
}

// These fail only if the group has already gone.

func terminateAll(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGTERM) }

func killAll(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
