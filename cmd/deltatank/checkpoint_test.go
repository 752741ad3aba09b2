package main

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"deltatank/certificate"
	"deltatank/vrplib"
)

func contextWith(t *testing.T, values map[string]string) *cli.Context {
	t.Helper()
	flags := flag.NewFlagSet("optimize", flag.ContinueOnError)
	for name, value := range values {
		flags.String(name, "", "")
		must(t, flags.Set(name, value))
	}
	return cli.NewContext(&cli.App{ErrWriter: io.Discard}, flags, nil)
}

func TestNoOutputReplacesAResumedCertificate(t *testing.T) {
	for _, name := range []string{"output", "trace", "plot", "plot-progress"} {
		err := checkNotOverwritten(contextWith(t, map[string]string{name: "./base.svg"}), "base.svg")
		if err == nil || !strings.Contains(err.Error(), "--"+name+" would overwrite") {
			t.Errorf("--%s: %v", name, err)
		}
	}
}

func TestAShardPassesOnItsOwnCertificate(t *testing.T) {
	town, err := vrplib.ReadFile("../../examples/town.vrp", vrplib.Options{})
	must(t, err)
	path := filepath.Join(t.TempDir(), "part")
	c := contextWith(t, map[string]string{"shard": "1/2", "certificate": path})

	// The first option is the shard's number, and the second its progress.
	for hash, want := range map[string]int{town.Instance.Hash(): 2, "another": 1} {
		part := certificate.Certificate{
			Format: certificate.Format, Version: certificate.SearchVersion,
			Hash: hash, Search: &certificate.Node{},
		}
		var text strings.Builder
		must(t, part.Write(&text))
		must(t, os.WriteFile(path, []byte(text.String()), 0o600))
		options, err := resumeOptions(c, town.Instance)
		if err != nil || len(options) != want {
			t.Errorf("hash %s gives %d options, want %d (%v)", hash, len(options), want, err)
		}
	}
}
