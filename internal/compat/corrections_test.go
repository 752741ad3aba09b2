package compat

// A corrected wrong result is no break. This file holds every such correction that touches a record, each as narrowly as it can.
//
// These inputs, which 0.2.0 misread, are in no record. The tests of vrplib hold their right values.
//   - A tour with a stop on each line was costed as single trips, and a table of stops as routes.
//   - A client list had a client without an order as its depot, though another row was marked as that.
//   - Service times under a title such as service_time_min were left out of a route's length.
//   - Ids under a title such as Store_ID were replaced by row numbers. Solutions and --depot that use those numbers still work.
//   - An id lost its padding and its line breaks in JSON.
//
// And with --ties, sweep -o wrote the cheapest row's routes even where other ties had given cheaper ones.

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func (r release) isFirst(t *testing.T) bool {
	return strings.HasPrefix(r.read(t, "answers/solve.json"), `{"schema":1,"version":"0.1.0"`)
}

// upgradedCall is the upgrade step for a seed of the family x, which 0.1.0 did not generate as published.
func (r release) upgradedCall(t *testing.T, args []string) []string {
	if len(args) > 1 && args[0] == "generate" && args[1] == "x" && r.isFirst(t) {
		return append(slices.Clone(args), "--scheme", "0.1")
	}
	return args
}

// upgradeExperiment is the same step for an experiment that starts a new results file.
func (r release) upgradeExperiment(t *testing.T, name string) {
	if r.isFirst(t) {
		upgraded := strings.NewReplacer(
			`family = ["x", `, "family = \"x\"\nclients = 6\nseed = 4\nparams = { scheme = \"0.1\" }\n[[instances]]\nfamily = [",
			`params = { `, `params = { scheme = "0.1", `).Replace(r.read(t, name))
		must(t, os.WriteFile(filepath.Join(string(r), name), []byte(upgraded), 0o600))
	}
}

// corrected reports whether a cell of a report corrects that of the same line in 0.1.0. A name now
// also has the settings that all lines share, and a job without a bound has none rather than 0.
func corrected(line csvRow, title, now string) bool {
	switch old := line[title]; title {
	case "lower bound":
		return old == "0" && now == "" && (line["command"] != "" || line["status"] != "ok")
	case "row", "column":
		had, has := strings.Fields(old), strings.Fields(now)
		added := slices.DeleteFunc(slices.Clone(has), func(word string) bool { return slices.Contains(had, word) })
		return len(has) == len(had)+len(added) && !slices.ContainsFunc(added, func(word string) bool { return !strings.Contains(word, "=") })
	}
	return false
}
