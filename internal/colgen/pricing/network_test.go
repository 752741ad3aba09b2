package pricing

import (
	"runtime"
	"testing"

	"deltatank/internal/testkit"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// With no dual on a client there are next to no labels, so the heap is the footprint.
func TestFootprintIsTheMeasuredHeap(t *testing.T) {
	const clients = 1000
	for _, c := range []struct{ lean, limited bool }{{}, {lean: true}, {limited: true}} {
		spec, lean := testkit.Uniform(t, 1, clients, 1000, 300, 601).Spec(), c.lean
		if c.limited {
			spec.Open, spec.MaxLength = true, 2000
		}
		in, before := testkit.Must(t, spec), liveHeap()
		net := New(in, in.AllClients(), 1, 1, lean)
		if c.limited {
			net.LimitLengths(Lengths{Limit: 2000, Service: make([]int64, net.Size), Scale: 1})
		}
		d := &Duals{Clients: make([]float64, net.Size)}
		if !lean {
			edges := make([][]int32, net.Size)
			for v := int32(1); v <= clients; v++ {
				edges[0] = append(edges[0], v)
				edges[v/2] = append(edges[v/2], v)
			}
			net.Restrict(edges)
			triple := []int32{1, 2, 3}
			d.Sets = []Set{{Members: triple, Dual: 1}}
			d.Ranks = []Rank{{triple, []uint8{1, 1, 1}, 2, triple, -1, 0}}
		}
		if _, err := net.Price(t.Context(), d, Effort{Buckets: 4, Relaxations: []int{4}}); err != nil {
			t.Fatal(err)
		}
		heap, footprint := liveHeap()-before, Footprint(in, clients, lean)
		t.Logf("lean %v: heap %d, footprint %d", lean, heap, footprint)
		if heap > footprint || heap < footprint*9/10 {
			t.Errorf("lean %v: the network holds %d bytes, and Footprint is %d", lean, heap, footprint)
		}
		runtime.KeepAlive(net)
	}
}
