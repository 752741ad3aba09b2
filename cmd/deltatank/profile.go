package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/pprof"

	"deltatank/internal/outfile"
)

// profileVariable is the environment variable that names the file for a CPU profile.
const profileVariable = "DELTATANK_CPU_PROFILE"

// startProfile begins the CPU profile, if one is asked for, and returns the function that ends it.
// Each worker of bench has a file of its own, whose name ends in the worker's process ID.
func startProfile(args []string) (stop func(), err error) {
	path := os.Getenv(profileVariable)
	if isWorker(args) && path != "" {
		_ = os.Unsetenv(profileVariable) // an outside solver may be deltatank too
		path = workerProfile(path)
	}
	if path == "" {
		return func() {}, nil
	}

	for _, arg := range args {
		if outfile.Same(path, arg) {
			return nil, usagef("%s would overwrite %s, which this command also uses", profileVariable, arg)
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, usagef("%s: %v", profileVariable, err)
	}
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return func() {
		pprof.StopCPUProfile()
		file.Close()
	}, nil
}

// workerProfile returns this worker's file, or "" if bench itself writes to a device or a pipe.
func workerProfile(path string) string {
	if outfile.Direct(path) {
		return ""
	}
	return fmt.Sprintf("%s.%d", path, os.Getpid())
}
