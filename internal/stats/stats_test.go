package stats

import "testing"

func TestAStepWithinAnotherIsPartOfIt(t *testing.T) {
	stopped := false
	ledger := NewLedger(100, func() { stopped = true })
	meter := ledger.NewMeter()
	endOuter := meter.Start(StrongBranching)
	endInner := meter.Start(HeuristicPricing)
	meter.Add(60)
	meter.Found(HeuristicPricing, 5)
	endInner()
	meter.Add(10)
	endOuter()
	totals := ledger.Totals()
	if len(totals) != 1 || totals[0] != (Total{StrongBranching, totals[0].Time, 1, 70, 0}) || stopped {
		t.Errorf("got %+v", totals)
	}
	if meter.Cap(0) != 30 || meter.Cap(20) != 20 || meter.Cap(50) != 30 {
		t.Errorf("%d is left", ledger.Left())
	}
	if ledger.NewMeter().Add(30); !stopped || meter.Work() != 70 || ledger.Work() != 100 {
		t.Errorf("stopped %v at %d", stopped, ledger.Work())
	}
}

// BenchmarkStep is what counting costs a run for each of the calls in its phases.
func BenchmarkStep(b *testing.B) {
	meter := NewLedger(0, nil).NewMeter()
	for b.Loop() {
		end := meter.Start(Master)
		meter.Add(1)
		end()
	}
}
