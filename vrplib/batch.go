package vrplib

// A batch is many instances of one size in a few arrays, as papers on learned solvers keep their
// test sets. batch_file.go gets the arrays from a file, and batch_arrays.go checks them.

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"deltatank/cvrp"
	"deltatank/internal/numpy"
)

// A Batch is the instances of a .npz or .pkl file, counted from 0. Goroutines may share it.
type Batch struct {
	// Notes tells the user what was assumed or ignored in all instances, one sentence each.
	Notes []string

	path  string
	count int
	// locs has the coordinates, the depot's first, and demands those of the clients.
	locs, demands *numpy.Array
	// These have an entry for each instance. A length is +Inf where there is no limit.
	capacities, lengths, open []float64
	ids                       []string
}

var batchPath = regexp.MustCompile(`(?is)^(.*\.(?:npz|pkl))(?:#([^/]*))?$`)

// SplitBatch takes a path such as "set.npz#7" apart. It reports whether the file is a batch, by its extension.
func SplitBatch(path string) (file, selection string, ok bool) {
	match := batchPath.FindStringSubmatch(path)
	if match == nil {
		return path, "", false
	}
	if _, err := os.Stat(path); err == nil && match[2] != "" {
		return path, "", false // another file has this very name, such as set.npz#7.vrp
	}
	return match[1], match[2], true
}

// Len returns the number of instances.
func (b *Batch) Len() int { return b.count }

// Name returns the file's name without its folder and extension. Instance 7 is called NAME#7.
func (b *Batch) Name() string { return stem(b.path) }

// Select returns the first and the last instance of a selection such as "7" or "0..199". "" selects all.
func (b *Batch) Select(selection string) (first, last int, err error) {
	if selection == "" {
		return 0, b.count - 1, nil
	}
	from, to, isRange := strings.Cut(selection, "..")
	if !isRange {
		to = from
	}
	first, errFirst := strconv.Atoi(from)
	last, errLast := strconv.Atoi(to)
	if errFirst != nil || errLast != nil || first < 0 || last < first || last >= b.count {
		return 0, 0, b.errorf("there is no instance #%s: the batch has #0 to #%d", clip(selection), b.count-1)
	}
	return first, last, nil
}

// readOneOfBatch reads the instance that a selection names.
func readOneOfBatch(path, selection string, o Options) (*File, error) {
	b, err := ReadBatch(path)
	if err != nil {
		return nil, err
	}
	first, last, err := b.Select(selection)
	if err != nil {
		return nil, err
	}
	if first != last {
		return nil, b.errorf("these are %d instances: name one, as in %s#%d, or give them all to deltatank bench", last-first+1, path, first)
	}
	file, err := b.Instance(first, o)
	if err != nil {
		return nil, err
	}
	file.Notes = slices.Concat(b.Notes, file.Notes)
	return file, nil
}

// Instance returns number i. Its distances are unrounded unless the options say otherwise. Its notes leave out those of the batch.
func (b *Batch) Instance(i int, o Options) (*File, error) {
	d, err := newDraft(o)
	if err != nil {
		return nil, err
	}
	if i < 0 || i >= b.count {
		return nil, b.errorf("there is no instance #%d: the batch has #0 to #%d", i, b.count-1)
	}
	if o.Depot != "" || o.Columns != "" || o.Matrix != "" {
		return nil, fmt.Errorf("%s is a batch, which takes no --depot, --columns or --matrix", b.path)
	}
	number := "#" + strconv.Itoa(i)
	d.source = &source{name: b.path + number}
	d.spec.Name, d.spec.IDs = b.Name()+number, b.ids
	b.setCosts(d, i)
	b.setLoads(d, i)
	b.setLimits(d, i)
	if err := d.setLimits(); err != nil {
		return nil, err
	}
	in, err := d.instance()
	if err != nil {
		return nil, err
	}
	return &File{Instance: in, Notes: d.notes, Ignored: d.ignored}, nil
}

func (b *Batch) setCosts(d *draft, i int) {
	d.spec.Rounding = cvrp.Unrounded
	if d.options.Distances == distancesRounded {
		d.spec.Rounding = cvrp.Nearest
	}
	d.spec.Points = make([]cvrp.Point, 0, len(b.ids))
	for xy := range slices.Chunk(b.locs.Row(i), 2) {
		d.spec.Points = append(d.spec.Points, cvrp.Point{X: xy[0], Y: xy[1]})
	}
}

func (b *Batch) setLoads(d *draft, i int) {
	if own := amountOf(b.capacities[i]); d.options.Capacity == "" {
		d.capacity = own
	} else if d.capacity != own {
		d.notef("The capacity %s replaces the file's %s.", d.capacity, own)
	}
	d.demands = make([]demand, len(b.ids))
	for v, q := range b.demands.Row(i) {
		d.demands[v+1].amount = amountOf(q)
	}
}

func (b *Batch) setLimits(d *draft, i int) {
	d.spec.Open = d.spec.Open || b.open[i] != 0
	switch length := b.lengths[i]; {
	case length > cvrp.MaxMagnitude:
	case d.options.Relax:
		d.notef("The limit on a route's length (%s) is dropped, so routes may exceed it.", arrayLength)
		d.ignore("the limit on a route's length")
	default:
		d.spec.MaxLength = cmp.Or(d.spec.MaxLength, length)
	}
}

// amountOf converts a number from 0 to cvrp.MaxMagnitude.
func amountOf(x float64) amount {
	if x == math.Trunc(x) {
		return amount{units: int64(x), value: x}
	}
	a, _ := parseAmount(formatNumber(x)) // it is in range
	return a
}

// Write writes the batch as a .npz file in one plain layout: locs with the depot first, demand, capacity,
// distance_limit and open_route. Reading that gives the same instances.
func (b *Batch) Write(w io.Writer) error {
	byInstance := func(numbers []float64) *numpy.Array { return &numpy.Array{Shape: []int{b.count}, Numbers: numbers} }
	return numpy.WriteArchive(w, numpy.Archive{
		arrayLocs: b.locs, arrayDemand: b.demands,
		arrayCapacity: byInstance(b.capacities), arrayLength: byInstance(b.lengths), arrayOpen: byInstance(b.open),
	})
}

func (b *Batch) errorf(format string, args ...any) error {
	return &Error{File: b.path, Cause: fmt.Sprintf(format, args...)}
}

func (b *Batch) notef(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}
