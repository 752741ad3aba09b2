package certificate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"runtime"

	"deltatank/cvrp"
)

const (
	// largest caps each scaled cost, and the absolute sum of a proof's numbers. Sums of a few dozen fit an int64.
	largest = 1 << 56
	// maxExponent keeps 2^Exponent within a float64.
	maxExponent = 1000
)

// Verify proves the certificate's bound again. It returns the bound that the
// proof gives, rounded down, and an error unless that is at least the claim.
// If it gives up at one of its own limits, the error is a [*LimitError].
// A panic on one of its goroutines is raised again on the caller's, once all have stopped.
func Verify(ctx context.Context, in *cvrp.Instance, c *Certificate) (float64, error) {
	return Check(ctx, in, c, Options{})
}

// Options say how Check works. The callbacks are called one at a time.
type Options struct {
	// Threads is the most goroutines at work. Zero means one for each core.
	Threads int
	// Progress, if set, hears how many of the nodes are done.
	Progress func(done, nodes int)
	// Visit, if set, hears what each node's own duals prove, times 2^Exponent. It holds only if Check succeeds.
	Visit func(node *Node, total int64)
}

// Check is Verify with options.
func Check(ctx context.Context, in *cvrp.Instance, c *Certificate, o Options) (float64, error) {
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if c.Hash != in.Hash() {
		return 0, fmt.Errorf("it is for another instance or another distance rule, or for other limits on the routes (%q, hash %.12q…, not %.12q…)", c.Instance, c.Hash, in.Hash())
	}
	if c.Exponent < -maxExponent || c.Exponent > maxExponent {
		return 0, fmt.Errorf("the exponent is beyond ±%d", maxExponent)
	}
	if c.Routes != nil {
		if faults := in.Faults(*c.Routes); len(faults) > 0 {
			return 0, errors.New("its routes are infeasible: " + faults[0])
		}
	}
	// Scaling by a power of two is exact, and lowering a cost lowers the optimum. So does
	// dropping a limit: only a search tree and an assignment look at any.
	r := roads{in, math.Ldexp(1, c.Exponent)}
	cost := r.cheaperWay

	var total *big.Int
	var err error
	switch given := ([...]bool{c.Duals != nil, c.Tree != nil, c.Search != nil, c.Charges != nil, c.Assignment != nil}); given {
	case [5]bool{0: true}:
		total, err = c.Duals.bound(ctx, in, cost, o)
	case [5]bool{1: true}:
		total, err = c.Tree.bound(ctx, in, cost)
	case [5]bool{2: true}:
		total, err = c.Search.bound(ctx, in, r, c.Bound, o)
	case [5]bool{3: true}:
		total, err = c.Charges.bound(ctx, in, cost, o)
	case [5]bool{4: true}:
		total, err = c.Assignment.bound(ctx, in, r, o)
	default:
		err = errors.New(`it needs exactly one of "duals", "tree", "search", "charges" and "assignment"`)
	}
	if err != nil {
		return 0, err
	}
	proven := unscale(total, r.scale, in.Integral())
	if !(c.Bound <= proven) {
		return proven, fmt.Errorf("it claims %v but proves only %v", c.Bound, proven)
	}
	return proven, nil
}

// unscale returns the largest float64 that the scaled total proves. With integer costs the optimum is an integer.
func unscale(total *big.Int, scale float64, integral bool) float64 {
	if total.Sign() <= 0 {
		return 0
	}
	exact := new(big.Rat).Quo(new(big.Rat).SetInt(total), new(big.Rat).SetFloat64(scale))
	if integral && !exact.IsInt() {
		whole := new(big.Int).Quo(exact.Num(), exact.Denom())
		exact.SetInt(whole.Add(whole, big.NewInt(1)))
	}
	proven, _ := exact.Float64()
	proven = min(proven, math.MaxFloat64) // an instance with no solution has no optimum to stay below
	if new(big.Rat).SetFloat64(proven).Cmp(exact) > 0 {
		proven = math.Nextafter(proven, 0)
	}
	return proven
}

// A sum adds products without overflow.
type sum struct{ big.Int }

func (s *sum) add(a, b int64) { s.Add(&s.Int, new(big.Int).Mul(big.NewInt(a), big.NewInt(b))) }

// checkSize makes sure that the absolute values add up to at most largest.
func checkSize(numbers []int64) error {
	var size int64
	for _, x := range numbers {
		if size += max(x, -x); x < -largest || x > largest || size > largest {
			return errors.New("its numbers are too large")
		}
	}
	return nil
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
