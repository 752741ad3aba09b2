package bounds

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"deltatank/certificate"
)

func TestChargedIsItsExactSumRoundedDown(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	for range 500 {
		var prices, crossings, rewards []int64
		total, exponent := new(big.Rat), random.IntN(80)-20
		for range 4 {
			price, crossing, reward := random.Int64N(1<<58)-1<<57, 2+random.Int64N(9), random.Int64N(1<<53)
			prices = append(prices, price)
			crossings = append(crossings, crossing)
			rewards = append(rewards, reward)
			total = plus(total, plus(whole(price), product(whole(crossing), whole(reward))))
		}
		want := max(0, floatBelow(shifted(total, -exponent)))
		if got := Charged(exponent, prices, crossings, rewards, nil).Value(); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestChargedGivesNothingBeyondAnInt64(t *testing.T) {
	for _, price := range []int64{math.MaxInt64, math.MinInt64 + 1} {
		if b := Charged(0, []int64{price, price, price}, nil, nil, nil); b.Value() != 0 || b.Certified() {
			t.Errorf("three prices of %d give %v", price, b.Value())
		}
	}
}

// Two clients 10 from the depot and 4 apart cost 24. A reward of 8 leaves every edge 2 for each client on it.
func TestChargedAgreesWithTheVerifier(t *testing.T) {
	in := matrix(t, 2, 2, 10, 10, 4)
	b := Charged(1, []int64{8, 8}, []int64{2}, []int64{16}, func() *certificate.Charges {
		return &certificate.Charges{
			Levels: []int64{0, 2}, Others: [][]int64{{4, 4}, {4, 4}},
			Sets: []certificate.Set{{Members: []int{1, 2}, Reward: 16}},
		}
	})
	if b.Value() != 24 {
		t.Errorf("got %v, want 24", b.Value())
	}
	checkProof(t, in, b, b.Value())
}
