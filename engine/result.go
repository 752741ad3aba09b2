package engine

import (
	"encoding/json"
	"math/big"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/charges"
	"deltatank/internal/clp"
	"deltatank/internal/text"
)

// Version is the version of deltatank.
const Version = "0.3.0"

// schema is the version of Result's JSON form.
const schema = 1

// CLPVersion returns the version of the COIN-OR CLP library in use.
func CLPVersion() string { return clp.Version() }

// A Result is what Solve, Bound and Optimize return. Its JSON form is what the commands
// print, and leaves out what does not apply.
type Result struct {
	Schema   int             `json:"schema"`
	Version  string          `json:"version"`
	Instance InstanceSummary `json:"instance"`
	// Algorithm is the one asked for, "initial" for routes that the caller gave, or "optimize". Bound leaves it empty.
	Algorithm config.Algorithm `json:"algorithm,omitempty"`
	// Winner is the algorithm whose routes config.Best took.
	Winner config.Algorithm `json:"winner,omitempty"`
	// Delta is the δ used, which some algorithms fix.
	Delta cvrp.Delta `json:"delta"`
	// BigClients is how many clients are big at Delta.
	BigClients int `json:"big_clients"`
	// Cost is that of Routes. After Bound it is that of the solution rated: the caller's, or else the best found.
	Cost float64 `json:"cost"`
	// Unpolished is the cost before a polish, if one ran.
	Unpolished float64       `json:"cost_before_polish,omitempty"`
	Routes     cvrp.Solution `json:"routes,omitzero"`
	// ChosenRoutes is how many of the first routes come from the LP or the
	// matching, rather than the δ-tank. It is 0 once a polish has changed them.
	ChosenRoutes int `json:"chosen_routes,omitempty"`
	// LowerBound never exceeds the optimum. It is the best of Bounds, rounded up if all costs are integers.
	LowerBound float64 `json:"lower_bound"`
	// CertifiedRatio is Cost over LowerBound, or 0 if that is infinite.
	CertifiedRatio float64 `json:"certified_ratio,omitempty"`
	// Optimal says that LowerBound has met Cost: exactly with integer costs, and else to 1e-7 relative.
	Optimal bool `json:"optimal"`
	// Bounds holds each lower bound that the run computed. All are valid on non-metric costs.
	Bounds    map[BoundName]float64 `json:"bounds"`
	Radial    Radial                `json:"radial"`
	LP        *LP                   `json:"lp,omitempty"`
	Cuts      *Cuts                 `json:"cuts,omitempty"`
	Search    *Search               `json:"search,omitempty"`
	Guarantee *Guarantee            `json:"guarantee,omitempty"`
	Stages    []Stage               `json:"stages"`
	Settings  config.Settings       `json:"settings"`
	// Notes are sentences on what a reader should know about this run.
	Notes []string `json:"notes,omitempty"`
	// Interrupted says that the context ended, so that this is the best result so far.
	Interrupted bool    `json:"interrupted,omitempty"`
	Seconds     float64 `json:"seconds"`
	// Found is the cheapest routes that Bound was given or came across.
	Found cvrp.Solution `json:"-"`
	// Certificate proves a lower bound, if WithCertificate asked for it.
	Certificate *certificate.Certificate `json:"-"`
}

// InstanceSummary identifies the instance of a Result.
type InstanceSummary struct {
	Name    string `json:"name"`
	Clients int    `json:"clients"`
	// Capacity is in the units of the user's file.
	Capacity  json.Number `json:"capacity"`
	Distances string      `json:"distances"`
	// The rest are limits, which a plain instance does not have.
	Vehicles      int     `json:"vehicles,omitempty"`
	ExactVehicles bool    `json:"exact_vehicles,omitempty"`
	MaxLength     float64 `json:"max_length,omitempty"`
	Asymmetric    bool    `json:"asymmetric,omitempty"`
	Forbids       bool    `json:"forbidden_edges,omitempty"`
	OpenRoutes    bool    `json:"open_routes,omitempty"`
}

// Limits describes each limit in a few words.
func (s InstanceSummary) Limits() (limits []string) {
	if s.Vehicles > 0 {
		limits = append(limits, cvrp.Fleet{Vehicles: s.Vehicles, Exact: s.ExactVehicles}.String())
	}
	if s.MaxLength > 0 {
		limits = append(limits, "a length of at most "+text.Cost(s.MaxLength))
	}
	if s.Asymmetric {
		limits = append(limits, "asymmetric costs")
	}
	if s.Forbids {
		limits = append(limits, "forbidden edges")
	}
	if s.OpenRoutes {
		limits = append(limits, "open routes")
	}
	return limits
}

// Summarize returns the summary of an instance.
func Summarize(in *cvrp.Instance) InstanceSummary {
	return InstanceSummary{
		in.Name(), in.Clients(), json.Number(in.FormatLoad(in.Capacity())), in.Distances(),
		in.Fleet().Vehicles, in.Fleet().Exact, in.MaxLength(), !in.Symmetric(), in.Forbids(), in.Open(),
	}
}

// A BoundName is a key of Result.Bounds.
type BoundName string

