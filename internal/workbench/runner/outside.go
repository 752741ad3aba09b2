package runner

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"deltatank/bench"
	"deltatank/config"
	"deltatank/cvrp"
	"deltatank/internal/workbench/experiment"
	"deltatank/vrplib"
)

// drainWait is how long a solver's children may hold its output after it has ended.
const drainWait = 100 * time.Millisecond

// sixDigits is the relative error of a cost as C++ prints it by default.
const sixDigits = 5.01e-6

// CheckCommand reports whether an outside solver's program can be found from dir.
func CheckCommand(dir string, command []string) error {
	program := command[0]
	if strings.ContainsRune(program, filepath.Separator) && !filepath.IsAbs(program) {
		program = dir + string(filepath.Separator) + program // Join would drop a leading "./"
	}
	_, err := exec.LookPath(program)
	return err
}

// runOutside hands the instance to an outside solver as plain VRPLIB, so that
// both number the clients alike, and checks the routes that come back.
func (w *worker) runOutside(job request, settings config.Settings) reply {
	dir := job.Scratch
	if err := w.scratch.create(dir); err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	defer os.RemoveAll(dir)
	instancePath, solutionPath := filepath.Join(dir, "instance.vrp"), filepath.Join(dir, "solution.sol")
	if err := w.writeInstance(instancePath); err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	fill := strings.NewReplacer(
		"{instance}", instancePath, "{solution}", solutionPath,
		"{seconds}", strconv.FormatFloat(time.Duration(settings.TimeLimit).Seconds(), 'f', -1, 64),
		"{seed}", strconv.FormatUint(settings.Seed, 10), "{threads}", strconv.Itoa(settings.Threads))
	var args []string
	for _, arg := range job.Setup.Command {
		args = append(args, fill.Replace(arg))
	}

	ctx, cancel := context.WithDeadline(context.Background(),
		time.Now().Add(time.Duration(settings.TimeLimit)).Add(time.Duration(job.Setup.Grace)))
	defer cancel()
	var output excerpt
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay, cmd.SysProcAttr = job.Dir, &output, &output, drainWait, dieWithParent()
	if !experiment.Mentions(job.Setup.Command, "{solution}") {
		file, err := os.Create(solutionPath)
		if err != nil {
			return failure(bench.Failed, "", err.Error())
		}
		defer file.Close()
		cmd.Stdout = file
	}
	runtime.LockOSThread() // to Linux the parent is a thread, which must not end before the solver
	defer runtime.UnlockOSThread()
	began := time.Now()
	err := cmd.Run()
	seconds := time.Since(began).Seconds()

	var r reply
	switch {
	case err == nil || errors.Is(err, exec.ErrWaitDelay):
		r = w.checkRoutes(solutionPath, &output)
	case ctx.Err() != nil:
		r = failure(bench.TimedOut, "the solver was still running "+job.Setup.Grace.String()+" after its time limit: ", output.String())
	default:
		r = failure(bench.Failed, "the solver failed ("+err.Error()+"): ", output.String())
	}
	r.Row.Seconds = seconds
	r.Signalled = len(w.signals) > 0 || endedByStopSignal(cmd.ProcessState)
	return r
}

func (w *worker) writeInstance(path string) error {
	var file bytes.Buffer
	if err := vrplib.Write(&file, w.file.Instance); err != nil {
		return err
	}
	return os.WriteFile(path, file.Bytes(), 0o666)
}

func (w *worker) checkRoutes(path string, output *excerpt) reply {
	file, err := os.Open(path)
	if err != nil {
		return failure(bench.Failed, "the solver wrote no solution: ", output.String())
	}
	defer file.Close()
	// The solver saw the nodes numbered from 1.
	spec := w.file.Instance.Spec()
	spec.IDs = nil
	seen, _ := cvrp.New(spec) // it was valid with the ids
	solution, err := (&vrplib.File{Instance: seen}).ReadSolution(file, "the solver's solution")
	if err != nil {
		return failure(bench.Failed, "", err.Error())
	}
	return rateSolution(w.file.Instance, solution)
}

// rateSolution checks and costs the routes of another solver, and holds that against the cost that it states.
func rateSolution(in *cvrp.Instance, solution *vrplib.Solution) reply {
	r := rateRoutes(in, solution.Routes)
	r.Misstated = r.HasCost && solution.Misstates(r.Cost) && math.Abs(solution.Cost-r.Cost) > sixDigits*r.Cost
	r.Stated = solution.Cost
	return r
}

func rateRoutes(in *cvrp.Instance, routes cvrp.Solution) reply {
	if faults := in.Faults(routes); len(faults) > 0 {
		return failure(bench.Infeasible, "", faults[0])
	}
	return reply{Row: bench.Row{Status: bench.OK, Routes: routes}, Cost: in.SolutionCost(routes), HasCost: true}
}
