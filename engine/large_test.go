package engine_test

import (
	"context"
	"testing"
	"time"

	"deltatank/certificate"
	"deltatank/config"
	"deltatank/engine"
	"deltatank/internal/testkit"
)

// The routes are long, and 30 MB hold no n×n table.
func TestLargeInstancesGetCharges(t *testing.T) {
	in := testkit.Uniform(t, 1, 1200, 1000, 3, 60)
	settings := config.DefaultBound()
	settings.Memory, settings.Gap, settings.Threads, settings.TimeLimit = 30e6, 0.12, 2, config.Duration(time.Hour)
	optimized, err := engine.Optimize(t.Context(), in, settings, engine.WithCertificate())
	if err != nil || optimized.Search.Status != "gap" {
		t.Fatalf("%+v, %v", optimized, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	bounded, err := engine.Bound(ctx, in, settings, engine.WithCertificate(), engine.WithProgress(func(p engine.Progress) {
		if p.Stage == "charges" && p.Bound > 0.9*optimized.Cost {
			cancel()
		}
	}))
	if err != nil || bounded.LowerBound > optimized.Cost || bounded.Bounds[engine.ChargesBound] <= bounded.Bounds[engine.HeldKarpBound] {
		t.Fatalf("%+v, %v", bounded, err)
	}
	for _, r := range []*engine.Result{optimized, bounded} {
		if proven, err := certificate.Verify(t.Context(), in, r.Certificate); err != nil || proven != r.LowerBound || r.Certificate.Charges == nil {
			t.Errorf("the certificate of %v proves %v: %v", r.LowerBound, proven, err)
		}
	}
	settings.Gap = 0.2
	resumed, err := engine.Optimize(t.Context(), in, settings, engine.WithCertificate(), engine.WithResume(optimized.Certificate))
	if err != nil || resumed.LowerBound < optimized.LowerBound || resumed.Certificate.Bound != resumed.LowerBound {
		t.Errorf("resumed: %+v, %v", resumed, err)
	}
}

// Savings alone would join these clients into about 2,000 routes.
func TestSetUpEndsWithTheRun(t *testing.T) {
	if testing.Short() {
		t.Skip("the instance is large")
	}
	in := testkit.Uniform(t, 1, 400_000, 100_000, 1, 200)
	settings := config.DefaultBound()
	settings.TimeLimit = 1
	r, err := engine.Optimize(t.Context(), in, settings)
	if err != nil || r.Search.Status != "time_limit" || len(r.Routes) < 2500 || r.LowerBound == 0 {
		t.Fatalf("%d routes: %v", len(r.Routes), err)
	}
	testkit.Feasible(t, in, r.Routes)
}

// The second run has too little work to get this far by itself.
func TestAResumedRunGoesOnFromItsCharges(t *testing.T) {
	in := testkit.Uniform(t, 1, 1100, 1000, 10, 600)
	settings := config.Default()
	settings.Threads, settings.WorkLimit = 1, 2
	first, err := engine.Optimize(t.Context(), in, settings, engine.WithCertificate())
	if err != nil || first.Certificate.Charges == nil || first.Search.Status != "work_limit" {
		t.Fatalf("%v, %+v", err, first.Search)
	}
	settings.WorkLimit = 1.5
	second, err := engine.Optimize(t.Context(), in, settings, engine.WithCertificate(), engine.WithResume(first.Certificate))
	if err != nil || second.LowerBound <= first.LowerBound {
		t.Fatalf("%v: from %v to %v", err, first.LowerBound, second.LowerBound)
	}
	if _, err := certificate.Check(t.Context(), in, second.Certificate, certificate.Options{}); err != nil {
		t.Error(err)
	}
}
