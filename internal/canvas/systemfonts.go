package canvas

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// needsShaping reports whether a character would come out wrong if glyphs were set one by one, from left to right.
func needsShaping(r rune) bool {
	return unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Syriac, unicode.Thaana, unicode.Nko,
		unicode.Devanagari, unicode.Bengali, unicode.Gurmukhi, unicode.Gujarati, unicode.Oriya, unicode.Tamil, unicode.Telugu,
		unicode.Kannada, unicode.Malayalam, unicode.Sinhala, unicode.Tibetan, unicode.Myanmar, unicode.Khmer, unicode.Mongolian)
}

var (
	systemFonts = sync.OnceValue(func() []func() *sfnt.Font { return fontsIn(fontFolders()) })
	// fontByRune holds what systemFontWith has found.
	fontByRune sync.Map
)

// systemFontWith returns the first installed font that can set a character, or nil.
func systemFontWith(r rune) *sfnt.Font {
	found, known := fontByRune.Load(r)
	if !known {
		found = firstWith(systemFonts(), r)
		fontByRune.Store(r, found)
	}
	typeface, _ := found.(*sfnt.Font)
	return typeface
}

func firstWith(fonts []func() *sfnt.Font, r rune) *sfnt.Font {
	if needsShaping(r) {
		return nil
	}
	var buffer sfnt.Buffer
	for _, load := range fonts {
		typeface := load()
		if typeface == nil {
			continue
		}
		// A font of coloured bitmaps has the index but no outline.
		if index, _ := typeface.GlyphIndex(&buffer, r); index != 0 {
			if _, err := typeface.LoadGlyph(&buffer, index, fixed.I(TextSize), nil); err == nil {
				return typeface
			}
		}
	}
	return nil
}

// fontFolders returns the places for fonts on Linux, macOS and Windows.
func fontFolders() []string {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	if home, err := os.UserHomeDir(); err == nil {
		for _, below := range []string{".fonts", ".local/share/fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"} {
			folders = append(folders, filepath.Join(home, below))
		}
	}
	if windows := os.Getenv("WINDIR"); windows != "" {
		folders = append(folders, filepath.Join(windows, "Fonts"))
	}
	return folders
}

// fontsIn returns a loader for each font file, plain sans-serif ones first. That of a bad file returns nil.
func fontsIn(folders []string) []func() *sfnt.Font {
	var paths []string
	for _, folder := range folders {
		// A folder that is absent or unreadable just has no fonts.
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error {
			if slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(fanciness(a), fanciness(b)) })
	loaders := make([]func() *sfnt.Font, len(paths))
	for i, path := range paths {
		loaders[i] = sync.OnceValue(func() *sfnt.Font {
			collection, err := sfnt.ParseCollectionReaderAt(fontFile(path))
			if err != nil {
				return nil
			}
			typeface, _ := collection.Font(0)
			return typeface
		})
	}
	return loaders
}

func fanciness(path string) int {
	name, count := strings.ToLower(filepath.Base(path)), 0
	for _, style := range []string{"serif", "mono", "bold", "black", "medium", "light", "thin", "italic", "oblique", "condensed", "lastresort"} {
		if strings.Contains(name, style) {
			count++
		}
	}
	return count
}

// A fontFile is opened for each read: a system has too many fonts to hold them open, and too large to read whole.
type fontFile string

func (path fontFile) ReadAt(into []byte, offset int64) (int, error) {
	file, err := os.Open(string(path))
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.ReadAt(into, offset)
}
