package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestImportsPointOneWay(t *testing.T) {
	const module = "github.com/vanemu/vanemu/"
	mayImport := map[string]string{
		"emu":       "",
		"internal":  "emu",
		"traces":    "emu",
		"radio":     "emu",
		"protocols": "emu",
		"mobility":  "emu traces",
		"viz":       "emu traces",
		"scenarios": "emu traces radio protocols mobility viz",
		"cmd":       "emu traces viz scenarios",
	}
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	folder := func(path string) string { return strings.Split(strings.TrimPrefix(path, module), "/")[0] }
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		own := folder(paths[0])
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, module) && folder(path) != own && folder(path) != "internal" && !slices.Contains(strings.Fields(mayImport[own]), folder(path)) {
				t.Errorf("%s imports %s", paths[0], path)
			}
		}
	}
}
