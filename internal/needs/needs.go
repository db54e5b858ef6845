// Package needs lets a test depend on a tool that a user's machine may lack, and that CI must have.
package needs

import (
	"os"
	"os/exec"
	"testing"
)

// Unavailable skips a test on a user's machine, and fails it in CI.
func Unavailable(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Programs calls Unavailable unless each of them is on the PATH.
func Programs(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			Unavailable(t, "needs "+program+" on the PATH")
		}
	}
}
