package certificate

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"
)

// A start is a route so far with its kind: a bit for each client on it, then two
// bytes for its count in each split. One route of a kind can stand in for another.
type start struct {
	route
	kind string
	// reduced and load include the last client, and not the way home.
	reduced, load int64
}

func (s *start) has(v int) bool { return s.kind[v/8]>>(v%8)&1 != 0 }

// A sieve keeps the first start of each kind.
type sieve struct {
	starts []start
	known  map[string]int
}

func (sv *sieve) offer(kind []byte, r route, load int64) {
	if k, ok := sv.known[string(kind)]; !ok {
		s := start{route: route{slices.Clone(r.clients), r.cost}, kind: string(kind), load: load}
		sv.known[s.kind], sv.starts = len(sv.starts), append(sv.starts, s)
	} else if old := &sv.starts[k]; r.before(&old.route) {
		copy(old.clients, r.clients)
		old.cost = r.cost
	}
}

// A lister grows routes by one client a round, and only while the pass can complete them.
type lister struct {
	*pass
	*scanner
	roads
	// kind and clients are scratch.
	kind    []byte
	clients []uint16
}

// list returns, among others, the first route of each kind, if that is below the
// bar. Each start of that route is the first of its kind that ends where it does.
func (l *lister) list(ctx context.Context) (routes []*route, err error) {
	layers := make([][]start, len(l.stops))
	depot := start{kind: string(make([]byte, len(l.stops)/8+1+2*len(l.branches)))}
	for _, at := range l.firstPaths() {
		first := sieve{known: map[string]int{}}
		l.along(&first, &depot, 0, int(at.stop)+1)
		layers[at.stop] = l.finishable(first.starts, int(at.stop))
	}
	for held := 1; held > 0; {
		closed := sieve{known: map[string]int{}}
		for i, layer := range layers {
			for k := 0; k < len(layer) && !l.stops[i].remote; k++ {
				if layer[k].reduced+l.back.stops[i].depot < l.bar {
					l.along(&closed, &layer[k], i+1, 0)
				}
			}
		}
		for _, s := range closed.starts {
			if !l.tooLong(&s.route) {
				routes = append(routes, new(s.route))
			}
		}
		layers, held, err = l.extendAll(ctx, layers, maxPaths-len(routes))
		if err != nil {
			return nil, err
		}
	}
	return routes, nil
}

// extendAll returns the next layers and how many starts they hold, which must not exceed most.
func (l *lister) extendAll(ctx context.Context, layers [][]start, most int) ([][]start, int, error) {
	briefs, longer := make([][]brief, len(layers)), make([][]start, len(layers))
	l.each(0, len(layers)-1, func(i int) { briefs[i] = l.briefs(layers[i]) })
	var held atomic.Int64
	l.each(0, len(layers)-1, func(j int) {
		if ctx.Err() == nil && held.Load() <= int64(most) {
			own := &lister{pass: l.pass, scanner: l.fork(), roads: l.roads}
			longer[j] = own.extend(briefs, j)
			held.Add(int64(len(longer[j])))
		}
	})
	if held.Load() > int64(most) {
		return nil, 0, &LimitError{LimitPaths, int64(maxPaths)}
	}
	return longer, int(held.Load()), ctx.Err()
}

// A brief has the starts of a layer that stand on one shelf, the cheapest first. Most edges then fail on the first.
type brief struct {
	lightest int64
	reduced  []int64
	starts   []*start
}

func (l *lister) briefs(layer []start) (briefs []brief) {
	var shelved [shelves][]*start
	for k := range layer {
		shelf := l.loadClass(layer[k].load)
		shelved[shelf] = append(shelved[shelf], &layer[k])
	}
	for _, starts := range shelved {
		slices.SortFunc(starts, func(a, b *start) int { return cmp.Compare(a.reduced, b.reduced) })
		b := brief{lightest: l.capacity, starts: starts}
		for _, s := range starts {
			b.lightest, b.reduced = min(b.lightest, s.load), append(b.reduced, s.reduced)
		}
		if len(starts) > 0 {
			briefs = append(briefs, b)
		}
	}
	return briefs
}

// extend returns the starts that end at stop j, one client longer than those of the briefs.
func (l *lister) extend(briefs [][]brief, j int) []start {
	arrived := sieve{known: map[string]int{}}
	for _, i := range l.stops[j].next {
		for _, b := range briefs[i] {
			hopeless := l.hopeless(j, b.lightest, math.MaxInt64) - l.stops[i].edges[j]
			for k := 0; k < len(b.starts) && b.reduced[k] < hopeless; k++ {
				from := b.starts[k]
				if !from.has(j+1) && l.promising(&path{stop: int32(i), cost: from.reduced, usage: usage{load: from.load}}, j) {
					l.along(&arrived, from, i+1, j+1)
				}
			}
		}
	}
	return l.finishable(arrived.starts, j)
}

// along offers a start after the edge from node u to node v.
func (l *lister) along(to *sieve, from *start, u, v int) {
	l.kind, l.clients = append(l.kind[:0], from.kind...), append(l.clients[:0], from.clients...)
	load := from.load
	if v > 0 {
		l.kind[v/8] |= 1 << (v % 8)
		l.clients, load = append(l.clients, uint16(v)), load+l.stops[v-1].load
	}
	for k := range l.branches {
		count := l.kind[len(l.kind)-2*(k+1):]
		binary.BigEndian.PutUint16(count, binary.BigEndian.Uint16(count)+uint16(l.branches[k].count(u, v)))
	}
	to.offer(l.kind, route{l.clients, min(from.cost+l.travel(u, v), maxGain)}, load)
}

// finishable returns the starts at a stop that may lead to a route below the bar. They forget nothing,
// and the way home is a path of the pass, which costs no more than if it forgot nothing either.
func (l *lister) finishable(starts []start, at int) (kept []start) {
	stop := &l.stops[at]
	for _, s := range starts {
		s.reduced = l.soFar(&s.route)
		served := path{stop: int32(at), cost: min(s.reduced, maxGain), usage: usage{load: s.load}}
		if l.withLength {
			served.length = l.length(&s.route)
		}
		for k, i := range stop.memory {
			if s.has(i + 1) {
				served.memory |= 1 << k
			}
		}
		for k := range stop.levels {
			level := &stop.levels[k]
			served.held[k/64] |= oneIf(k-level.position < int(l.weights[level.cut])) << (k % 64)
		}
		if !l.tooLong(&s.route) && l.completes(served) {
			kept = append(kept, s)
		}
	}
	return kept
}
