package charges

import "time"

// A Limit says by when a round must have its bound. A field that is zero sets none.
type Limit struct {
	Deadline time.Time
	// Work is a value of Ascent.Work.
	Work int64
}

// An expense is what something takes of either kind of limit.
type expense struct {
	time time.Duration
	work int64
}

func (e expense) times(factor float64) expense {
	return expense{time.Duration(factor * float64(e.time)), int64(factor * float64(e.work))}
}

// A moment is where an expense begins.
type moment struct {
	time time.Time
	work int64
}

func (a *Ascent) now() moment { return moment{time.Now(), a.work} }

func (a *Ascent) since(start moment) expense {
	return expense{time.Since(start.time), a.work - start.work}
}

// hasRoom reports whether the limit leaves enough for some steps and a proof, going by the last ones.
func (a *Ascent) hasRoom(limit Limit, steps int) bool {
	const margin = 1.5 // a proof that comes too late is lost
	stepping, proving := a.stepExpense.times(float64(steps)), a.proofExpense.times(margin)
	inTime := limit.Deadline.IsZero() || time.Until(limit.Deadline) >= stepping.time+proving.time
	inWork := limit.Work == 0 || limit.Work-a.work > stepping.work+proving.work
	return inTime && inWork
}
