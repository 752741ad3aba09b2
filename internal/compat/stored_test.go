package compat

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"deltatank/bench"
	"deltatank/certificate"
	"deltatank/vrplib"
)

// TestCertificatesOpenWhole reads each certificate and writes it again. TestCalls verifies them.
func TestCertificatesOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		clients := parseInstance(t, r.read(t, "inputs/proved.vrp")).Clients()
		for _, name := range r.glob(t, "certificates/*.cert") {
			t.Run(path.Base(name), func(t *testing.T) {
				stored := r.read(t, name)
				c, err := certificate.Read(strings.NewReader(stored))
				must(t, err)
				var written strings.Builder
				must(t, c.Write(&written))
				keepsValues(t, stored, written.String(), identical)

				kind, _, _ := strings.Cut(strings.TrimSuffix(path.Base(name), ".cert"), "-")
				if is, known := map[string]bool{
					"cuts":       c.Duals != nil && len(c.Duals.Sets) > 0 && len(c.Duals.Triples) > 0,
					"skipped":    c.Duals != nil && len(c.Duals.Clients) < clients,
					"tree":       c.Tree != nil,
					"assignment": c.Assignment != nil,
					"lengths":    strings.Contains(stored, `"lengths":true`),
				}[kind]; known && !is {
					t.Errorf("the proof is not of the kind %q", kind)
				}
			})
		}
	})
}

// TestInstancesOpenWhole reads each instance and its solution, and writes them
// again. TestCalls compares their hashes and costs with the release's.
func TestInstancesOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, name := range r.glob(t, "instances/*.vrp") {
			t.Run(path.Base(name), func(t *testing.T) {
				in := parseInstance(t, r.read(t, name))
				var written strings.Builder
				must(t, vrplib.Write(&written, in))
				if diff := cmp.Diff(in.Spec(), parseInstance(t, written.String()).Spec()); diff != "" {
					t.Errorf("another instance (-read +written):\n%s", diff)
				}

				stored := r.read(t, strings.TrimSuffix(name, ".vrp")+".sol")
				solution, err := vrplib.ReadSolution(strings.NewReader(stored), name)
				must(t, err)
				if !solution.HasCost {
					t.Error("the solution has lost its cost")
				}
				written.Reset()
				must(t, vrplib.WriteSolution(&written, in, solution.Routes))
				if !slices.EqualFunc(strings.Fields(stored), strings.Fields(written.String()), nearlyIdentical) {
					t.Errorf("the solution is\n%sand was\n%s", &written, stored)
				}
			})
		}
	})
}

// eachExperiment runs test on each experiment NAME.toml, whose finished results are NAME.jsonl.
func eachExperiment(t *testing.T, test func(t *testing.T, r release, name string)) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, file := range r.glob(t, "*.toml") {
			name := strings.TrimSuffix(file, ".toml")
			t.Run(name, func(t *testing.T) { test(t, r, name) })
		}
	})
}

func TestResultsOpenWhole(t *testing.T) {
	eachExperiment(t, func(t *testing.T, r release, name string) {
		stored := r.read(t, name+".jsonl")
		var written strings.Builder
		encoder := json.NewEncoder(&written)
		torn, err := bench.Read(strings.NewReader(stored), name, func(row *bench.Row) { must(t, encoder.Encode(row)) })
		if err != nil || torn != 0 {
			t.Fatalf("torn line %d, error %v", torn, err)
		}
		keepsValues(t, asArray(stored), asArray(written.String()), identical)
	})
}

// TestFinishedResultsStayFinished fails when a job's identity changes. So a new
// setting may enter a setup's ID only where it differs from what the releases did.
func TestFinishedResultsStayFinished(t *testing.T) {
	eachExperiment(t, func(t *testing.T, r release, name string) {
		before := r.read(t, name+".jsonl")
		// Some results hold failed jobs, so the exit code may be 1. TestCalls has the release's.
		if code, stderr := r.execute(t, io.Discard, "bench", name+".toml", "--jobs", "1"); code != 0 && code != 1 {
			t.Fatalf("exit code %d\n%s", code, stderr)
		}
		after := r.read(t, name+".jsonl")
		if added, kept := strings.CutPrefix(after, before); !kept {
			t.Error("bench rewrote finished rows")
		} else if added != "" {
			t.Errorf("bench ran %d finished jobs again", strings.Count(added, "\n"))
		}
	})
}

// TestFreshResults runs each experiment from nothing: it must give the same jobs, in rows with the same fields.
func TestFreshResults(t *testing.T) {
	eachExperiment(t, func(t *testing.T, r release, name string) {
		r.upgradeExperiment(t, name+".toml")
		if code, stderr := r.execute(t, io.Discard, "bench", name+".toml", "--jobs", "1", "--routes", "-o", name+".fresh"); code != 0 && code != 1 {
			t.Fatalf("exit code %d\n%s", code, stderr)
		}
		stored, fresh := r.read(t, name+".jsonl"), r.read(t, name+".fresh")
		if diff := cmp.Diff(jobsOf(t, stored), jobsOf(t, fresh)); diff != "" {
			t.Errorf("other jobs (-release +now):\n%s", diff)
		}
		// Not every system tells the name of its processor.
		keepsFields(t, asArray(strings.ReplaceAll(stored, `"cpu":"cpu",`, "")), asArray(fresh))
	})
}

func jobsOf(t *testing.T, results string) map[string]bench.Status {
	t.Helper()
	jobs := map[string]bench.Status{}
	_, err := bench.Read(strings.NewReader(results), "results", func(row *bench.Row) {
		jobs[strings.Join([]string{row.Experiment, row.Instance.Hash, row.Setup.Algorithm, row.Setup.ID}, " ")] = row.Status
	})
	must(t, err)
	return jobs
}

func TestReport(t *testing.T) {
	eachExperiment(t, func(t *testing.T, r release, name string) {
		r.run(t, 0, "report", name+".jsonl", "--csv", "tables.csv", "--jobs-csv", "jobs.csv")
		first := r.isFirst(t)
		for _, file := range []string{"tables.csv", "jobs.csv"} {
			current := csvRows(t, r.read(t, file))
			for _, old := range csvRows(t, r.read(t, name+"-"+file)) {
				if !slices.ContainsFunc(current, func(now csvRow) bool { return old.within(now, first) }) {
					t.Errorf("%s has lost the line %v", file, old)
				}
			}
		}
	})
}

// A csvRow maps the titles of columns to cells.
type csvRow map[string]string

func (row csvRow) within(other csvRow, firstRelease bool) bool {
	for title, cell := range row {
		if got, ok := other[title]; !ok || !nearlyIdentical(cell, got) && (!firstRelease || !corrected(row, title, got)) {
			return false
		}
	}
	return true
}

func csvRows(t *testing.T, text string) []csvRow {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%d lines of CSV, error %v", len(lines), err)
	}
	var rows []csvRow
	for _, line := range lines[1:] {
		row := csvRow{}
		for i, title := range lines[0] {
			row[title] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}
