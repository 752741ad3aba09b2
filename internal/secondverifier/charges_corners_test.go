package secondverifier

import (
	"encoding/json"
	"fmt"
	"testing"

	"deltatank/cvrp"
)

// Each case replaces fields of a valid proof. It claims 0, so only a rule can refuse it.
var chargesCases = []struct {
	valid   bool
	version int
	fields  string
}{
	{true, 2, `"sets":[],"blossoms":[],"bands":[],"steps":0`},
	{false, 1, `"steps":0`},
	{true, 3, `"steps":-1`},
	{false, 2, `"steps":-1`},

	{true, 2, `"levels":[0,524288,1048576]`},
	{true, 2, `"levels":[null,1,2]`},
	{true, 2, `"levels":[0,1],"others":[[0,0],[0,0],[0,0],[0,0]]`},
	{false, 2, `"levels":[0,1048577],"others":[[0,0],[0,0],[0,0],[0,0]]`},
	{false, 2, `"levels":[0,0],"others":[[0,0],[0,0],[0,0],[0,0]]`},
	{false, 2, `"levels":[0,1,1,2],"others":[[0,0,0,0],[0,0,0,0],[0,0,0,0],[0,0,0,0]]`},
	{false, 2, `"levels":[0,2,1,3],"others":[[0,0,0,0],[0,0,0,0],[0,0,0,0],[0,0,0,0]]`},
	{false, 2, `"levels":[0],"others":[[0],[0],[0],[0]]`},
	{false, 2, `"levels":[],"others":[[],[],[],[]]`},
	{false, 2, `"levels":[1,2,4]`},
	{false, 2, `"levels":[0,1,3]`},
	{false, 2, `"levels":[0,-1,-2]`},

	{true, 2, `"others":[[7,5,3],[7,5,3],[7,5,3],[7,5,3]]`},
	{false, 2, `"others":[[7,5,3],[7,5,3],[7,5,3],[7,5,4]]`},
	{false, 2, `"others":[[7,5,3],[7,6,3],[7,5,3],[7,5,3]]`},
	{true, 2, `"others":[[9,9,9],[1,1,1],[1,1,1],[1,1,1]]`},
	{true, 2, `"others":[[0,0,-1099511627776],[0,0,0],[0,0,0],[0,0,0]]`},
	{false, 2, `"others":[[0,0,-1099511627777],[0,0,0],[0,0,0],[0,0,0]]`},
	{false, 2, `"others":[[1099511627777,0,0],[0,0,-1099511627776],
		[0,0,-1099511627776],[0,0,-1099511627776]]`},
	{false, 2, `"others":[[0,0,0],[0,0,0],[0,0,0]]`},
	{false, 2, `"others":[[0,0,0],[0,0,0],[0,0,0],[0,0,0],[0,0,0]]`},
	{false, 2, `"others":[[0,0,0],[0,0,0],[0,0,0],[0,0]]`},
	{false, 2, `"others":[[0,0,0],[0,0,0],[0,0,0],[0,0,0,0]]`},

	{true, 2, `"edges":[{"from":4,"to":1,"charges":[1099511627776,0,-1099511627776]}]`},
	{false, 2, `"edges":[{"from":4,"to":1,"charges":[1099511627777,0,0]}]`},
	{false, 2, `"edges":[{"from":4,"to":1,"charges":[0,0,-1099511627777]}]`},
	{false, 2, `"edges":[{"from":4,"to":1,"charges":[0,0,-9223372036854775808]}]`},
	{false, 2, `"edges":[{"from":4,"to":1,"charges":[0,0]}]`},
	{false, 2, `"edges":[{"from":4,"to":1,"charges":[0,0,0,0]}]`},
	{false, 2, `"edges":[{"from":1,"to":1,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":0,"to":1,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":1,"to":0,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":1,"to":5,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":4294967298,"to":1,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":1,"to":2,"charges":[0,0,0]},{"from":1,"to":2,"charges":[0,0,0]}]`},
	{false, 2, `"edges":[{"from":1,"to":2,"charges":[0,0,0]},{"from":2,"to":1,"charges":[0,0,0]}]`},

	{true, 2, `"sets":[{"members":[2,1],"reward":4},{"members":[1,2],"reward":6}]`},
	{false, 2, `"sets":[{"members":[2,1],"reward":11}]`},
	{false, 2, `"sets":[{"members":[1],"reward":-1}]`},
	{false, 2, `"sets":[{"members":[]}]`},
	{false, 2, `"sets":[{"members":[1,2,1]}]`},
	{false, 2, `"sets":[{"members":[0,1]}]`},
	{false, 2, `"sets":[{"members":[5]}]`},

	{true, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}],"reward":10}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}],"reward":11}]`},
	{true, 3, `"blossoms":[{"members":[1],"reward":99,
		"teeth":[{"inner":1,"outer":2},{"inner":1,"outer":3},{"inner":1,"outer":4}]}]`},
	{false, 2, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}],"reward":-1}]`},
	{false, 3, `"blossoms":[{"members":[],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1,1],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1,0],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1,5],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2},{"inner":1,"outer":3}]}]`},
	{false, 3, `"blossoms":[{"members":[1],
		"teeth":[{"inner":1,"outer":2},{"inner":1,"outer":3},{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":2,"outer":1}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":2,"outer":3}]}]`},
	{false, 3, `"blossoms":[{"members":[1,2],"teeth":[{"inner":1,"outer":2}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":0}]}]`},
	{false, 3, `"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":5}]}]`},

	{true, 3, `"bands":[{"members":[2,1],"low":0,"high":0},{"members":[2,1],"low":2,"high":2}]`},
	{false, 2, `"bands":[{"members":[1,2]}]`},
	{false, 3, `"bands":[{"members":[1,2],"penalty":-1}]`},
	{false, 3, `"bands":[{"members":[]}]`},
	{false, 3, `"bands":[{"members":[1]}]`},
	{false, 3, `"bands":[{"members":[1,2,1]}]`},
	{false, 3, `"bands":[{"members":[0,1,2]}]`},
	{false, 3, `"bands":[{"members":[1,5]}]`},
	{false, 3, `"bands":[{"members":[1,2],"low":-1,"high":1}]`},
	{false, 3, `"bands":[{"members":[1,2],"low":1,"high":0}]`},
	{false, 3, `"bands":[{"members":[1,2],"low":1,"high":3}]`},
	{false, 3, `"bands":[{"members":[1,2],"reward":1}]`},
	// P does not count towards the cost of a pair that is not listed.
	{false, 3, `"bands":[{"members":[1,2,3,4],"high":2,"penalty":9}],
		"others":[[6,6,6],[6,6,6],[6,6,6],[6,6,6]]`},

	{true, 3, `"sets":[{"members":[1,2,3,4],"reward":1099511627774}],
		"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}],"reward":1}],
		"bands":[{"members":[1,2],"penalty":1}]`},
	{false, 3, `"sets":[{"members":[1,2,3,4],"reward":1099511627775}],
		"blossoms":[{"members":[1],"teeth":[{"inner":1,"outer":2}],"reward":1}],
		"bands":[{"members":[1,2],"penalty":1}]`},
	{false, 3, `"bands":[{"members":[1,2],"penalty":2},
		{"members":[1,2],"penalty":9223372036854775807},
		{"members":[1,2],"penalty":9223372036854775807}]`},
}

// All edges between the depot and four clients cost 10.
func TestRulesOfCharges(t *testing.T) {
	in, err := cvrp.New(cvrp.Spec{
		Capacity: 2,
		Demands:  []int64{0, 1, 1, 1, 1},
		Norm:     cvrp.Explicit,
		Matrix:   []float64{10, 10, 10, 10, 10, 10, 10, 10, 10, 10},
	})
	must(t, err)
	tr := newTrial(in)
	for _, c := range chargesCases {
		proof := map[string]json.RawMessage{
			"levels": []byte("[0,1,2]"),
			"others": []byte("[[0,0,0],[0,0,0],[0,0,0],[0,0,0]]"),
		}
		must(t, json.Unmarshal([]byte("{"+c.fields+"}"), &proof))
		proofText, err := json.Marshal(proof)
		must(t, err)
		const layout = `{"format":"deltatank-certificate","version":%d,"hash":%q,"charges":%s}`
		_, err = tr.compare(t, c.fields, fmt.Appendf(nil, layout, c.version, in.Hash(), proofText))
		if (err == nil) != c.valid {
			t.Errorf("version %d with %s: got %v, want valid = %v", c.version, c.fields, err, c.valid)
		}
	}
}
