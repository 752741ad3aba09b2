package engine

import (
	"io"
	"time"

	"deltatank/certificate"
	"deltatank/cvrp"
)

// An Option gives a run something besides its settings.
type Option func(*options)

type options struct {
	began         time.Time
	tour          []int
	given         cvrp.Solution
	certify       bool
	progress      func(Progress)
	row           func(*Result)
	resumed       []*certificate.Certificate
	shard, shards int
	shardProgress *certificate.Certificate
	save          func(*certificate.Certificate)
	saveEvery     time.Duration
	exportLP      func(write func(io.Writer) error, complete bool)
}

// WithTour supplies the TSP tour: every client once, the depot left out. It is
// shortcut to the clients that need it. Its ratio α is unknown, and so is the run's.
func WithTour(tour []int) Option { return func(o *options) { o.tour = append([]int{}, tour...) } }

// WithSolution supplies feasible routes. Solve starts from them instead of
// running an algorithm, as does Optimize, and Bound says how far from optimal they can be.
func WithSolution(routes cvrp.Solution) Option {
	return func(o *options) { o.given = routes.Clone() }
}

// WithBeginning has a limit on the whole run count from an earlier time, such as before the instance was read.
func WithBeginning(began time.Time) Option { return func(o *options) { o.began = began } }

// WithCertificate has the run fill in Result.Certificate.
func WithCertificate() Option { return func(o *options) { o.certify = true } }

// WithResume has Optimize go on from a certificate of the same instance, which it verifies first.
// Given several times, it merges the certificates of shards.
func WithResume(c *certificate.Certificate) Option {
	return func(o *options) { o.resumed = append(o.resumed, c) }
}

// WithShard has Optimize work on only one of n shares of the open nodes that it resumes, with i from 1 to n.
func WithShard(i, n int) Option { return func(o *options) { o.shard, o.shards = i, n } }

// WithShardProgress has a shard go on from a certificate that an earlier run of the same shard wrote.
// Its share of the open nodes still follows from the certificates of WithResume alone.
func WithShardProgress(c *certificate.Certificate) Option {
	return func(o *options) { o.shardProgress = c }
}

// WithCheckpoints has Optimize call save at about the given interval, on the goroutine of the run, with a certificate that WithResume takes.
func WithCheckpoints(every time.Duration, save func(*certificate.Certificate)) Option {
	return func(o *options) { o.saveEvery, o.save = every, save }
}

// WithProgress has report called, on the goroutine of the run, as work goes on.
func WithProgress(report func(Progress)) Option { return func(o *options) { o.progress = report } }

// WithRows has Sweep call done with each row as it is finished.
func WithRows(done func(*Result)) Option { return func(o *options) { o.row = done } }

// WithMPS has export called once the configuration LP is solved. Then or later,
// write produces that LP in free MPS format: with every tour if complete, and
// else with the final columns.
func WithMPS(export func(write func(io.Writer) error, complete bool)) Option {
	return func(o *options) { o.exportLP = export }
}

// Progress is the state of a running stage.
type Progress struct {
	Stage   string
	Elapsed time.Duration
	// Value is the current value of the master LP, or the cost of the routes. It is not a bound.
	Value float64
	// Bound is the best proven lower bound so far.
	Bound         float64
	Columns, Cuts int
	// Nodes and OpenNodes are those of a tree search.
	Nodes, OpenNodes int
}

// A RefusalError says that the request cannot be met as made: a setting is out
// of range, or the instance has no solution. Other errors but a NoRoutesError are internal failures.
type RefusalError struct{ Reason string }

func (e *RefusalError) Error() string { return e.Reason }

// A FailureError says that a search failed on the way, by a panic or an error of CLP. It comes
// together with a Result, which holds the best routes and the best bound up to then.
type FailureError struct{ Reason string }

func (e *FailureError) Error() string { return e.Reason }
