package charges

import (
	"math"
	"slices"
)

// A cut says how often routes cross the border of its members at least. In a rounded capacity cut that
// is twice for each vehicle that they need. A blossom has an odd number of teeth, which count −1 each:
// routes cross an even number of times, so they miss a tooth or take another edge.
//
// A cut is dualized, so its dual comes off the cost of each edge on the border, and adds to that of a tooth.
type cut struct {
	members   []int32 // rising
	teeth     []tooth
	crossings int64
	// border has the edges that count 1, besides those from the members to the depot, and toothEdges the teeth that are edges.
	border, toothEdges []int32
	// dual is never negative, and velocity is its momentum.
	dual, velocity float64
}

// A tooth joins a member to another client.
type tooth struct{ inner, outer int32 }

// renewCuts returns the cuts with a positive dual, and then those found that are not among them.
func renewCuts(cuts, found []*cut) []*cut {
	cuts = slices.DeleteFunc(cuts, func(c *cut) bool { return c.dual == 0 })
	byFirstMember := map[int32][]*cut{}
	for _, c := range cuts {
		byFirstMember[c.members[0]] = append(byFirstMember[c.members[0]], c)
	}
	for _, c := range found {
		same := func(old *cut) bool { return slices.Equal(old.members, c.members) && slices.Equal(old.teeth, c.teeth) }
		if !slices.ContainsFunc(byFirstMember[c.members[0]], same) {
			cuts = append(cuts, c)
		}
	}
	return cuts
}

// setCuts replaces the cuts, and finds their borders.
func (d *dual) setCuts(cuts []*cut) {
	d.cuts = cuts
	holder := make([]*cut, len(d.clients)) // the latest cut that holds a client
	for _, c := range cuts {
		for _, v := range c.members {
			holder[v] = c
		}
		c.border, c.toothEdges = c.border[:0], c.toothEdges[:0]
		for _, v := range c.members {
			for _, half := range d.graph.incident(v) {
				switch u := d.graph.across(half); {
				case holder[u] == c:
				case slices.Contains(c.teeth, tooth{v, u}):
					c.toothEdges = append(c.toothEdges, half>>1)
				default:
					c.border = append(c.border, half>>1)
				}
			}
		}
	}
	d.reduceCosts()
}

// reduceCosts gives the kernel the costs less the duals of the cuts.
func (d *dual) reduceCosts() {
	for e, edge := range d.graph.edges {
		d.edges[e].half_cost = cfloat(edge.cost / 2)
		d.edges[e].cuts = 0
	}
	for v := range d.clients {
		d.clients[v].depot_cost = d.clients[v].radius
		d.clients[v].cuts = 0
	}
	for _, c := range d.cuts {
		if c.dual == 0 {
			continue
		}
		for _, e := range c.border {
			d.edges[e].half_cost -= cfloat(c.dual) / 2
			d.edges[e].cuts++
		}
		for _, e := range c.toothEdges {
			d.edges[e].half_cost += cfloat(c.dual) / 2
			d.edges[e].cuts++
		}
		for _, v := range c.members {
			d.clients[v].depot_cost -= cfloat(c.dual)
			d.clients[v].cuts++
		}
	}
}

// updateCutDuals raises the dual of each cut that the flows violate, and lowers the others. It is a
// projected Newton step on the logarithm of the flow across the border, damped and with Nesterov's
// momentum. It returns how many edges the cuts have on their borders, the depot's included.
func (d *dual) updateCutDuals() (size int) {
	const damping, momentum, mostBits, epsilon = 0.5, 0.9, 2, 1e-12
	for _, c := range d.cuts {
		flow, slope := d.flowAcross(c)
		flow += epsilon
		slope += epsilon * float64(d.clients[c.members[0]].beta)
		bits := min(math.Log2(float64(c.crossings+int64(len(c.teeth)))/flow), mostBits)
		c.dual, c.velocity = d.ascend(c.dual, c.velocity, damping*bits*flow/slope, momentum)
		size += len(c.border) + len(c.members)
	}
	d.reduceCosts()
	return size
}

// flowAcross returns the flow across a cut's border, and an estimate of how fast it grows with the
// dual. An edge counts once for each cut that it crosses, since their duals all move at once.
// A tooth counts with what it lacks of 1.
func (d *dual) flowAcross(c *cut) (float64, float64) {
	var flow, slope, uncounted cfloat
	if c.dual == 0 {
		uncounted = 1
	}
	for _, e := range c.border {
		edge := &d.edges[e]
		flow += edge.flow
		slope += edge.flow * (edge.cuts + uncounted) / (4 * edge.step)
	}
	flow += cfloat(len(c.teeth) - len(c.toothEdges))
	for _, e := range c.toothEdges {
		const leastLack = 0.1 // a full tooth still gives way
		edge := &d.edges[e]
		flow += max(0, 1-edge.flow)
		slope += max(leastLack, 1-edge.flow) * (edge.cuts + uncounted) / (4 * edge.step)
	}
	for _, v := range c.members {
		client := &d.clients[v]
		flow += client.depot_flow
		slope += client.depot_flow * (client.cuts + uncounted) * client.beta
	}
	return float64(flow), float64(slope)
}
