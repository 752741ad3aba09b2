// Package secondverifier has only tests. They hold a second verifier for the proofs "search",
// "assignment" and "charges", written from docs/reference/certificates.md without a look at package
// certificate. They compare the two on true and falsified certificates of tiny instances, and hold
// each bound against the optimum. The engine writes charges only for large instances, so the tests
// find their own, with sets, blossoms and bands.
//
// Change this verifier only to follow that page. A disagreement then means that the page or one
// of the verifiers is wrong. To try more instances:
//
//	go test ./internal/secondverifier -v -instances 1000
package secondverifier
