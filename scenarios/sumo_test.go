package scenarios

import (
	"testing"

	"github.com/vanemu/vanemu/internal/needs"
)

func needSUMO(t testing.TB) {
	t.Helper()
	needs.Programs(t, "sumo", "netconvert")
}
