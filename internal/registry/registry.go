// Package registry lists the models of one kind: the built-in ones, and those that a user's program adds.
package registry

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/vanemu/vanemu/emu/keys"
)

// An Entry is one model. Defaults returns a pointer to a new settings struct.
type Entry[T any] struct {
	Name, Doc string
	Defaults  func() T
}

// A Registry keeps its entries in order. It is safe for concurrent use.
type Registry[T any] struct {
	kind    string
	lock    sync.Mutex
	entries []Entry[T]
	added   []string
}

// New returns a registry of the built-in models. The kind, such as "protocol", is for messages.
func New[T any](kind string, builtIn []Entry[T]) *Registry[T] {
	return &Registry[T]{kind: kind, entries: builtIn}
}

// Add puts a user's model last. It replaces a built-in model of the same name, so that a program keeps working
// when a release adds one. It panics if the name is empty, is not in lower case, or was added before.
func (r *Registry[T]) Add(name, doc string, defaults func() T) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if name == "" || name != strings.ToLower(name) {
		panic(fmt.Sprintf("vanemu: a %s needs a name in lower case, not %q", r.kind, name))
	}
	if slices.Contains(r.added, name) {
		panic(fmt.Sprintf("vanemu: the %s %q is registered twice", r.kind, name))
	}
	r.added = append(r.added, name)
	r.entries = slices.DeleteFunc(r.entries, func(e Entry[T]) bool { return e.Name == name })
	r.entries = append(r.entries, Entry[T]{name, doc, defaults})
}

// Added reports whether the model of that name is a user's.
func (r *Registry[T]) Added(name string) bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	return slices.Contains(r.added, name)
}

// Options returns every model, each with new settings that hold its defaults.
func (r *Registry[T]) Options() []keys.Option {
	r.lock.Lock()
	entries := slices.Clone(r.entries)
	r.lock.Unlock()
	options := make([]keys.Option, len(entries))
	for i, e := range entries {
		options[i] = keys.Option{Name: e.Name, Doc: e.Doc, Settings: e.Defaults()}
	}
	return options
}
