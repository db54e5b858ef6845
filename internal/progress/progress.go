// Package progress lets work deep inside a command say how far it is, through the context that it already has.
package progress

import "context"

// A Func is told the stage of the work, and how much of that is done. A total of 0 means that it is not known.
type Func func(stage string, done, total int64)

type key struct{}

// With returns a context whose work reports to f. If f is nil, that is ctx itself.
func With(ctx context.Context, f Func) context.Context {
	if f == nil {
		return ctx
	}
	return context.WithValue(ctx, key{}, f)
}

// Report tells the context's listener, if it has one.
func Report[N int | int64](ctx context.Context, stage string, done, total N) {
	if f, listens := ctx.Value(key{}).(Func); listens {
		f(stage, int64(done), int64(total))
	}
}

// Poll is Report, and returns the context's error.
func Poll[N int | int64](ctx context.Context, stage string, done, total N) error {
	Report(ctx, stage, done, total)
	return ctx.Err()
}
