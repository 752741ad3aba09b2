package pricing

// A route uses up two resources: the room in its vehicle, and its length. A client adds its load
// and its service, and an arc its length. Lengths are whole steps of the certificate's grid, so
// that the search and the verifier agree on which routes fit. Where length is not limited, or a
// pass ignores it, every length is 0, and so is the limit.

import (
	"math"
	"slices"
)

// longestArc caps a length, as certificates do.
const longestArc = 1 << 56

// resources are what a path has used, or may still use.
type resources struct{ load, length int64 }

func (r resources) plus(s resources) resources {
	return resources{r.load + s.load, r.length + s.length}
}

func (r resources) minus(s resources) resources {
	return resources{r.load - s.load, r.length - s.length}
}

func (r resources) within(most resources) bool {
	return r.load <= most.load && r.length <= most.length
}

// Lengths are a limit on the length of a route. The zero value is none.
type Lengths struct {
	// A route's arcs and the Service at its vertices may add up to Limit.
	Limit   int64
	Service []int64
	// An arc's length is its cost in the instance times Scale, rounded down. Scale is a power of two.
	Scale float64
	// Tight says that routes tend to reach the limit well before their vehicle is full.
	Tight bool
}

// LimitLengths makes every search obey a limit, and Open too.
func (net *Network) LimitLengths(lengths Lengths) {
	net.lengths = lengths
	for _, l := range net.sides {
		l.shortest = nil
	}
}

// Lengths returns what LimitLengths was given.
func (net *Network) Lengths() Lengths { return net.lengths }

// most returns what a route may use.
func (net *Network) most() resources { return resources{net.Capacity, net.lengths.Limit} }

// half returns how far the paths of this side must go to meet those of the other: every route has a client
// with no more than that on each side, the arcs to that client apart. It halves the tighter resource.
// A side whose first arcs are all longer, as under a fixed cost, goes farther by as much as the other goes less far.
func (l *labeller) half() resources {
	net := l.net
	if !net.lengths.Tight {
		return resources{net.Capacity / 2, net.lengths.Limit}
	}
	return resources{net.Capacity, net.lengths.Limit/2 + (l.firstLength()-l.other.firstLength())/2}
}

// firstLength returns that of the shortest first arc of this side, up to the limit.
func (l *labeller) firstLength() int64 {
	return min(l.net.lengthOf(slices.Min(l.costs[1:l.net.Size])), l.net.lengths.Limit)
}

// tighterShare returns the share that some resources take of the tighter one.
func (net *Network) tighterShare(r resources) float64 {
	if net.lengths.Tight {
		return float64(r.length) / float64(net.lengths.Limit)
	}
	return float64(r.load) / float64(net.Capacity)
}

// lengthOf returns the length of an arc, given its cost in the network.
func (net *Network) lengthOf(cost float64) int64 {
	return int64(min(cost*(net.unit*net.lengths.Scale), longestArc))
}

// tooLong reports whether a route breaks the limit.
func (net *Network) tooLong(route Route) bool {
	left, last := net.lengths.Limit, int32(0)
	if left == 0 {
		return false
	}
	for k := 0; k < len(route) && left >= 0; k++ {
		left -= net.lengthOf(net.Edge(last, route[k])) + net.lengths.Service[route[k]]
		last = route[k]
	}
	return left < 0 || left < net.lengthOf(net.Edge(last, 0))
}

// arc returns what a step from u to v uses in this pass.
func (l *labeller) arc(u, v int) resources {
	if !l.pass.lengths {
		return resources{}
	}
	return resources{length: l.net.lengthOf(l.costs[u*l.net.Size+v])}
}

// setResources tells a vertex what it uses in this pass, and the most that a path may bring to it.
func (l *labeller) setResources(v int) {
	at, net := &l.vertices[v], l.net
	at.uses, at.room = resources{}, resources{load: net.Capacity - net.Loads[v]}
	at.earns = at.dual
	if l.pass.toll > 0 {
		at.earns -= l.pass.toll * float64(net.lengths.Service[v])
	}
	if l.pass.loads {
		at.uses.load = net.Loads[v]
	}
	if l.pass.lengths {
		at.uses.length = net.lengths.Service[v]
		at.room.length = net.lengths.Limit - at.uses.length - l.other.shortestPaths()[v]
	}
}

// shortestPaths returns the least length with which a path of this side arrives at each vertex, by
// Dijkstra's algorithm. Costs need not be a metric, so that can be less than the arc from the depot.
func (l *labeller) shortestPaths() []int64 {
	if l.shortest != nil {
		return l.shortest
	}
	n := l.net.Size
	lengths, settled := slices.Repeat([]int64{math.MaxInt64}, n), make([]bool, n)
	lengths[0] = 0
	for u := 0; u >= 0; {
		settled[u] = true
		served, next := lengths[u]+l.net.lengths.Service[u], -1
		for v := range n {
			if settled[v] {
				continue
			}
			lengths[v] = min(lengths[v], served+l.net.lengthOf(l.costs[u*n+v]))
			if next < 0 || lengths[v] < lengths[next] {
				next = v
			}
		}
		u = next
	}
	l.shortest = lengths
	return lengths
}
