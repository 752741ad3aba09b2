package vrplib

import (
	"iter"
	"strings"
	"unicode"
)

// Header keywords.
const (
	keyName        = "NAME"
	keyComment     = "COMMENT"
	keyType        = "TYPE"
	keyDimension   = "DIMENSION"
	keyCapacity    = "CAPACITY"
	keyVehicles    = "VEHICLES"
	keyDistance    = "DISTANCE"
	keyTravel      = "VEHICLES_MAX_DISTANCE"
	keyServiceTime = "SERVICE_TIME"
	keyScale       = "SCALE"
	keyWeightType  = "EDGE_WEIGHT_TYPE"
	keyLayout      = "EDGE_WEIGHT_FORMAT"
	keyCoordType   = "NODE_COORD_TYPE"
	keyDisplayType = "DISPLAY_DATA_TYPE"
	// The next three are ours, for instances that TSPLIB cannot describe.
	keyRounding = "EDGE_WEIGHT_ROUNDING"
	keyDecimals = "DEMAND_DECIMALS"
	keyFleet    = "VEHICLES_RULE"

	keyEOF = "EOF"

	// typeOpen is the TYPE of an instance with open routes.
	typeOpen = "OVRP"

	// commentRounded is the COMMENT of a plain file that Write made, and that auto would leave unrounded.
	commentRounded = "written by deltatank, with distances rounded as in TSPLIB"
)

var headerKeys = []string{
	keyName, keyComment, keyType, keyDimension, keyCapacity, keyVehicles, keyDistance, keyServiceTime,
	keyScale, keyWeightType, keyLayout, keyCoordType, keyDisplayType, keyRounding, keyDecimals, keyFleet, keyTravel,
}

// Section keywords.
const (
	sectionSuffix  = "_SECTION"
	sectionPoints  = "NODE_COORD_SECTION"
	sectionDisplay = "DISPLAY_DATA_SECTION"
	sectionDemands = "DEMAND_SECTION"
	sectionDepots  = "DEPOT_SECTION"
	sectionMatrix  = "EDGE_WEIGHT_SECTION"
	sectionService = "SERVICE_TIME_SECTION"
	sectionFleet   = "CAPACITY_SECTION"
	sectionTour    = "TOUR_SECTION"

	// endOfList closes a section.
	endOfList = "-1"
)

// synonyms maps the keywords of other dialects to ours.
var synonyms = map[string]string{
	"MAX_DISTANCE": keyDistance, "MAX_LENGTH": keyDistance,
	"MAX_DURATION": keyDistance, "VEHICLES_MAX_DURATION": keyDistance,
	"SALESMEN": keyVehicles, "NUM_VEHICLES": keyVehicles, "TRUCKS": keyVehicles,
}

// features names what a TYPE or a section adds to the CVRP.
var features = map[string]string{
	"CVRPTW": timeWindows, "VRPTW": timeWindows, "TSPTW": timeWindows, "PDPTW": timeWindows, "MDVRPTW": timeWindows,
	"TIME_WINDOW_SECTION": timeWindows, "TIME_WINDOWS_SECTION": timeWindows, "RELEASE_TIME_SECTION": timeWindows,
	"MDVRP": severalDepots, "MDCVRP": severalDepots, "VEHICLES_DEPOT_SECTION": severalDepots,
	"VRPSPD": pickups, "VRPMPD": pickups, "PICKUP_AND_DELIVERY_SECTION": pickups, "PICKUP_SECTION": pickups,
	"VRPB": backhauls, "BACKHAUL_SECTION": backhauls, "LINEHAUL_SECTION": backhauls,
	"PCVRP": prizes, "PRIZE_SECTION": prizes,
	"SDVRP": "split deliveries", "FIXED_EDGES_SECTION": "fixed edges",
	"EDGE_DATA_SECTION": "incomplete graphs",
}

// splitKeyword splits "key : value", "key = value" or "key value" and returns
// the key in upper case, or "" if the line does not start with a letter.
func splitKeyword(text string) (key, value string, colon bool) {
	text = strings.TrimLeftFunc(text, isPadding)
	if text == "" || !isLetter(rune(text[0])) {
		return "", "", false
	}
	rest := strings.TrimLeftFunc(text, func(r rune) bool { return isLetter(r) || isDigit(r) || r == '_' })
	key = strings.ToUpper(text[:len(text)-len(rest)])
	rest = strings.TrimLeftFunc(rest, isPadding)
	if colon = strings.HasPrefix(rest, ":") || strings.HasPrefix(rest, "="); colon {
		rest = rest[1:]
	}
	return key, strings.TrimFunc(rest, isPadding), colon
}

// words yields the items of a data line, without quotes or a closing # comment.
func words(text string) iter.Seq[string] {
	text, _, _ = strings.Cut(text, "#")
	if !strings.ContainsAny(text, `"'`) && isASCII(text) {
		return strings.FieldsSeq(text) // twice as fast
	}
	return strings.FieldsFuncSeq(text, isPadding)
}

func isPadding(r rune) bool {
	return r == '"' || r == '\'' || r == '“' || r == '”' || unicode.IsSpace(r)
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }
