package certificate

import (
	"math/rand/v2"
	"testing"
)

// lengthyGraph has routes of about six stops, whose lengths bind. Every other one is directed.
func lengthyGraph(seed uint64) *graph {
	const n, unit = 14, 1 << 12
	random := rand.New(rand.NewPCG(seed, 3))
	var costs [n + 1][n + 1]int64
	var clients []int
	var loads []int64
	for u := 1; u <= n; u++ {
		clients, loads = append(clients, u), append(loads, 1+random.Int64N(3))
		for v := range u {
			costs[u][v] = unit + random.Int64N(20*unit)
			costs[v][u] = costs[u][v] + int64(seed%2)*random.Int64N(3*unit)
		}
	}
	g := newGraph(clients, loads, 16, func(u, v int) int64 { return costs[u][v] }, crew{})
	if seed%2 == 1 {
		g.back = newGraph(clients, loads, 16, func(u, v int) int64 { return costs[v][u] }, crew{})
		g.back.back = g
	}
	limit := (25 + random.Int64N(20)) * unit
	for i := range g.stops {
		prize, service := 4*unit+random.Int64N(5*unit), random.Int64N(2*unit)
		for _, side := range g.sides() {
			s := &side.stops[i]
			s.prize, s.service, s.depotLength, s.lengths = prize, service, s.depot, append([]int64(nil), s.edges...)
			s.memory = []int{(i + 1) % n, (i + 2) % n, (i + 3) % n}
			side.limit = limit
		}
	}
	return g
}

// Tolls prune most when the best route is only just negative. A pass with no ways home is the second method.
func TestTollsLoseNoRoute(t *testing.T) {
	negative := 0
	for seed := range uint64(200) {
		g := lengthyGraph(seed)
		plain := newPass(g, rules{maxMemory, true, true, true}, 0, homeways{})
		plain.other = nil
		if err := plain.run(t.Context()); err != nil {
			t.Fatal(err)
		}
		raise := max(0, -plain.least-1) / 2
		for _, side := range g.sides() {
			for i := range side.stops {
				side.stops[i].depot += raise
			}
		}
		p, err := g.search(t.Context(), 0)
		if want := plain.least + 2*raise; err != nil || p.least != want {
			t.Fatalf("seed %d: got %d, %v; want %d", seed, p.least, err, want)
		}
		if p.least < 0 {
			negative++
		}
	}
	if negative < 150 {
		t.Errorf("only %d graphs have a negative route", negative)
	}
}
