package colgen

import (
	"context"
	"math"
	"slices"

	"deltatank/cvrp"
	"deltatank/internal/clp"
	"deltatank/rounding"
)

const (
	// clientCost is about what one client costs in the units that CLP sees.
	// CLP's tolerances are absolute, so every instance is scaled to this.
	clientCost = 256
	// dualTolerance is, in those units, how negative a reduced cost must be to
	// count. It is above CLP's 1e-7, so that a column is never added twice.
	dualTolerance = 1e-6
	// dearest caps a column's cost in those units. No optimum uses one so dear, and CLP fails on dearer ones.
	dearest = 1e10
	// negligible is the value below which a column is not in the support.
	negligible = 1e-9
)

// unitOf returns the power of two that brings costs to the scale of clientCost,
// given the cost of serving some clients.
func unitOf(cost float64, clients int) float64 {
	if cost == 0 {
		return 1
	}
	const leastExponent = -900 // any cost over the unit is then finite
	return math.Exp2(max(leastExponent, math.Round(math.Log2(cost/float64(clients)/clientCost))))
}

// A Simplex is the covering LP on CLP over the tours added so far, with a row for each client.
type Simplex struct {
	model   *clp.Model
	in      *cvrp.Instance
	clients []int
	row     []int32 // by node
	unit    float64
	anchors int // the number of columns before the tours
	tours   [][]int
	// loaded has the columns of a Generator that it holds.
	loaded map[*column]bool
}

// NewSimplex returns an LP with no columns, whose optimum is up to about cost. Close frees it.
func NewSimplex(in *cvrp.Instance, clients []int, cost float64) *Simplex {
	return newSimplex(in, clients, unitOf(cost, len(clients)))
}

func newSimplex(in *cvrp.Instance, clients []int, unit float64) *Simplex {
	n := len(clients)
	s := &Simplex{in: in, clients: clients, row: make([]int32, in.Nodes()), unit: unit, loaded: map[*column]bool{}}
	s.model = clp.New(slices.Repeat([]float64{1}, n), slices.Repeat([]float64{clp.Infinity}, n))
	for i, v := range clients {
		s.row[v] = int32(i)
	}
	return s
}

// Add appends tours at the given costs. A client that a tour repeats is covered twice.
func (s *Simplex) Add(tours [][]int, costs []float64) {
	columns := make([]clp.Column, len(tours))
	for j, tour := range tours {
		column := clp.Column{Cost: min(costs[j]/s.unit, dearest)}
		for _, v := range tour {
			if at := slices.Index(column.Rows, s.row[v]); at >= 0 {
				column.Values[at]++
			} else {
				column.Rows = append(column.Rows, s.row[v])
				column.Values = append(column.Values, 1)
			}
		}
		columns[j] = column
	}
	s.model.AddColumns(columns)
	s.tours = append(s.tours, tours...)
}

// AddRoutes appends tours at the cost of the order they are in.
func (s *Simplex) AddRoutes(tours [][]int) {
	costs := make([]float64, len(tours))
	for j, tour := range tours {
		costs[j] = s.in.RouteCost(tour)
	}
	s.Add(tours, costs)
}

// Solve finds the optimum over the tours so far.
func (s *Simplex) Solve(ctx context.Context) error { return s.model.Primal(ctx) }

// Close frees the LP.
func (s *Simplex) Close() { s.model.Close() }

// Value returns the cost of the current x.
func (s *Simplex) Value() float64 { return s.model.Objective() * s.unit }

// Len returns the number of tours.
func (s *Simplex) Len() int { return len(s.tours) }

// Tolerance returns how negative a reduced cost must be to count.
func (s *Simplex) Tolerance() float64 { return dualTolerance * s.unit }

// Prices returns the duals by node, and their sum.
func (s *Simplex) Prices() (prices []float64, sum float64) {
	prices = make([]float64, s.in.Nodes())
	for i, dual := range s.model.Duals() {
		prices[s.clients[i]] = max(0, dual) * s.unit
		sum += prices[s.clients[i]]
	}
	return prices, sum
}

// Support returns the current x.
func (s *Simplex) Support() []rounding.Tour {
	var x []rounding.Tour
	for j, value := range s.model.Values()[s.anchors:] {
		if value > negligible {
			x = append(x, rounding.Tour{Clients: s.tours[j], X: value})
		}
	}
	return x
}

// anchor adds, before any tour, two columns for each row that draw its dual
// towards a centre. With a cap of pull on them, the duals maximise their sum less
// pull times their distance from the centre.
func (s *Simplex) anchor(centre []float64) {
	var columns []clp.Column
	for i, y := range centre {
		row := []int32{int32(i)}
		columns = append(columns, clp.Column{Cost: y, Rows: row, Values: []float64{1}}, clp.Column{Cost: -y, Rows: row, Values: []float64{-1}})
	}
	s.model.AddColumns(columns)
	s.anchors = len(columns)
}
