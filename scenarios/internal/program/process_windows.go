package program

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func shell(command string) *exec.Cmd {
	cmd := exec.Command("cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /D /S /C "` + command + `"`}
	return cmd
}

func terminateAll(leader *os.Process) { killAll(leader) }

// killAll ends the process tree. The handle keeps the process id from being reused meanwhile, and there is none
// once the process has been waited for.
func killAll(leader *os.Process) {
	_ = leader.WithHandle(func(uintptr) {
		_ = exec.Command("taskkill", "/F", "/T", "/PID", strconv.Itoa(leader.Pid)).Run()
	})
	_ = leader.Kill()
}
