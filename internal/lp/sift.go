package lp

import (
	"context"
	"io"

	"deltatank/cvrp"
	"deltatank/enumerate"
	"deltatank/internal/bounds"
	"deltatank/internal/colgen"
	"deltatank/rounding"
)

// siftBatch is the most tours added in a round, for each row.
const siftBatch = 4

type lister struct{ tours *enumerate.Tours }

// sift moves into CLP only those of the listed tours that its prices ask for.
func (l lister) sift(ctx context.Context, in *cvrp.Instance, clients []int, o Options, s *Solution) error {
	tours := l.tours
	s.Complete = true
	s.WriteMPS = func(w io.Writer) error { return writeMPS(w, clients, tours.All()) }

	master := colgen.NewSimplex(in, clients, s.Value)
	defer master.Close()
	master.AddRoutes(o.Start)
	var x []rounding.Tour
	defer func() {
		// Listed tours are sets, so only the support is ever put in order.
		for i := range x {
			if len(x[i].Clients) > 2 {
				x[i].Clients = tours.Order(x[i].Clients)
			}
		}
		if x != nil {
			s.offer(in, x)
		}
		s.Pool = nil
		for _, tour := range x {
			s.Pool = append(s.Pool, tour.Clients)
		}
	}()
	for {
		if err := master.Solve(ctx); err != nil {
			return err
		}
		x, s.Columns = master.Support(), master.Len()
		prices, sum := master.Prices()
		bargains, scale, err := tours.Bargains(ctx, prices, master.Tolerance(), siftBatch*len(clients))
		if err != nil {
			return err
		}
		least := -master.Tolerance()
		if len(bargains) > 0 {
			least = bargains[0].Reduced
		}
		s.Bound = bounds.Higher(s.Bound, bounds.Listed(clients, sum, scale, least))
		o.Progress(colgen.Progress{Value: master.Value(), Bound: s.Bound, Columns: s.Columns})
		if len(bargains) == 0 {
			return nil
		}
		sets, costs := make([][]int, len(bargains)), make([]float64, len(bargains))
		for i, bargain := range bargains {
			sets[i], costs[i] = bargain.Clients, bargain.Cost
		}
		master.Add(sets, costs)
	}
}
