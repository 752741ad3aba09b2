package assignment

// The assignment problem by shortest augmenting paths (Jonker and Volgenant, 1987). Each path
// assigns one more row and raises the dual objective, so the method can stop at any time.

import (
	"context"
	"math"
	"slices"
)

// mostEntries is how many costs a solve may look at: about half a second.
const mostEntries = 60e6

// free marks a column that has no row.
const free = -1

// A matching is a partial assignment in which each row has a column of least reduced cost.
type matching struct {
	// row fills in the costs of a row.
	row     func(i int, costs []int64)
	costs   []int64
	entries int
	// By column: its dual, and its row.
	prices []int64
	owners []int
}

// columnDuals returns those of a square problem. They are optimal unless time runs out.
func columnDuals(ctx context.Context, size int, row func(i int, costs []int64)) []int64 {
	m := &matching{
		row: row, costs: make([]int64, size),
		prices: slices.Repeat([]int64{math.MaxInt64}, size), owners: slices.Repeat([]int{free}, size),
	}
	for i := range size {
		row(i, m.costs)
		for j, cost := range m.costs {
			m.prices[j] = min(m.prices[j], cost)
		}
	}
	for i := 0; i < size && m.entries < mostEntries && ctx.Err() == nil; i++ {
		m.augment(i)
	}
	return m.prices
}

// augment assigns a new row, along the shortest path to a free column by Dijkstra's algorithm.
func (m *matching) augment(newRow int) {
	size := len(m.prices)
	distances, before := slices.Repeat([]int64{math.MaxInt64}, size), make([]int, size)
	settled := make([]bool, size)
	end := free
	for i := newRow; i != free; i = m.owners[end] {
		m.row(i, m.costs)
		m.entries += size
		var base int64
		if end != free {
			base = distances[end] - (m.costs[end] - m.prices[end])
		}
		nearest := free
		for j := range size {
			if settled[j] {
				continue
			}
			if distance := base + m.costs[j] - m.prices[j]; distance < distances[j] {
				distances[j], before[j] = distance, end
			}
			if nearest == free || distances[j] < distances[nearest] || distances[j] == distances[nearest] && m.owners[j] == free {
				nearest = j
			}
		}
		end = nearest
		settled[end] = true
	}
	for j := range size {
		if settled[j] {
			m.prices[j] -= distances[end] - distances[j]
		}
	}
	for ; before[end] != free; end = before[end] {
		m.owners[end] = m.owners[before[end]]
	}
	m.owners[end] = newRow
}
