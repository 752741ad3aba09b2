package secondverifier

import (
	"errors"
	"math"
	"math/big"
)

var errOverclaim = errors.New("the claim is more than the proof gives")

// verify returns the bound that a certificate proves. It does so with errOverclaim too.
func verify(p problem, text []byte) (*big.Rat, error) {
	f, err := parse(text)
	if err != nil {
		return nil, err
	}
	if err := checkFile(p, f); err != nil {
		return nil, err
	}
	g := newGrid(p, f.Exponent)
	var total *big.Int
	switch {
	case f.Search != nil:
		total, err = g.proveNode(f.Search, g.rootScope())
	case f.Charges != nil:
		total, err = g.proveCharges(f.Charges)
	default:
		total, err = g.proveAssignment(f.Assignment)
	}
	if err != nil {
		return nil, err
	}
	proven := g.bound(total)
	if new(big.Rat).SetFloat64(f.Bound).Cmp(proven) > 0 {
		return proven, errOverclaim
	}
	return proven, nil
}

func checkFile(p problem, f *file) error {
	switch {
	case f.Format != "deltatank-certificate":
		return errors.New("another format")
	case f.Version < leastVersion(f) || f.Version > 3:
		return errors.New("the version does not hold the proof")
	case f.Hash != p.hash():
		return errors.New("another instance")
	case f.Exponent < -1000 || f.Exponent > 1000:
		return errors.New("the exponent is out of range")
	case f.hasOtherProof() || f.knownProofs() != 1:
		return errors.New("the proof is not just one of a known kind")
	case f.Routes != nil && !p.isSolution(f.Routes):
		return errors.New("the routes are no solution")
	}
	return nil
}

func leastVersion(f *file) int {
	if f.Assignment != nil {
		return 3
	}
	if c := f.Charges; c != nil && (len(c.Blossoms) > 0 || len(c.Bands) > 0 || c.Steps != 0) {
		return 3
	}
	for _, n := range f.Search.subtree() {
		if n.Directed || n.Lengths {
			return 3
		}
	}
	return 2
}

// bound turns a total into the bound that it proves.
func (g *grid) bound(total *big.Int) *big.Rat {
	if total.Sign() < 0 {
		return new(big.Rat)
	}
	bound := new(big.Rat).SetFloat64(math.Ldexp(1, -g.exponent))
	bound.Mul(bound, new(big.Rat).SetInt(total))
	if g.integral() && !bound.IsInt() {
		bound.SetInt(new(big.Int).Div(bound.Num(), bound.Denom()))
		bound.Add(bound, big.NewRat(1, 1))
	}
	return bound
}

func add(sum *big.Int, x int64) {
	sum.Add(sum, big.NewInt(x))
}

func addProduct(sum *big.Int, x, y int64) {
	sum.Add(sum, new(big.Int).Mul(big.NewInt(x), big.NewInt(y)))
}

func ceilDiv(x, y int64) int64 { return (x + y - 1) / y }
