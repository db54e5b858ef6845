// Package idle words the warnings about keys that are set, but can have no effect with the value of another.
package idle

import (
	"fmt"

	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/grid"
	"github.com/vanemu/vanemu/scenarios/internal/scenariofile"
)

// Keys gathers such keys by cause. Those of one cause share a warning, since a stored
// scenario spells out every key of its models. What is idle within one model is for that model to say.
type Keys struct {
	causes  []string
	byCause map[string][]string
}

// Add takes a cause such as `radio.model = "independent"`.
func (k *Keys) Add(key, cause string) {
	if k.byCause == nil {
		k.byCause = map[string][]string{}
	}
	if k.byCause[cause] == nil {
		k.causes = append(k.causes, cause)
	}
	k.byCause[cause] = append(k.byCause[cause], key)
}

// Warnings leaves out a file's keys that may count once its own comparison or sweep changes one of the varied keys.
func (k *Keys) Warnings(given *scenariofile.Source, varied []string) (warnings []string) {
	for _, cause := range k.causes {
		var set, inFile []string
		for _, key := range k.byCause[cause] {
			if _, overridden := given.Override(key); overridden {
				set = append(set, key)
			} else if !grid.IdleFor(key+" has no effect with "+cause, varied) {
				inFile = append(inFile, key)
			}
		}
		for _, idle := range [][]string{set, inFile} {
			if len(idle) == 1 {
				warnings = append(warnings, fmt.Sprintf("%s has no effect with %s", idle[0], cause))
			} else if len(idle) > 1 {
				warnings = append(warnings, fmt.Sprintf("%s have no effect with %s", words.List(idle, 6), cause))
			}
		}
	}
	return warnings
}
