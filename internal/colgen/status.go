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
	// Converged says that the method has nothing more to try, short of the optimum.
	Converged Status = "converged"
	// Failed comes with an error.
	Failed Status = "failed"
)

// StatusOf turns the errors that merely end the work into a Status.
func StatusOf(err error) (Status, error) {
	switch {
	case errors.Is(err, pricing.ErrMemory):
		return MemoryLimit, nil
	case errors.Is(err, pricing.ErrCycle):
		return CycleLimit, nil
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, pricing.ErrWork): // Options.MaxWork stands for a time
		return TimeLimit, nil
	case errors.Is(err, context.Canceled):
		return Interrupted, nil
	case err != nil:
		return Failed, err
	}
	return Optimal, nil
}
