package runner

// Stored solutions are rated as a solver's: each job looks up the routes of its instance, and checks and costs them.
// They are a folder of files named after the instances, an array of tours for a batch, or one file for one instance.

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"deltatank/bench"
	"deltatank/cvrp"
	"deltatank/internal/numpy"
	"deltatank/internal/text"
	"deltatank/internal/workbench/experiment"
)

// solutionSuffixes are tried in this order.
var solutionSuffixes = []string{".sol", ".sol.gz", ".tour", ".txt", ".json", ".csv"}

// The arrays of a .npz file of tours.
const toursKey, actionsKey, secondsKey = "tours", "actions", "seconds"

// storedPath resolves the path of a setup's stored solutions.
func storedPath(dir string, setup *experiment.Setup) string {
	if filepath.IsAbs(setup.Routes) {
		return setup.Routes
	}
	return filepath.Join(dir, setup.Routes)
}

func isArrayFile(path string) bool {
	return slices.Contains([]string{".npy", ".npz"}, strings.ToLower(filepath.Ext(path)))
}

// CheckStored makes sure that each setup's stored solutions can go with the instances, and takes their digest.
func (b *Batch) CheckStored() error {
	for i := range b.Setups {
		setup := &b.Setups[i]
		if setup.Routes == "" {
			continue
		}
		files, err := storedFiles(storedPath(b.Dir, setup), b.Instances)
		if err == nil {
			setup.Digest, err = digest(files)
		}
		if err != nil {
			return fmt.Errorf("cannot rate %s: %w", setup.Routes, err)
		}
	}
	return nil
}

// storedFiles returns those at a path that hold solutions to the instances.
func storedFiles(path string, instances []experiment.Instance) (files []string, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, errors.Unwrap(err)
	case !info.IsDir() && isArrayFile(path):
		return []string{path}, checkTours(path, instances)
	case !info.IsDir() && len(instances) > 1:
		return nil, errors.New("for several instances, give a folder of solutions named after them, or an array of tours as .npy or .npz")
	case !info.IsDir():
		return []string{path}, nil
	}
	for _, in := range instances {
		if file := findSolution(path, in.Name, in.Source); file != "" {
			files = append(files, file)
		}
	}
	if files == nil {
		return nil, fmt.Errorf("no file in it is named after an instance, as %s.sol would be", instances[0].Name)
	}
	return files, nil
}

func checkTours(path string, instances []experiment.Instance) error {
	if !experiment.OneBatch(instances) {
		return errors.New("an array of tours goes with the instances of one batch")
	}
	t, err := readTours(path)
	if err != nil {
		return err
	}
	if source := instances[0].Source; t.nodes.Shape[0] > source.BatchSize {
		return fmt.Errorf("it has %s, and %s only %s", text.Plural(t.nodes.Shape[0], "tour"), source.Path, text.Plural(source.BatchSize, "instance"))
	}
	return nil
}

func digest(files []string) (string, error) {
	const digestBytes = 8
	sum := sha256.New()
	for _, path := range files {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		fmt.Fprintln(sum, filepath.Base(path))
		_, err = io.Copy(sum, file)
		if err = errors.Join(err, file.Close()); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(sum.Sum(nil)[:digestBytes]), nil
}

// findSolution returns the file in a folder that is named after an instance or its file, or "".
func findSolution(folder, name string, source experiment.Source) string {
	other := experiment.Stem(source.Path)
	if source.InBatch() {
		other = strconv.Itoa(source.Index)
	}
	own, _ := os.Stat(source.Path) // a generated instance has no file
	for _, stem := range []string{other, name} {
		for _, suffix := range solutionSuffixes {
			path := filepath.Join(folder, filepath.Base(stem+suffix))
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !os.SameFile(info, own) {
				return path
			}
		}
	}
	return ""
}

// tours has a row of nodes for each instance of a batch, with a 0 for each return to the depot.
type tours struct {
	nodes *numpy.Array
	// seconds has the solver's time for each, or is nil.
	seconds []float64
}

func readTours(path string) (*tours, error) {
	arrays, err := readTourArrays(path)
	if err != nil {
		return nil, err
	}
	t := &tours{nodes: arrays[toursKey]}
	if t.nodes == nil {
		t.nodes = arrays[actionsKey]
	}
	switch {
	case t.nodes == nil:
		return nil, fmt.Errorf("it has no array %s or %s", toursKey, actionsKey)
	case len(t.nodes.Shape) != 2 || len(t.nodes.Numbers) == 0:
		return nil, fmt.Errorf("the tours have the shape %s, not (instances, steps)", t.nodes.FormatShape())
	}
	if k := slices.IndexFunc(t.nodes.Numbers, func(x float64) bool { return x != math.Trunc(x) || math.Abs(x) > math.MaxInt32 }); k >= 0 {
		return nil, fmt.Errorf("tour %d has %v, which is not the number of a node", k/t.nodes.Shape[1], t.nodes.Numbers[k])
	}
	if seconds := arrays[secondsKey]; seconds != nil {
		t.seconds = seconds.Numbers
		notATime := func(x float64) bool { return !(0 <= x && x <= cvrp.MaxMagnitude) }
		if len(t.seconds) != t.nodes.Shape[0] || slices.ContainsFunc(t.seconds, notATime) {
			return nil, fmt.Errorf("%s must have a time from 0 up for each of the %d tours", secondsKey, t.nodes.Shape[0])
		}
	}
	return t, nil
}

func readTourArrays(path string) (numpy.Archive, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if strings.EqualFold(filepath.Ext(path), ".npy") {
		nodes, err := numpy.Read(file)
		return numpy.Archive{toursKey: nodes}, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	arrays, _, err := numpy.ReadArchive(file, info.Size(), func(key string) bool { return key == toursKey || key == actionsKey || key == secondsKey })
	return arrays, err
}

// routes cuts tour i at its returns to the depot.
func (t *tours) routes(i int) cvrp.Solution {
	routes, atDepot := cvrp.Solution{}, true
	for _, node := range t.nodes.Row(i) {
		if node != 0 && atDepot {
			routes = append(routes, nil)
		}
		if atDepot = node == 0; !atDepot {
			routes[len(routes)-1] = append(routes[len(routes)-1], int(node))
		}
	}
	return routes
}

// rateStored does a job whose routes are stored.
func (w *worker) rateStored(job request) reply {
	path := storedPath(job.Dir, &job.Setup)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if path = findSolution(path, job.Name, job.Source); path == "" {
			return failure(bench.Failed, "", "there is no "+job.Name+".sol in "+job.Setup.Routes)
		}
	} else if isArrayFile(path) {
		return w.rateTour(path, job.Source.Index)
	}
	solution, err := w.file.ReadSolutionFile(path)
	if err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	return rateSolution(w.file.Instance, solution)
}

func (w *worker) rateTour(path string, i int) reply {
	t := w.tours[path]
	if t == nil {
		var err error
		if t, err = readTours(path); err != nil {
			return failure(bench.Failed, path+": ", err.Error())
		}
		w.tours[path] = t
	}
	if i >= t.nodes.Shape[0] {
		return failure(bench.Failed, "", "there is no tour for it: the array has only "+strconv.Itoa(t.nodes.Shape[0]))
	}
	r := rateRoutes(w.file.Instance, t.routes(i))
	if t.seconds != nil {
		r.Row.Seconds = t.seconds[i]
	}
	return r
}
