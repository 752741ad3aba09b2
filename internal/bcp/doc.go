// Package bcp is branch-cut-and-price for the CVRP, after Pecin, Pessoa, Poggi and Uchoa.
//
// Start at solveNode, in loop.go: generate columns, prune, fix by reduced cost, and then branch or
// separate. It runs on three kinds of LP:
//
//   - priced_lp.go, whose columns come from labelling. cutting.go has its rounds of cuts, and
//     fixing.go its reduced-cost fixing and route enumeration, which forecast.go times.
//   - enumerated_lp.go, whose columns are a pool of all routes that can still matter.
//   - edge_lp.go, whose columns are edges: plain branch-and-cut. long_routes.go says when it takes over.
//
// Strong branching is in package branching, and each LP has an EvaluateBranches for it. The numbers that
// decide between the steps are in policy.go. tree.go has the nodes that wait, and worker.go the
// threads that take them. rootonly.go is the command bound: the same rounds of cuts, with no tree.
//
// The tree is its own proof:
//
//   - Each node has integer duals, whose total bounds its solutions. A leaf is pruned
//     when that reaches the cutoff, which follows from the incumbent's cost.
//   - A node may hand down only the edges, or the routes, whose reduced cost is
//     below cutoff − total. Any other solution is no cheaper than the incumbent.
//   - A node may branch on a count: at most k, or at least k + 1.
//
// So the least of the leaves' bounds, and of the cutoffs used, is a lower bound at any moment,
// and the tree so far is its certificate and its checkpoint (export.go, resume.go). Nothing
// that a master says is trusted: totals come from pricing every route or every edge, through package bounds.
//
// A fleet is one or two rows that stand above the root like branches. Direction and length are in
// the columns alone: every row counts a route and its reverse alike, and so do fixing and branching. That
// loses nothing, since the cheaper direction of a route is also the shorter.
package bcp
