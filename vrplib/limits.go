package vrplib

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"deltatank/cvrp"
)

const (
	// vehiclesOfFile is the value of Options.Vehicles that takes the file's number.
	vehiclesOfFile = "file"
	// The values of keyFleet.
	fleetAtMost, fleetExactly = "AT_MOST", "EXACTLY"

	depotService = "a service time at the depot is not supported: set it to 0, and take it off the limit"
)

var fleetInName = regexp.MustCompile(`(?i)[-_]k(\d+)(?:$|\D)`)

func parseVehicles(text string) (int, error) {
	n, err := parseInteger(text)
	if err != nil || n < 1 || n > cvrp.MaxNodes {
		return 0, fmt.Errorf("%s is not a whole number from 1 to %d", quote(text), cvrp.MaxNodes)
	}
	return n, nil
}

// checkLimitOptions puts into the spec the limits that need nothing of the file.
func (d *draft) checkLimitOptions() (err error) {
	o := &d.options
	o.Vehicles, o.MaxLength = strings.ToLower(strings.TrimSpace(o.Vehicles)), strings.TrimSpace(o.MaxLength)
	switch {
	case o.ExactVehicles && o.Vehicles == "":
		return errors.New("exact-vehicles needs their number: add --vehicles N, or --vehicles file")
	case o.Relax && o.MaxLength != "":
		return errors.New("relax drops the limit on a route's length, and max-length sets it: give one")
	case o.Vehicles != "" && o.Vehicles != vehiclesOfFile:
		if d.spec.Fleet.Vehicles, err = parseVehicles(o.Vehicles); err != nil {
			return fmt.Errorf("vehicles %w, or file", err)
		}
	}
	d.spec.Fleet.Exact, d.spec.Open = o.ExactVehicles, o.OpenRoutes
	if o.MaxLength != "" {
		if d.spec.MaxLength, err = parseNumber(o.MaxLength); err != nil || d.spec.MaxLength <= 0 {
			return fmt.Errorf("max-length %s is not a number above 0", quote(o.MaxLength))
		}
	}
	return nil
}

// setLimits settles the fleet, once the file is read.
func (d *draft) setLimits() (err error) {
	fleet, given := &d.spec.Fleet, d.vehicles.number > 0
	switch {
	case d.options.Vehicles == "" && given:
		d.notef("The fleet is unlimited: VEHICLES %s is ignored. --vehicles file obeys it.", clip(d.vehicles.text))
	case d.options.Vehicles != vehiclesOfFile:
	case given:
		if fleet.Vehicles, err = parseVehicles(d.vehicles.text); err != nil {
			return d.errorAt(d.vehicles.number, "VEHICLES %v", err)
		}
	default:
		for _, name := range []string{d.spec.Name, stem(d.name)} {
			if match := fleetInName.FindStringSubmatch(name); match != nil {
				if fleet.Vehicles, err = parseVehicles(match[1]); err != nil {
					return d.errorAt(0, "in the name %s, %v", quote(name), err)
				}
				d.notef("The fleet has %d vehicles, by the name %s.", fleet.Vehicles, clip(name))
				return nil
			}
		}
		return d.errorAt(0, "--vehicles file finds neither VEHICLES nor a name such as X-n101-k25: give the number")
	}
	return nil
}

// readFleet takes note of VEHICLES. Only a file of ours can make it binding without the options.
func (t *tsplib) readFleet() error {
	t.vehicles = t.headers[keyVehicles]
	rule, ok := t.headers[keyFleet]
	if !ok || t.options.Vehicles != "" {
		return nil
	}
	if !slices.Contains([]string{fleetAtMost, fleetExactly}, strings.ToUpper(rule.text)) || t.vehicles.number == 0 {
		return t.errorAt(rule.number, "%s needs %s, and the value %s or %s", keyFleet, keyVehicles, fleetAtMost, fleetExactly)
	}
	t.options.Vehicles, t.spec.Fleet.Exact = vehiclesOfFile, strings.EqualFold(rule.text, fleetExactly)
	return nil
}

// readLength sets the limit on a route's length, with the service times if they count. A limit of 0 is none.
func (t *tsplib) readLength(ids []int, depot int) error {
	// DISTANCE counts the service, and PyVRP's limit on distance does not.
	var limits [2]float64
	for i, key := range []string{keyDistance, keyTravel} {
		h, ok := t.headers[key]
		x, err := parseCost(h.text)
		switch {
		case !ok || err == nil && x == 0:
		case t.options.Relax:
			t.notef("The limit of %s on a route's length (%s) is dropped, so routes may exceed it.", shown(h.text), key)
			t.ignore("the limit on a route's length")
		case t.options.MaxLength != "":
			t.notef("The limit of %s on a route's length replaces the file's %s.", t.options.MaxLength, shown(h.text))
		case err != nil || x < 0:
			return t.errorAt(h.number, "%s %s is not a number from 0 up: --relax drops the limit", key, quote(h.text))
		case x <= cvrp.MaxMagnitude:
			limits[i] = x
		}
	}
	withService, travel := max(t.spec.MaxLength, limits[0]), limits[1]
	if withService == 0 {
		if t.spec.MaxLength = travel; travel > 0 && (t.headers[keyServiceTime].number > 0 || t.service != nil) {
			t.notef("%s limits the travel alone, so service times do not count.", keyTravel)
		}
		return nil
	}
	if err := t.readService(ids, depot); err != nil {
		return err
	}
	if t.spec.MaxLength = withService; travel > 0 && travel < withService {
		if slices.Max(t.spec.Service) > 0 {
			return t.errorAt(t.headers[keyTravel].number, "limits on both the distance and the duration of a route are not supported: --max-length replaces them")
		}
		t.spec.MaxLength = travel
	}
	return nil
}

func shown(number string) string {
	if x, err := parseNumber(number); err == nil {
		return formatNumber(x)
	}
	return clip(number)
}

// readService sets the service time of each client. They matter only under a limit, so only then must they be right.
func (t *tsplib) readService(ids []int, depot int) error {
	time := func(text string, number int) (float64, error) {
		x, err := parseNumber(text)
		if err != nil || x < 0 {
			return 0, t.errorAt(number, "the service time %s is not a number from 0 up", quote(text))
		}
		return x, nil
	}
	service := make([]float64, len(ids))
	if h, ok := t.headers[keyServiceTime]; ok {
		x, err := time(h.text, h.number)
		if err != nil {
			return err
		}
		service = slices.Repeat([]float64{x}, len(ids))
		service[depot] = 0
	}
	seen := make([]bool, len(ids))
	for _, r := range t.service {
		items := slices.Collect(words(r.text))
		id, err := parseInteger(items[0])
		i, known := slices.BinarySearch(ids, id)
		if len(items) != 2 || err != nil || !known || seen[i] {
			return t.errorAt(r.number, "expected a new node's id and its service time, but found %s", quote(strings.TrimSpace(r.text)))
		}
		if service[i], err = time(items[1], r.number); err != nil {
			return err
		}
		if seen[i] = true; i == depot && service[i] > 0 {
			return t.errorAt(r.number, depotService)
		}
	}
	for i, id := range ids {
		if t.service != nil && !seen[i] && i != depot && t.headers[keyServiceTime].number == 0 {
			return t.errorAt(t.sections[sectionService], "%s has no time for client %d", sectionService, id)
		}
	}
	moveToFront(service, depot)
	t.spec.Service = service
	return nil
}

// ignore records a demand of the file that the instance leaves out.
func (d *draft) ignore(what string) {
	if !slices.Contains(d.ignored, what) {
		d.ignored = append(d.ignored, what)
	}
}
