// Package pricing finds routes of low reduced cost: the pricing problem of column generation,
// reduced-cost fixing and route enumeration. Vertex 0 is the depot, and 1..n are the clients
// given to New.
//
// All three rest on one labelling algorithm, over ng-routes. Every elementary route is an
// ng-route, so the least reduced cost found is a valid bound. The problem is NP-hard, and the
// number of labels can grow exponentially with the ng-sets and the rank-1 cuts.
//
// The calls:
//
//	price.go          Price: exact and heuristic pricing
//	gap.go            LabelWithinGap: the labels from which the next two start
//	fixing.go         KeptEdges: reduced-cost fixing
//	enumeration.go    Enumerate: route enumeration, with halves.go and elementary.go
//
// The labelling algorithm:
//
//	passes.go         the driver: relaxations, then the real pass, forward and backward
//	labelling.go      labels, and one round of a bucket
//	resources.go      load and length
//	duals.go          from duals to the reduced costs of edges and vertices
//	extension.go      extending labels along edges; lean.go does so without n×n tables
//	dominance.go      keeping the non-dominated labels; heuristic.go keeps fewer
//	order.go          sorting labels
//	completion.go     completion bounds; tolls.go has those that price length
//	tabular.go        a quicker form of the first relaxation
//	lookahead.go      tighter completion bounds, from the first part of the real pass
//	concatenation.go  from two labels to a route
//	ngsets.go         ng-sets
//	rank1.go          the states of limited-memory rank-1 cuts
//	scan/             the inner loops, in vector instructions
//	team.go           threads, cancellation and counted work
//
// The constants that the code adds to its work are rough nanoseconds. They steer the callers'
// schedules, so a change to one changes the course of a run.
//
// A Network takes one call at a time. A call whose context has already ended returns the
// context's error at once, and counts no work.
package pricing
