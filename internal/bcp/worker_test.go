package bcp

import (
	"errors"
	"fmt"
	"testing"

	"deltatank/internal/clp"
	"deltatank/internal/testkit"
)

// A leaf on which CLP fails stays open with its reason, and the others go on. Any unknown error ends the search.
func TestALeafThatFails(t *testing.T) {
	for err, ends := range map[error]bool{fmt.Errorf("%w (status 4)", clp.ErrNoOptimum): false, errors.New("unknown"): true} {
		tr := weakTrial(testkit.Uniform(t, 1, 8, 100, 5, 10), 1)
		tr.options.Improved = func() {}
		tree := newTree(tr.in, Checkpoint{}, tr.options)
		failure := tree.release(tree.pop(true), err)
		if state := tree.state(); (failure != nil) != ends || state.Open != 1 || !errors.Is(state.Unsolved, err) {
			t.Errorf("%v gives %v and %+v", err, failure, state)
		}
	}
}
