package colgen

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"deltatank/internal/colgen/pricing"
)

// A column is a route in the master.
type column struct {
	route pricing.Route
	// rows lists each row as often as its coefficient: the route's vertices, then cuts.
	rows    []int32
	cost, x float64
	norm    float64 // Σ weight·coefficient²
	reduced float64 // when it was last looked at
	fixed   bool    // never purged
}

func (c *column) reducedAt(y []float64) float64 {
	reduced := c.cost
	for _, i := range c.rows {
		reduced -= y[i]
	}
	return reduced
}

// key is the same for a route and its reverse.
func key(route pricing.Route) string {
	forward := make([]byte, 0, 4*len(route))
	backward := make([]byte, 0, 4*len(route))
	for k, v := range route {
		forward = binary.BigEndian.AppendUint32(forward, uint32(v))
		backward = binary.BigEndian.AppendUint32(backward, uint32(route[len(route)-1-k]))
	}
	return min(string(forward), string(backward))
}

// add builds and returns the column of a route, or nil if the master has it.
func (m *proximal) add(route pricing.Route, build func() *column) *column {
	k := key(route)
	if m.known[k] {
		return nil
	}
	m.known[k] = true
	c := build()
	m.weigh(c)
	m.columns = append(m.columns, c)
	return c
}

// weigh updates a column's norm after its rows have changed.
func (m *proximal) weigh(c *column) {
	c.norm = 0
	for _, i := range c.rows {
		c.norm += m.rows[i].weight * (2*m.counts[i] + 1)
		m.counts[i]++
	}
	for _, i := range c.rows {
		m.counts[i] = 0
	}
}

// remove takes out the unwanted columns, and returns them.
func (m *proximal) remove(unwanted func(*column) bool) (removed []*column) {
	m.columns = slices.DeleteFunc(m.columns, func(c *column) bool {
		if !unwanted(c) {
			return false
		}
		delete(m.known, key(c.route))
		removed = append(removed, c)
		return true
	})
	return removed
}

// purge keeps the support, and otherwise the columns of least reduced cost, up to keep in all.
func (m *proximal) purge(keep int) {
	bar := m.byReducedCost()[keep].reduced
	m.remove(func(c *column) bool { return c.x == 0 && !c.fixed && c.reduced >= bar })
}

func byReducedCost(a, b *column) int { return cmp.Compare(a.reduced, b.reduced) }

func (m *proximal) byReducedCost() []*column {
	return slices.SortedStableFunc(slices.Values(m.columns), byReducedCost)
}

// below returns the columns whose reduced cost at the duals y is below a bar, the cheapest first.
func (m *proximal) below(y []float64, bar float64) (found []*column) {
	work := 0
	for _, c := range m.columns {
		work += 10 + len(c.rows)
		c.reduced = c.reducedAt(y)
		if c.reduced < bar {
			found = append(found, c)
		}
	}
	m.meter.Add(int64(work))
	slices.SortStableFunc(found, byReducedCost)
	return found
}

// repaired returns a copy of the duals y at which no column is negative. On each one that is, it lowers those of the clients in proportion.
func (m *proximal) repaired(y []float64) []float64 {
	y = slices.Clone(y)
	for _, c := range m.below(y, 0) {
		reduced, movable := c.reducedAt(y), 0.0
		for _, v := range c.route {
			movable += math.Abs(y[v])
		}
		if reduced < 0 && movable > 0 {
			for _, v := range c.route {
				y[v] += reduced / movable * math.Abs(y[v])
			}
		}
	}
	return y
}
