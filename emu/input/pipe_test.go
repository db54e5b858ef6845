//go:build unix

package input

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAPipeOpensManyTimes(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "pipe"), strings.Repeat("0123456789", 30_000)
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	written := make(chan error, 1)
	go func() { written <- os.WriteFile(path, []byte(want), 0) }()
	for _, size := range []int{0, 7, 100_000, len(want) + 1, len(want)} {
		file, err := File{Path: path}.Open()
		if err != nil {
			t.Fatal(err)
		}
		got, err := io.ReadAll(io.LimitReader(file, int64(size)))
		if info, _ := file.Stat(); err != nil || string(got) != want[:min(size, len(want))] || info.Mode()&fs.ModeNamedPipe == 0 {
			t.Errorf("read %d of %d bytes, %v", len(got), size, err)
		}
		if err := file.Close(); err != nil {
			t.Error(err)
		}
	}
	if err := <-written; err != nil {
		t.Error(err)
	}
}
