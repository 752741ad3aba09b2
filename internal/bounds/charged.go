package bounds

import (
	"math/big"

	"deltatank/certificate"
)

// Charged is the bound of charges in integers that fit every pair of clients: the least that
// a visit to each client is charged, and the reward of each set for the crossings that it needs.
func Charged(exponent int, prices, crossings, rewards []int64, export func() *certificate.Charges) Bound {
	var total, term big.Int
	for _, price := range prices {
		total.Add(&total, term.SetInt64(price))
	}
	for k, reward := range rewards {
		total.Add(&total, term.Mul(term.SetInt64(reward), big.NewInt(crossings[k])))
	}
	if total.Sign() <= 0 || !total.IsInt64() {
		return Bound{}
	}
	return Bound{value: unscaled(total.Int64(), exponent), exponent: exponent, fill: func(c *certificate.Certificate) {
		c.Charges = export()
	}}
}
