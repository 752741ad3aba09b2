package certificate

import (
	"cmp"
	"errors"
	"slices"

	"deltatank/cvrp"
)

// A Blossom earns its reward at each crossing of its border, but pays it on a tooth. Routes cross
// an even number of times and the teeth are odd in number, so they miss a tooth or cross elsewhere.
type Blossom struct {
	Members []int   `json:"members"`
	Teeth   []Tooth `json:"teeth"`
	Reward  int64   `json:"reward"`
}

// A Tooth is the edge from a member of a blossom to a client that is none.
type Tooth struct {
	Inner int `json:"inner"`
	Outer int `json:"outer"`
}

// A Band forbids cycles among its members at the loads from level Low to level High. An edge between
// members pays the penalty there, and a visit to any member but the first gets it back.
type Band struct {
	Members []int `json:"members"`
	Low     int   `json:"low"`
	High    int   `json:"high"`
	Penalty int64 `json:"penalty"`
}

// A rewardedTooth is a tooth as one of its ends sees it.
type rewardedTooth struct {
	other  int
	reward int64
}

// innerPenalties returns by level what the bands add to the edge between two clients.
func (l *ledger) innerPenalties(u, v int) []int64 {
	row := make([]int64, len(l.Levels))
	for _, b := range l.bands[v] {
		if !slices.Contains(l.bands[u], b) {
			continue
		}
		for k := b.Low; k <= b.High; k++ {
			row[k] += b.Penalty
			row[len(row)-1-k] += b.Penalty
		}
	}
	return row
}

// lessRebates returns the rows of charges to a client, less what the bands give back to it.
func (l *ledger) lessRebates(v int, rows [][]int64) [][]int64 {
	top := len(l.Levels) - 1
	rebates := make([]int64, top+1)
	for _, b := range l.bands[v] {
		for k := 0; k <= top && v != b.Members[0]; k++ {
			if k <= b.High {
				rebates[k] += b.Penalty
			}
			if top-k < b.Low {
				rebates[k] -= b.Penalty
			}
		}
	}
	less := make([][]int64, len(rows))
	for i, row := range rows {
		less[i] = slices.Clone(row)
		for k, rebate := range rebates {
			less[i][k] -= rebate
		}
	}
	return less
}

// checkCuts tests all that the argument assumes of the sets, the blossoms and the bands.
func (c *Charges) checkCuts(in *cvrp.Instance) error {
	left := int64(largestCharge)
	check := func(members []int, dual int64) error {
		distinct := slices.Compact(slices.Sorted(slices.Values(members)))
		if len(distinct) == 0 || len(distinct) < len(members) || distinct[0] < 1 || distinct[len(distinct)-1] > in.Clients() {
			return errors.New("a set is empty, or has members that are repeated or do not exist")
		}
		if dual < 0 || dual > left {
			return errors.New("a reward or a penalty is negative, or all add up to more than 2^40")
		}
		left -= dual
		return nil
	}
	var err error
	for _, s := range c.Sets {
		err = cmp.Or(err, check(s.Members, s.Reward))
	}
	for _, b := range c.Blossoms {
		err = cmp.Or(err, check(b.Members, b.Reward), b.checkTeeth(in))
	}
	for _, b := range c.Bands {
		err = cmp.Or(err, check(b.Members, b.Penalty))
		if err == nil && (len(b.Members) < 2 || b.Low < 0 || b.Low > b.High || b.High >= len(c.Levels)) {
			err = errors.New("a band needs two members or more, and levels with low at most high")
		}
	}
	return err
}

func (b *Blossom) checkTeeth(in *cvrp.Instance) error {
	member, seen := map[int]bool{}, map[Tooth]bool{}
	for _, v := range b.Members {
		member[v] = true
	}
	for _, t := range b.Teeth {
		if !member[t.Inner] || member[t.Outer] || t.Outer < 1 || t.Outer > in.Clients() || seen[t] {
			return errors.New("a tooth is repeated, or does not join a member to a client that is none")
		}
		seen[t] = true
	}
	if len(b.Teeth)%2 == 0 {
		return errors.New("a blossom needs an odd number of teeth")
	}
	return nil
}
