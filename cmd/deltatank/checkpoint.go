package main

import (
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"deltatank/certificate"
	"deltatank/cvrp"
	"deltatank/engine"
	"deltatank/internal/outfile"
	"deltatank/internal/workbench/runner"
)

// checkpointEvery is the time between two rewrites of the certificate.
const checkpointEvery = time.Minute

func readCertificate(path string) (*certificate.Certificate, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, usage(err)
	}
	defer file.Close()
	proof, err := certificate.Read(file)
	if err != nil {
		return nil, usagef("%s: %v", path, err)
	}
	return proof, nil
}

// writeCertificate writes the file of --certificate, if given: gzipped if its name ends in .gz.
func writeCertificate(c *cli.Context, proof *certificate.Certificate) error {
	return writeOutput(c, "certificate", func(w io.Writer) error {
		if !strings.EqualFold(filepath.Ext(c.String("certificate")), ".gz") {
			return proof.Write(w)
		}
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // only a wrong level fails it
		return errors.Join(proof.Write(zipped), zipped.Close())
	})
}

// checkpoints has the certificate rewritten now and then. A pipe or a device gets only the last.
func checkpoints(c *cli.Context) engine.Option {
	return engine.WithCheckpoints(checkpointEvery, func(proof *certificate.Certificate) {
		if outfile.Direct(c.String("certificate")) {
			return
		}
		if err := writeCertificate(c, proof); err != nil {
			warn(c, "The checkpoint failed, and the run goes on: "+err.Error())
		}
	})
}

// resumeOptions reads --resume and --shard.
func resumeOptions(c *cli.Context, in *cvrp.Instance) ([]engine.Option, error) {
	var options []engine.Option
	if c.IsSet("shard") {
		shard, err := runner.ParseShard(c.String("shard"))
		if err != nil {
			return nil, usagef("--shard %q is not i/n with i from 1 to n", c.String("shard"))
		}
		options = append(options, engine.WithShard(shard.Index, shard.Count))
	}

	for _, path := range resumedPaths(c) {
		if err := checkNotOverwritten(c, path); err != nil {
			return nil, err
		}
		// So one command can both start a long run and take it up again.
		_, err := os.Stat(path)
		if errors.Is(err, os.ErrNotExist) && outfile.Same(c.String("certificate"), path) {
			warn(c, path+" does not exist yet, so there is nothing to resume from it.")
			continue
		}
		proof, err := readCertificate(path)
		if err != nil {
			return nil, err
		}
		options = append(options, engine.WithResume(proof))
	}

	if c.IsSet("shard") {
		progress, err := shardProgress(c, in)
		if err != nil {
			return nil, err
		}
		if progress != nil {
			options = append(options, engine.WithShardProgress(progress))
		}
	}
	return options, nil
}

// resumedPaths returns the files of --resume, with its patterns expanded.
func resumedPaths(c *cli.Context) (paths []string) {
	for _, pattern := range c.StringSlice("resume") {
		matches, _ := filepath.Glob(pattern) // a bad pattern is a file that does not exist
		if _, err := os.Stat(pattern); err == nil || len(matches) == 0 {
			matches = []string{pattern}
		}
		paths = append(paths, matches...)
	}
	return paths
}

// checkNotOverwritten refuses an output that would replace a resumed certificate.
// A stronger certificate may do so, but not that of a shard, since the other shards need the file.
func checkNotOverwritten(c *cli.Context, resumed string) error {
	flags := []string{"output", "trace", "plot", "plot-progress"}
	if c.IsSet("shard") {
		flags = append(flags, "certificate")
	}
	for _, flag := range flags {
		if c.IsSet(flag) && outfile.Same(c.String(flag), resumed) {
			return usagef("--%s would overwrite %s, which this command also uses", flag, resumed)
		}
	}
	return nil
}

// shardProgress returns what an earlier run of the shard left in the file of --certificate, or nil.
func shardProgress(c *cli.Context, in *cvrp.Instance) (*certificate.Certificate, error) {
	path := c.String("certificate")
	if outfile.Direct(path) {
		return nil, nil
	}
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, usage(err)
	}
	defer file.Close()

	proof, err := certificate.Read(file)
	_, unreadable := errors.AsType[*os.PathError](err)
	switch {
	case unreadable: // it may hold hours of work
		return nil, usage(err)
	case err != nil:
		warn(c, path+" holds no certificate, so the shard starts anew and replaces it.")
		return nil, nil
	case proof.Hash != in.Hash():
		warn(c, path+" is a certificate of another instance, so the shard starts anew and replaces it.")
		return nil, nil
	}
	warn(c, path+" holds earlier work on this instance, so the shard goes on from it.")
	return proof, nil
}
