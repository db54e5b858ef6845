package program

import (
	"os/exec"

	"github.com/vanemu/vanemu/internal/processgroup"
)

// shell writes the command line itself, since cmd.exe does not read quotes as other programs do.
func shell(command string) *exec.Cmd {
	cmd := exec.Command("cmd.exe")
	cmd.SysProcAttr = processgroup.Own()
	cmd.SysProcAttr.CmdLine = `cmd.exe /D /S /C "` + command + `"`
	return cmd
}
