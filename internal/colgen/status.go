package colgen

import (
	"context"
	"errors"

	"deltatank/internal/colgen/pricing"
)

// A Status says why the work ended.
type Status string

// The statuses.
const (
	Optimal     Status = "optimal"
	TimeLimit   Status = "time_limit"
	MemoryLimit Status = "memory_limit"
	Interrupted Status = "interrupted"
	// CycleLimit says that pricing met a cycle that its largest ng-sets cannot forbid.
	CycleLimit Status = "cycle_limit"
	// Converged says that no more cuts were found.
	Converged Status = "converged"
)

// StatusOf turns the errors that merely end the work into a Status.
func StatusOf(err error) (Status, error) {
	switch {
	case errors.Is(err, pricing.ErrMemory):
		return MemoryLimit, nil
	case errors.Is(err, pricing.ErrCycle):
		return CycleLimit, nil
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, pricing.ErrWork):
		return TimeLimit, nil
	case errors.Is(err, context.Canceled):
		return Interrupted, nil
	}
	return Optimal, err
}
