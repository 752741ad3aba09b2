package certificate_test

import (
	"fmt"
	"strings"
	"testing"

	"deltatank/internal/testkit"
)

// A client that is named twice would count twice: in the load of a set, which then seems to need
// another vehicle, or in the sum of the prices. No list of clients may repeat one.
func TestNoListRepeatsAMember(t *testing.T) {
	in := testkit.Must(t, chain())
	const (
		clients = `"clients":[{"client":1},{"client":2},{"client":3}]`
		priced  = `"prices":[0,0,0],"memories":[[],[],[]]`
		levels  = `"levels":[0,3],"others":[[-9,-9],[-9,-9],[-9,-9]]`
	)
	duals := func(fields string) string { return `"duals":{` + clients + "," + fields + "}" }
	root := func(fields string) string { return `"search":{` + priced + "," + fields + "}" }
	listed := func(fields string) string {
		return root(`"keep":"routes","below":99,"children":[{"prices":[0,0,0],` + fields + "}]")
	}
	// Each proof is valid with 3 in place of the #, and has a repeat with 1.
	for _, c := range []struct{ proof, fault string }{
		{`"duals":{"clients":[{"client":1,"price":9},{"client":#,"price":9}]}`, "listed twice"},
		{`"duals":{"clients":[{"client":1},{"client":2,"memory":[1,#]},{"client":3}]}`, "memory of"},
		{duals(`"sets":[{"members":[1,2,#],"reward":20}]`), "repeated"},
		{duals(`"triples":[{"members":[1,2,#],"memory":[1,2,3]}]`), "a triple needs"},

		{`"search":{"prices":[0,0,0],"memories":[[],[1,#],[]]}`, "memory of"},
		{root(`"sets":[{"members":[1,2,#],"reward":20}]`), "repeated"},
		{root(`"ranks":[{"members":[1,#],"weights":[1,1],"divisor":2,"memory":[1,3]}]`), "different"},
		{root(`"ranks":[{"members":[1],"weights":[1],"divisor":2,"memory":[1,2,#]}]`), "different"},
		{root(`"keep":"edges","below":1,"edges":[[1,2,#],[],[],[]]`), "higher numbers"},
		{root(`"split":{"set":[1,2,#]},"children":[{},{}]`), "a split needs"},
		{root(`"split":{"edge":[1,#]},"children":[{},{}]`), "a split needs"},
		{listed(`"sets":[{"members":[1,2,#],"reward":20}]`), "repeated"},
		{listed(`"ranks":[{"members":[1,2,#],"weights":[1,1,1],"divisor":2}]`), "different"},

		// These lists play no part in the bound, and are checked all the same.
		{root(`"edges":[[1,#]]`), "higher numbers"},
		{listed(`"memories":[[],[1,#]]`), "memory of"},
		{listed(`"ranks":[{"divisor":2,"memory":[1,#]}]`), "different"},

		{`"charges":{` + levels + `,"sets":[{"members":[1,2,#],"reward":1}]}`, "repeated"},
		{`"charges":{` + levels + `,"edges":[{"from":1,"to":#,"charges":[0,0]}]}`, "two different"},
		{
			`"charges":{` + levels +
				`,"edges":[{"from":1,"to":2,"charges":[0,0]},{"from":2,"to":#,"charges":[0,0]}]}`,
			"listed twice",
		},
	} {
		valid := strings.Replace(c.proof, "#", "3", 1)
		if proven, err := verify(t.Context(), in, file(in, valid)); err != nil || proven > oneRoute {
			t.Errorf("%s: got %v, %v", valid, proven, err)
		}
		repeated := strings.Replace(c.proof, "#", "1", 1)
		if _, err := verify(t.Context(), in, file(in, repeated)); !strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("%s: got %v, want %q", repeated, err, c.fault)
		}
	}
}

// The set of all clients needs one vehicle. With a member counted twice it would need two, and prove 40.
func TestARepeatedMemberBuysNoVehicle(t *testing.T) {
	in := testkit.Must(t, chain())
	proof := func(members string) string {
		return file(in, `"search":{"prices":[0,0,0],"memories":[[],[],[]],"keep":"routes","below":99,
			"children":[{"prices":[0,0,0],"sets":[{"members":`+members+`,"reward":20}]}]}`)
	}
	if proven, err := verify(t.Context(), in, proof("[3,1,2]")); err != nil || proven != 20 {
		t.Errorf("got %v, %v, want 20", proven, err)
	}
	if proven, err := verify(t.Context(), in, proof("[3,1,2,3]")); err == nil {
		t.Errorf("proves %v, and the optimum is %v", proven, testkit.Optimum(in))
	}
}
