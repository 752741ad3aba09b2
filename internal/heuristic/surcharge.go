package heuristic

// Room in a vehicle is worth more the farther it drives, and one price of overload cannot suit all.
// Under it the far routes stay overloaded, while the near ones never are. So each vehicle's price has
// a factor of its own, which rises while it is overloaded and falls back towards 1. That also
// drives a short run out of packings that nearly fit.

const (
	// The factors change surchargePeriods times in as many iterations as there are clients.
	surchargePeriods = 3
	// surchargeDecay is the share of its excess over 1 that a factor loses each time.
	surchargeDecay = 0.012
)

// adaptSurcharges raises the factor of each overloaded vehicle by a share. It follows a commit or an undo.
func (e *editor) adaptSurcharges(rise float64) {
	var surcharged float64
	for r := noRoute + 1; r < len(e.current.vehicles); r++ {
		vehicle := &e.current.vehicles[r]
		if vehicle.room < 0 {
			vehicle.surcharge = min(vehicle.surcharge*(1+rise), penaltyRange)
		}
		vehicle.surcharge -= surchargeDecay * (vehicle.surcharge - 1)
		e.committed.vehicles[r].surcharge = vehicle.surcharge
		surcharged -= vehicle.surcharge * float64(min(vehicle.room, 0))
	}
	e.current.total.surcharged, e.committed.total.surcharged = surcharged, surcharged
}