// The lower bounds.
const (
	RadialBound   BoundName = "radial"
	TreeBound     BoundName = "tree"
	MatchingBound BoundName = "matching"
	LPBound       BoundName = "lp"
	// CutsBound is the LP strengthened by cuts.
	CutsBound BoundName = "cuts"
	// HeldKarpBound is the Lagrangian bound on spanning trees.
	HeldKarpBound BoundName = "held_karp"
	// ChargesBound shares each edge's cost between its ends. Only instances of more than 1,000 clients have it.
	ChargesBound           = BoundName(charges.Name)
	ExactBound   BoundName = "exact"
	// AssignmentBound gives each client one arc in and one out. Only instances with asymmetric costs or open routes have it.
	AssignmentBound BoundName = "assignment"
	// SearchBound is the least over the leaves of a search tree.
	SearchBound BoundName = "search"
)

// Radial is the paper's D, uncorrected. The paper's last theorem gains from
// the tour of config.Radial when D is near the optimum, and from a small D
// otherwise. Share is at most D over the optimum.
type Radial struct {
	Sum float64 `json:"sum"`
	// Share is Sum over the cost.
	Share float64 `json:"share"`
}

// LP describes the configuration LP on the instance's own costs, with no cuts.
type LP struct {
	Method config.LPMethod `json:"method"`
	// Status is "optimal" only when that is proved, and else "time_limit", "memory_limit", "cycle_limit" or "interrupted".
	Status string `json:"status"`
	// Value is the cost of a feasible x.
	Value float64 `json:"value"`
	// Bound never exceeds the LP's optimum. On non-metric costs it can exceed the instance's.
	Bound      float64 `json:"bound"`
	BigClients int     `json:"big_clients"`
	// Tours is the number of feasible tours, or nil if they cannot be counted.
	Tours *big.Int `json:"tours,omitempty"`
	// Columns is how many of them the master problem held at the end.
	Columns int     `json:"columns"`
	Seconds float64 `json:"seconds"`
}

// Cuts describes the LP behind the CutsBound.
type Cuts struct {
	// Status is "optimal" if the bound met a solution's cost, "converged" if no more cuts
	// were found, and else "time_limit", "memory_limit", "cycle_limit" or "interrupted".
	Status string `json:"status"`
	// Capacity and SubsetRow count the cuts that have a dual in the proof.
	Capacity  int `json:"capacity"`
	SubsetRow int `json:"subset_row"`
}

// Search describes the tree search behind the SearchBound.
type Search struct {
	// Status says why the search ended:
	//
	//   - "optimal", or "gap" if the gap asked for was met first;
	//   - "time_limit", "work_limit", "node_limit", "memory_limit" or "interrupted";
	//   - "cycle_limit" if pricing met a cycle that its largest ng-sets cannot forbid;
	//   - "converged" if the open nodes are other shards', or beyond the precision of the LP;
	//   - "failed", which comes with a FailureError.
	Status string `json:"status"`
	// Nodes counts the root and both children of each branching, those of resumed runs too.
	// OpenNodes are the leaves whose bound is short of the cost.
	Nodes     int `json:"nodes"`
	OpenNodes int `json:"open_nodes"`
	// RootBound is what the root had proved when it branched, or when the run ended, rounded up if
	// all costs are integers. It is 0 if the root's LP has no bound yet.
	RootBound float64 `json:"root_bound,omitempty"`
	// RootSeconds is the time from the start of the run to that moment. It is 0 if there is no
	// RootBound, or if the root was the work of a resumed run.
	RootSeconds float64 `json:"root_seconds,omitempty"`
	// Work is the counted work of all threads, in the units of the setting WorkLimit.
	Work float64 `json:"work,omitempty"`
	// Phases says where the time went. It is a pointer so that a Search stays comparable.
	Phases *Phases `json:"phases,omitempty"`
}

// Phases lists the kinds of step that a search took, the longest first.
type Phases []Phase

// A Phase adds up the steps of one kind, over all threads. On one thread, phases do not overlap.
type Phase struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	Calls   int     `json:"calls"`
	// Work is its part of Search.Work.
	Work float64 `json:"work"`
	// Found counts the columns, cuts or routes that the steps found, where that applies.
	Found int `json:"found,omitempty"`
}

// A Guarantee is what the paper promises on a metric, checked on this run.
type Guarantee struct {
	// Ratio is the theorem's, for these settings and the LP accuracy reached. It
	// is 0 when unknown, as with a tour from elsewhere.
	Ratio float64 `json:"ratio,omitempty"`
	// CostBound is the proof's bound, evaluated on this run.
	CostBound float64 `json:"cost_bound"`
	// Holds says that the cost is within CostBound.
	Holds bool `json:"holds"`
	// InExpectation says that the run is random, so that only its mean is bounded.
	InExpectation bool `json:"in_expectation,omitempty"`
}

// A Stage is one step of a run, with the cost of what it made.
type Stage struct {
	Name    string  `json:"name"`
	Cost    float64 `json:"cost"`
	Seconds float64 `json:"seconds"`
}
