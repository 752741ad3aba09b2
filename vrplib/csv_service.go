package vrplib

import "slices"

// serviceTitles name the time spent at a client. It matters only under a limit on length, so only then is it read.
var serviceTitles = [][]string{{"service", "servicetime", "serviceduration", "serviceminutes", "serviceseconds", "stoptime"}}

// mentioningService finds the titles whose words name that time, as in service_time_min or "Unloading (s)".
func mentioningService(titles []string, _ [][]string) []int {
	others := [][]string{{"type", "level", "class", "kind", "name", "id", "code", "area", "day", "date", "start", "end", "window", "cost", "fee", "price"}}
	found := mentioning(titles, [][]string{{"service", "servicetime", "svc", "unload", "unloading", "handling", "dwell"}})
	return slices.DeleteFunc(found, func(i int) bool { return mentioning(titles[i:i+1], others) != nil })
}

// readService sets the service times, if the list has a column of them.
func (c *clientList) readService(depot int) error {
	if c.service == absent {
		return nil
	}
	for i, r := range c.rows {
		var time float64
		text, err := c.locale.plain(line{r.service, r.line})
		if err == nil && (text != "" || i != depot) {
			time, err = parseNumber(text)
		}
		switch {
		case err != nil || time < 0:
			return c.errorAt(r.line, "client %s: the service time %s is not a number from 0 up", clip(r.id), quote(r.service))
		case i == depot && time > 0:
			return c.errorAt(r.line, depotService)
		}
		c.spec.Service = append(c.spec.Service, time)
	}
	moveToFront(c.spec.Service, depot)
	c.notef("The column %s counts towards a route's length, in the units of the costs.", quote(c.titles[c.service]))
	return nil
}
