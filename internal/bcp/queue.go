package bcp

import (
	"math"
	"slices"
	"sort"

	"deltatank/internal/colgen/pricing"
)

// A queue holds the leaves that wait, and counts the memory that their warm starts take.
type queue struct {
	// leaves is by falling bound, and then by age.
	leaves []*node
	pushed int
	// Beyond budget, bytes is to be brought down.
	bytes, budget int64
	// users counts the leaves that draw on each enumeration.
	users map[*pricing.Routes]int
}

func (q *queue) push(leaf *node) {
	if q.bytes > q.budget {
		leaf.warm.priced.columns = nil // pricing will find them again
	}
	q.pushed++
	leaf.serial = q.pushed
	q.leaves = slices.Insert(q.leaves, len(q.leaves)-q.below(leaf.bound), leaf)
	q.count(leaf.warm, 1)
}

// below returns how many leaves have a bound below a total.
func (q *queue) below(total int64) int {
	return len(q.leaves) - sort.Search(len(q.leaves), func(k int) bool { return q.leaves[k].bound < total })
}

func (q *queue) least() int64 {
	if len(q.leaves) == 0 {
		return math.MaxInt64
	}
	return q.leaves[len(q.leaves)-1].bound
}

// next returns the position of the leaf to take, or −1. The search is best first, and a worker that
// cannot price takes only leaves that need no labelling. Beyond the budget, the newest
// of those comes first: a search in depth frees their pools.
func (q *queue) next(pricer bool) int {
	best, newest := -1, -1
	for k, leaf := range slices.Backward(q.leaves) {
		light := leaf.warm.routes != nil || leaf.warm.edges != nil
		if best < 0 && (pricer || light) {
			best = k
		}
		if best >= 0 && q.bytes <= q.budget {
			break
		}
		if light && (newest < 0 || leaf.serial > q.leaves[newest].serial) {
			newest = k
		}
	}
	if newest >= 0 {
		return newest
	}
	return best
}

// pop takes the leaf at a position.
func (q *queue) pop(k int) *node {
	leaf := q.leaves[k]
	q.leaves = slices.Delete(q.leaves, k, k+1)
	q.count(leaf.warm, -1)
	return leaf
}

// count adds the memory of a warm start, or with the sign −1 subtracts it.
func (q *queue) count(warm warmStart, sign int) {
	const columnBytes = 100
	bytes := int64(columnBytes * len(warm.priced.columns))
	if warm.lp != nil {
		bytes += warm.routes.Bytes() + warm.lp.Bytes()
		shared := warm.routes.Enumeration()
		before := q.users[shared]
		q.users[shared] += sign
		if before == 0 || before+sign == 0 {
			bytes += shared.Bytes()
		}
		if before+sign == 0 {
			delete(q.users, shared)
		}
	}
	if warm.edges != nil {
		bytes += warm.edges.Bytes()
	}
	q.bytes += int64(sign) * bytes
}
