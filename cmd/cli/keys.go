package cli

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vanemu/vanemu/scenarios"
)

func keysCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "keys [TABLE]",
		Short:             "List scenario keys with their defaults and bounds",
		Long:              "keys lists the keys of a table, or of all. On a terminal it fits them to the width; into a pipe or file it writes Markdown.",
		Example:           "  vanemu keys protocols.vtl\n  vanemu keys radio.fading",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			text, err := scenarios.Reference(strings.Join(args, ""))
			if err != nil {
				return err
			}
			if file, ok := cmd.OutOrStdout().(*os.File); ok && term.IsTerminal(int(file.Fd())) {
				columns, _, _ := term.GetSize(int(file.Fd())) // 0 where it is not known
				text = forTerminal(text, min(cmp.Or(columns, 80), 100))
			}
			_, err = fmt.Fprint(cmd.OutOrStdout(), text)
			return err
		},
	}
}

// forTerminal turns the reference's Markdown into paragraphs of a width, one for each key.
func forTerminal(markdown string, width int) string {
	var text strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(markdown, "`", "")) {
		line = strings.TrimSpace(line)
		cells := strings.SplitN(strings.Trim(line, "| "), " | ", 4)
		switch {
		case line == "" || strings.HasPrefix(line, "| Key |") || strings.HasPrefix(line, "|--"):
		case strings.HasPrefix(line, "#"):
			text.WriteString("\n" + wrap(strings.TrimLeft(line, "# "), "", "", width))
		case len(cells) < 4:
			text.WriteString(wrap(line, "  ", "  ", width))
		default:
			limits := "default " + cells[1]
			if strings.HasSuffix(cells[1], "required") {
				limits = "required"
			}
			if cells[2] != "any" {
				limits += "; " + cells[2]
			}
			text.WriteString("\n" + wrap(cells[0]+" ("+limits+")", "  ", "    ", width))
			text.WriteString(wrap(strings.ReplaceAll(cells[3], `\|`, "|"), "      ", "      ", width))
		}
	}
	return strings.TrimPrefix(text.String(), "\n")
}

// wrap breaks a paragraph into lines that are shorter than the width, unless one word is not.
func wrap(paragraph, firstIndent, indent string, width int) string {
	lines, line := "", firstIndent
	for i, word := range strings.Fields(paragraph) {
		switch {
		case i == 0:
			line += word
		case utf8.RuneCountInString(line+" "+word) < width:
			line += " " + word
		default:
			lines, line = lines+line+"\n", indent+word
		}
	}
	return lines + line + "\n"
}
