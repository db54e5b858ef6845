package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios/internal/placement"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

// Reference documents scenario keys in Markdown: those of a table such as "radio" and the tables under it, or
// all if the name is empty. It includes the protocols and models that the program has registered.
func Reference(table string) (string, error) {
	var text strings.Builder
	var names []string
	for _, t := range describeDocument() {
		names = append(names, t.Name)
		if table != "" && !strings.HasPrefix(strings.ToLower(t.Name)+".", strings.ToLower(table)+".") {
			continue
		}
		fmt.Fprintf(&text, "%s\n\n", heading(t))
		if t.Doc != "" {
			fmt.Fprintf(&text, "%s\n\n", t.Doc)
		}
		if len(t.Keys) == 0 {
			continue
		}
		text.WriteString("| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n")
		for _, key := range t.Keys {
			fmt.Fprintf(&text, "| `%s` | %s | %s | %s |\n", key.Name, key.Default, cmp.Or(key.Allowed, "any"), strings.ReplaceAll(key.Doc, "|", `\|`))
		}
		text.WriteString("\n")
	}
	if text.Len() == 0 {
		return "", input.Errorf(table, 0, "no such table; the nearest is %s", schema.Nearest(table, names[1:]))
	}
	return strings.TrimSuffix(text.String(), "\n"), nil
}

func describeDocument() []schema.Table {
	tables := schema.Describe(newDocument())
	common := schema.Describe(&placement.Rule{})[1:]
	for i := range common {
		common[i].Name = "protocols.NAME." + common[i].Name
	}
	return slices.Insert(tables, 1+slices.IndexFunc(tables, func(t schema.Table) bool { return t.Name == "protocols" }), common...)
}

func heading(t schema.Table) string {
	level, name := "## ", "["+t.Name+"]"
	if t.Model != "" || strings.Contains(strings.TrimPrefix(t.Name, "protocols."), ".") {
		level = "### "
	}
	switch {
	case t.Name == "":
		return level + "Top level"
	case t.Repeats:
		name = "[" + name + "]"
	case t.Model != "":
		return fmt.Sprintf("%s`%s` with `model = %q`", level, name, t.Model)
	}
	return level + "`" + name + "`"
}
