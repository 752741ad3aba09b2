package secondverifier

import (
	"math"
	"slices"
)

// An ascent looks for the charges and the cuts' duals with the largest total. The total is concave
// in them, so it follows supergradients, with the steps of Adam (Kingma and Ba, 2015).
//
// It learns what each variable does by probing the verifier. So it would exploit a rule that is not
// sound, and pass the optimum.
type ascent struct {
	chargeSheet
	// variables holds the cuts' duals, and then the charges of the listed edges.
	variables []*int64
	cuts      int
	// terms is a list of all that the total is made of, as affine functions of the variables.
	terms []affine
	// visits holds, for each client, the visits that can be the cheapest.
	visits [][]visit
}

type affine struct {
	constant float64
	slopes   []slope
}

type slope struct {
	variable int
	value    float64
}

// A visit takes one end on a level, and another between two levels. It names them by their terms.
type visit struct {
	first, below int
	// share is the weight of the level above, whose term follows that of the level below.
	share float64
}

const ascentSteps = 500

// ascend sets the variables of a sheet in which they are all 0. They start to move by about scale.
func (s chargeSheet) ascend(scale float64) {
	a := newAscent(s)
	point := make([]float64, len(a.variables))
	mean := make([]float64, len(point))
	meanSquare := slices.Repeat([]float64{1}, len(point))
	best, bestTotal := slices.Clone(point), math.Inf(-1)
	for step := range ascentSteps {
		total, gradient := a.evaluate(point)
		if total > bestTotal {
			bestTotal = total
			copy(best, point)
		}
		length := scale * math.Pow(1e-3, float64(step)/ascentSteps)
		for i, g := range gradient {
			mean[i] = 0.7*mean[i] + 0.3*g
			meanSquare[i] = 0.95*meanSquare[i] + 0.05*g*g
			point[i] += length * mean[i] / math.Sqrt(meanSquare[i]+0.1)
		}
		a.clamp(point)
	}
	for i, variable := range a.variables {
		*variable = int64(best[i])
	}
}

func newAscent(s chargeSheet) *ascent {
	a := &ascent{chargeSheet: s, variables: s.cutDuals()}
	a.cuts = len(a.variables)
	for _, e := range s.Edges {
		for k := range e.Charges {
			a.variables = append(a.variables, &e.Charges[k])
		}
	}
	a.probe()
	a.listVisits()
	return a
}

// readTerms returns the term of the cuts, and then the charges by client, end and level.
func (a *ascent) readTerms() []int64 {
	terms := []int64{a.cutTerms()}
	for _, v := range a.allClients() {
		for _, e := range a.ends(v) {
			terms = append(terms, e.onLevels...)
		}
	}
	return terms
}

func (a *ascent) probe() {
	constants := a.readTerms()
	for _, constant := range constants {
		a.terms = append(a.terms, affine{constant: float64(constant)})
	}
	for i, variable := range a.variables {
		*variable = 1
		for t, value := range a.readTerms() {
			if rise := value - constants[t]; rise != 0 {
				a.terms[t].slopes = append(a.terms[t].slopes, slope{i, float64(rise)})
			}
		}
		*variable = 0
	}
}

func (a *ascent) listVisits() {
	start := 1
	for _, v := range a.allClients() {
		a.visits = append(a.visits, a.visitsTo(v, start))
		start += len(a.ends(v)) * len(a.Levels)
	}
}

// visitsTo needs the index at which the client's terms start.
func (a *ascent) visitsTo(v, start int) (visits []visit) {
	term := func(end, level int) int { return start + end*len(a.Levels) + level }
	ends := a.ends(v)
	free := a.fullLoad() - a.load(v)
	for k, load := range a.Levels {
		if load > free {
			break
		}
		below := a.levelBelow(free - load)
		width := a.Levels[below+1] - a.Levels[below]
		share := float64(free-load-a.Levels[below]) / float64(width)
		for i, first := range ends {
			for j := range ends {
				if i != j || first.twice {
					visits = append(visits, visit{term(i, k), term(j, below), share})
				}
			}
		}
	}
	return visits
}

// evaluate returns the total at a point, without rounding, and a supergradient.
func (a *ascent) evaluate(point []float64) (total float64, gradient []float64) {
	values := make([]float64, len(a.terms))
	for t, term := range a.terms {
		values[t] = term.constant
		for _, s := range term.slopes {
			values[t] += s.value * point[s.variable]
		}
	}
	gradient = make([]float64, len(point))
	take := func(term int, weight float64) {
		total += weight * values[term]
		for _, s := range a.terms[term].slopes {
			gradient[s.variable] += weight * s.value
		}
	}
	take(0, 1)
	for _, visits := range a.visits {
		v := cheapestVisit(visits, values)
		take(v.first, 1)
		take(v.below, 1-v.share)
		take(v.below+1, v.share)
	}
	return total, gradient
}

func cheapestVisit(visits []visit, values []float64) (cheapest visit) {
	least := math.Inf(1)
	for _, v := range visits {
		charge := values[v.first] + (1-v.share)*values[v.below] + v.share*values[v.below+1]
		if charge < least {
			cheapest, least = v, charge
		}
	}
	return cheapest
}

// clamp brings a point within the ranges that the rules allow.
func (a *ascent) clamp(point []float64) {
	duals, shares := point[:a.cuts], point[a.cuts:]
	for i, x := range shares {
		shares[i] = min(max(x, -chargeCeiling), chargeCeiling)
	}
	sum := 0.0
	for i, x := range duals {
		duals[i] = max(x, 0)
		sum += duals[i]
	}
	if sum > chargeCeiling {
		for i := range duals {
			duals[i] *= chargeCeiling / sum
		}
	}
}
