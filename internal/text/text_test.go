package text

import (
	"math/big"
	"testing"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Plural(1, "tour"), "1 tour"}, {Plural(886778, "tour"), "886,778 tours"},
		{Cost(27591), "27591"}, {Cost(25701.8964), "25701.90"}, {Bound(25701.8964), "25701.89"},
		{Cost(0.012345678), "0.01234568"}, {Excess(1.2), "20.00%"}, {Excess(1.00001), "0.01%"}, {Excess(1), "0.00%"},
		{Brief(big.NewInt(886778)), "886,778"}, {Brief(big.NewInt(6035210798213)), "6.04e+12"},
		{Plain("a\x1b[2Jb"), "a [2Jb"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestShortDurations(t *testing.T) {
	if got := ShortDurations("1m0s 2h0m0s 1h30m0s 1m30s 10s 0s"); got != "1m 2h 1h30m 1m30s 10s 0s" {
		t.Error(got)
	}
}
