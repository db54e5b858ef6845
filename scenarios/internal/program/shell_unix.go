//go:build unix

package program

import (
	"os/exec"

	"github.com/vanemu/vanemu/internal/processgroup"
)

func shell(command string) *exec.Cmd {
	cmd := exec.Command("/bin/sh", "-c", command)
	cmd.SysProcAttr = processgroup.Own()
	return cmd
}
