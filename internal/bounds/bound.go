// Package bounds is the one gate through which a number becomes a reported lower bound.
//
// A Bound can be made only here, from the terms of its argument. Either they
// are evaluated exactly, or the bound is lowered by an error that follows from
// their sizes. No margin is a share of the result, since terms can cancel. A
// Gate then pays for the clients that a Bound leaves out, rounds it, and keeps
// its proof.
package bounds

import (
	"math"

	"deltatank/certificate"
	"deltatank/cvrp"
)

const (
	// epsilon is the relative error of one operation in float64.
	epsilon = 0x1p-53
	// gridBits is the size of a proof's numbers in a certificate: they add up to less than 2^gridBits.
	gridBits = 53
	// finestExponent is the largest that a certificate takes.
	finestExponent = 1000
)

// A Bound is at most the least cost of serving some clients and no others. The zero Bound is 0.
type Bound struct {
	value float64
	// clients is nil for all.
	clients []int
	// directed says that the argument knows where routes are open. Any other is about closed routes.
	directed bool
	// A certificate can hold the bound if fill is set. It writes numbers in units of 2^−exponent.
	exponent int
	fill     func(*certificate.Certificate)
}

// Value returns the bound for its own clients. Only a Gate makes it one for the instance.
func (b Bound) Value() float64 { return b.value }

// Certified reports whether a certificate can hold the bound.
func (b Bound) Certified() bool { return b.fill != nil }

// Uncertified returns the bound without its proof.
func (b Bound) Uncertified() Bound {
	return Bound{value: b.value, clients: b.clients, directed: b.directed}
}

// Higher returns the higher of two bounds for the same clients.
func Higher(a, b Bound) Bound {
	if b.value > a.value {
		return b
	}
	return a
}

// lowered returns x less the error of so many roundings, each of a number no
// larger than size, and at least 0. Two more cover this very subtraction, and
// each counts as at least a step of the finest grid, which covers underflow.
func lowered(x, size float64, roundings int) float64 {
	safe := x - float64(roundings+2)*max(epsilon*size, math.Ldexp(1, -finestExponent))
	if !(safe > 0) || math.IsInf(safe, 0) {
		return 0
	}
	return safe
}

// exponentFor returns the finest grid for numbers whose absolute values add up to size. Its step is at most 2·epsilon·size.
func exponentFor(size float64) int {
	_, exponent := math.Frexp(size)
	return min(gridBits-exponent, finestExponent)
}

// Optimum is the cost of the cheapest routes for the clients, as found by a
// method that compares sums of costs. Integer costs add up exactly. Others
// are rounded twice for each edge: in the sum that won, and in the true optimum.
func Optimum(in *cvrp.Instance, clients []int, cost float64) Bound {
	if !in.Integral() {
		cost = lowered(cost, cost, 4*len(clients))
	}
	return Bound{value: cost, clients: clients, directed: in.Open()}
}

// Listed is the bound from prices ≥ 0 that add up to sum, when no tour of the
// clients costs less than scale times its prices (Farley), or has a reduced cost
// below least. An optimal x takes at most one tour for each client.
func Listed(clients []int, sum, scale, least float64) Bound {
	// A tour that matters costs at most its prices, and both are sums of at most n+1 numbers.
	n := len(clients)
	loss := float64(n) * -min(0, least)
	return Bound{clients: clients, value: max(lowered(scale*sum, scale*sum, 4*n+4), lowered(sum-loss, float64(n)*sum+loss, 4*n+4))}
}
