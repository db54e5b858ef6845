package program

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	shellWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"<>|;&()])+|[()]`)
	unquote   = strings.NewReplacer(`'`, "", `"`, "")
	importing = regexp.MustCompile(`(?m)^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+([\w., \t]+)`)
)

// Files returns the files that a command is seen to depend on: those that it names, and the Python modules that these
// import from their own folder. It follows cd. It cannot see what a program opens as it runs.
func Files(command string) []string {
	var files []string
	var visit func(path, folder string)
	visitModule := func(name, folder string) {
		stem := filepath.Join(folder, strings.ReplaceAll(name, ".", "/"))
		visit(stem+".py", folder)
		visit(filepath.Join(stem, "__init__.py"), folder)
	}
	visit = func(path, folder string) {
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || slices.Contains(files, path) {
			return
		}
		files = append(files, path)
		if filepath.Ext(path) != ".py" {
			return
		}
		source, _ := os.ReadFile(path) // whoever reads the files reports that
		for _, match := range importing.FindAllStringSubmatch(string(source), -1) {
			for _, name := range strings.Fields(strings.ReplaceAll(match[2], ",", " ")) {
				visitModule(match[1]+"."+name, folder)
			}
			if match[1] != "" {
				visitModule(match[1], folder)
			}
		}
	}
	previous := ""
	// folders has the working folder of the shell, and of each subshell that is open.
	folders := []string{"."}
	for _, at := range shellWord.FindAllStringIndex(command, -1) {
		word := unquote.Replace(command[at[0]:at[1]])
		here := &folders[len(folders)-1]
		path := resolve(word, *here)
		switch {
		case word == "(":
			folders = append(folders, *here)
		case word == ")":
			folders = folders[:max(len(folders)-1, 1)]
		case previous == "cd" && (strings.HasPrefix(word, "-") || word == "/d"):
			continue // an option, before the folder
		case previous == "cd":
			*here = path
		case strings.HasSuffix(strings.TrimSpace(command[:at[0]]), ">"):
			// The command writes this one.
		case previous == "-m":
			visitModule(word, *here)
		default:
			visit(path, filepath.Dir(path))
		}
		previous = word
	}
	slices.Sort(files)
	return files
}

// resolve returns the path that a word names for a shell in this folder.
func resolve(word, folder string) string {
	if word == "~" || strings.HasPrefix(word, "~/") {
		word = "$HOME" + word[1:]
	}
	if _, err := os.Stat(filepath.Join(folder, word)); err != nil { // else a $ is part of the name
		word = os.ExpandEnv(word)
	}
	if filepath.IsAbs(word) {
		return filepath.Clean(word)
	}
	return filepath.Join(folder, word)
}
