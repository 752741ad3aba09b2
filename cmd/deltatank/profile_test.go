package main

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBenchAndEachWorkerWriteAProfile(t *testing.T) {
	dir := t.TempDir()
	// Each job of an outside solver has a new worker, and this solver must not write a profile.
	const experiment = `
[[instances]]
family = "x"
clients = 5
[[run]]
command = ["deltatank", "solve", "{instance}", "-o", "{solution}", "--seed", "{seed}"]
seed = "1..2"
`
	must(t, os.WriteFile(filepath.Join(dir, "two.toml"), []byte(experiment), 0o600))
	env := []string{profileVariable + "=cpu.prof"}
	startProcess(t, dir, env, "deltatank", "bench", "two.toml").wantEnd("exit status 0")

	profiles, err := filepath.Glob(filepath.Join(dir, "cpu.prof*"))
	if err != nil || len(profiles) != 3 {
		t.Fatalf("the profiles are %q (%v)", profiles, err)
	}
	for _, path := range profiles {
		file, err := os.Open(path)
		must(t, err)
		defer file.Close()
		unzipped, err := gzip.NewReader(file)
		must(t, err)
		profile, err := io.ReadAll(unzipped)
		if err != nil || !strings.Contains(string(profile), "nanoseconds") {
			t.Errorf("%s is no whole CPU profile (%v)", path, err)
		}
	}
}

func TestABadProfilePathIsBadInput(t *testing.T) {
	for path, want := range map[string]string{
		"missing/cpu.prof": "DELTATANK_CPU_PROFILE: open missing/cpu.prof: no such file",
		"./x.vrp":          "DELTATANK_CPU_PROFILE would overwrite x.vrp",
	} {
		dir := t.TempDir()
		p := startProcess(t, dir, []string{profileVariable + "=" + path}, "deltatank", "info", "x.vrp")
		p.await(want)
		p.wantEnd("exit status 2")
		wantFiles(t, dir)
	}
}
