package vrplib

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"deltatank/cvrp"
)

// A draft is an instance on its way from either format to cvrp.New.
type draft struct {
	*source
	options Options
	notes   []string
	ignored []string
	// named is Options.Columns, and denominator Options.Denominator or 0.
	named       *naming
	denominator int64
	// depotRow is the depot's place in a client list, from 1.
	depotRow int
	// vehicles is what the file says of its fleet, if anything.
	vehicles line
	// spec lacks the demands and the capacity until instance scales them.
	spec     cvrp.Spec
	capacity amount
	demands  []demand
}

// A demand remembers its line for messages.
type demand struct {
	amount
	line int
}

// newDraft checks the options.
func newDraft(o Options) (*draft, error) {
	o.Capacity, o.Depot = strings.TrimSpace(o.Capacity), strings.TrimSpace(o.Depot)
	if o.Distances == "" {
		o.Distances = distancesAuto
	}
	if !slices.Contains([]string{distancesAuto, distancesRounded, distancesExact}, o.Distances) {
		return nil, fmt.Errorf("distances %s is not auto, rounded or exact", quote(o.Distances))
	}
	d := &draft{options: o}
	if o.Capacity != "" {
		var err error
		if d.capacity, err = parseCapacity(o.Capacity); err != nil {
			return nil, fmt.Errorf("capacity %w", err)
		}
	}
	if text := strings.TrimSpace(o.Denominator); text != "" {
		n, err := parseInteger(text)
		if d.denominator = int64(n); err != nil || n < 1 {
			return nil, fmt.Errorf("denominator %s is not a whole number from 1 up", quote(text))
		}
	}
	var err error
	if d.named, err = parseNaming(o.Columns); err != nil {
		return nil, err
	}
	return d, d.checkLimitOptions()
}

func (d *draft) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

func (d *draft) noteDepotDemand(id string, line int) {
	d.notef("The demand of the depot %s, on line %d, is dropped.", quote(id), line)
}

// instance scales the demands to integers and makes the instance.
func (d *draft) instance() (*cvrp.Instance, error) {
	spec := &d.spec
	if spec.Name == "" {
		spec.Name = stem(d.name)
	}
	if depot := d.demands[0]; depot.value != 0 {
		return nil, d.errorAt(depot.line, "the depot %s has demand %s, not 0: if it is the depot all the same, give --depot", clip(spec.IDs[0]), depot.amount)
	}
	if err := d.scaleDemands(); err != nil {
		return nil, err
	}
	in, err := cvrp.New(*spec)
	if err != nil {
		return nil, d.errorAt(0, "%v", err)
	}
	if spec.MaxLength > 0 && in.MaxLength() == 0 {
		d.notef("The limit of %s on a route's length is beyond any route, so it changes nothing.", formatNumber(spec.MaxLength))
	}
	return in, nil
}

// stem returns a file's name without its folder and extension.
func stem(path string) string {
	if path == "" {
		return ""
	}
	base := strings.TrimSuffix(filepath.Base(path), ".gz")
	if name := strings.TrimSuffix(base, filepath.Ext(base)); name != "" {
		base = name
	}
	return printable(base)
}

// moveToFront makes item i the first and keeps the order of the others.
func moveToFront[T any](items []T, i int) {
	item := items[i]
	copy(items[1:], items[:i])
	items[0] = item
}
