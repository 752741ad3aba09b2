package vrplib

// The cells of a client list become numbers once the whole file has shown its decimal mark.

import (
	"cmp"
	"math"

	"deltatank/cvrp"
)

const (
	maxLatitude = 90
	// maxLongitude admits both conventions, -180 to 180 and 0 to 360.
	maxLongitude = 360
)

// amount reads a demand or a capacity. An empty cell is 0.
func (c *clientList) amount(cell line) (amount, error) {
	text, err := c.locale.plain(cell)
	if err != nil || text == "" {
		return amount{}, err
	}
	return parseAmount(text)
}

// setDemands sets them in the order of the rows. The depot's is dropped, whatever it is.
func (c *clientList) setDemands(depot int) error {
	for i := range c.rows {
		r := &c.rows[i]
		q, err := c.amount(line{r.demand, r.line})
		switch idle := c.hasNoDemand(r); {
		case i == depot && !idle:
			c.noteDepotDemand(r.id, r.line)
			q = amount{}
		case i == depot, depot == absent && idle:
		case err != nil:
			return c.errorAt(r.line, "client %s: demand %v", clip(r.id), err)
		case r.demand == "":
			return c.errorAt(r.line, "client %s has no demand", clip(r.id))
		}
		c.demands = append(c.demands, demand{q, r.line})
	}
	if c.locale.doubt != "" {
		c.notef("%s", c.locale.doubt)
	}
	return nil
}

// findCapacity reads the column of the capacity, unless the options have one.
func (c *clientList) findCapacity() error {
	if c.options.Capacity != "" {
		return nil
	}
	first := 0 // the line
	for i := 0; i < len(c.rows) && c.columns.capacity != absent; i++ {
		number := c.rows[i].line
		switch capacity, err := c.amount(line{cellAt(c.cells(c.rows[i]), c.columns.capacity), number}); {
		case err != nil:
			return c.errorAt(number, "capacity %v", err)
		case capacity.value == 0:
		case first == 0:
			first, c.draft.capacity = number, capacity
		case capacity != c.draft.capacity:
			return c.errorAt(number, "the capacity is %s here but %s on line %d: give --capacity", capacity, c.draft.capacity, first)
		}
	}
	if first == 0 {
		return c.errorAt(0, "a client list does not say what a vehicle carries: give --capacity")
	}
	c.notef("The capacity is %s, from the column %s.", c.draft.capacity, quote(c.titles[c.columns.capacity]))
	return nil
}

func (c *clientList) setPoints() error {
	for i := 0; i < len(c.rows) && c.x != absent; i++ {
		r := c.rows[i]
		x, errX := c.coordinate(r, r.x, c.x, maxLatitude)
		y, errY := c.coordinate(r, r.y, c.y, maxLongitude)
		if err := cmp.Or(errX, errY); err != nil {
			return err
		}
		c.spec.Points = append(c.spec.Points, cvrp.Point{X: x, Y: y})
	}
	return nil
}

// coordinate reads a cell of r from the given column. On the globe it is an angle within ±limit.
func (c *clientList) coordinate(r clientRow, cell string, column int, limit float64) (float64, error) {
	if cell == "" {
		return 0, c.errorAt(r.line, "client %s has no %s", clip(r.id), clip(c.titles[column]))
	}
	var x float64
	text, err := c.locale.plain(line{cell, r.line})
	if err == nil {
		x, err = parseNumber(text)
	}
	switch {
	case err != nil:
		return 0, c.errorAt(r.line, "client %s: %s %v", clip(r.id), clip(c.titles[column]), err)
	case c.globe && math.Abs(x) > limit:
		return 0, c.errorAt(r.line, "client %s: %s %s is read as %s, which is not within ±%g degrees",
			clip(r.id), clip(c.titles[column]), quote(cell), text, limit)
	}
	return x, nil
}

// setRule leaves distances unrounded unless asked: rounding is a convention of
// benchmarks, and nothing says that a user's units suit it.
func (c *clientList) setRule() {
	kind := "straight lines in the units of x and y"
	if c.globe {
		c.spec.Norm, kind = cvrp.GreatCircle, "great-circle kilometres"
	}
	c.spec.Rounding = cvrp.Unrounded
	c.obeyDistances()
	if c.options.Distances == distancesAuto {
		c.notef("Distances are %s, unrounded.", kind)
	}
}
