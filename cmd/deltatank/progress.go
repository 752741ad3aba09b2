package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"deltatank/engine"
	"deltatank/internal/text"
)

func traceFlag() cli.Flag {
	return fileFlag(outputFlagsTitle, "trace", "write the progress to `FILE` as CSV")
}

// redraw is the least time between two progress lines.
const redraw = 100 * time.Millisecond

// searchStage is the stage of the events that the search tree sends.
const searchStage = "search"

// A progressView keeps a run's progress, and shows the latest on a terminal.
type progressView struct {
	trace []engine.Progress
	// show presents an event. It redraws the progress line, unless --verbose puts its log there.
	show     func(engine.Progress)
	terminal bool
	drawn    time.Duration
}

func newProgressView(c *cli.Context) *progressView {
	v := &progressView{terminal: !c.Bool("quiet") && term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb"}
	v.show = v.drawEvent
	return v
}

func (v *progressView) update(p engine.Progress) {
	v.trace = append(v.trace, p)
	v.show(p)
}

func (v *progressView) drawEvent(p engine.Progress) {
	if !v.terminal {
		return
	}
	line := p.Stage + ":"
	if p.Value > 0 {
		line += " value " + text.Cost(p.Value) + ","
	}
	if line += " bound " + text.Bound(p.Bound); p.Bound == 0 {
		line = strings.TrimSuffix(line, "bound 0") + "no bound yet"
	}
	if gap, ok := gapOf(p); ok {
		line += ", gap " + text.Excess(1+gap)
	}
	if p.Columns > 0 {
		line += fmt.Sprintf(", %d columns", p.Columns)
	}
	if p.Cuts > 0 {
		line += fmt.Sprintf(", %d cuts", p.Cuts)
	}
	if p.Nodes > 0 {
		line += fmt.Sprintf(", %s, %d open", text.Plural(p.Nodes, "node"), p.OpenNodes)
	}
	v.draw(p.Elapsed, line)
}

// draw replaces the progress line, unless it is fresh.
func (v *progressView) draw(elapsed time.Duration, line string) {
	if !v.terminal || (elapsed-v.drawn).Abs() < redraw {
		return
	}
	line = fmt.Sprintf("%5.1f s %s", elapsed.Seconds(), line)
	// A line that wraps cannot be redrawn.
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	v.drawn = elapsed
	fmt.Fprint(os.Stderr, "\r", line, "\x1b[K")
}

// finish clears the progress line.
func (v *progressView) finish() {
	if v.drawn > 0 {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

// advance returns the state of a run of optimize after an event. Not every stage reports every
// number, so the state keeps the best cost and bound, and the counts of the last "search" event.
func advance(state, event engine.Progress) engine.Progress {
	next := state
	if event.Stage == searchStage {
		next = event
	}
	next.Stage = event.Stage
	next.Elapsed = event.Elapsed
	next.Bound = max(state.Bound, event.Bound)
	next.Value = state.Value
	if event.Value > 0 && (state.Value == 0 || event.Value < state.Value) {
		next.Value = event.Value
	}
	return next
}

// finalState returns the state at the end of a run of optimize, with the numbers of its result.
func finalState(state engine.Progress, r *engine.Result) engine.Progress {
	state.Stage = searchStage
	state.Elapsed = time.Duration(r.Seconds * float64(time.Second))
	state.Value = r.Cost
	state.Bound = r.LowerBound
	if r.Search != nil {
		state.Nodes = r.Search.Nodes
		state.OpenNodes = r.Search.OpenNodes
	}
	return state
}

// gapOf returns how far the value lies above the bound, as the summary does. The LP of some clients can lie below it.
func gapOf(p engine.Progress) (float64, bool) {
	return p.Value/p.Bound - 1, p.Bound > 0 && p.Value >= p.Bound
}

func (v *progressView) writeTrace(w io.Writer) error {
	rows := [][]string{{"seconds", "stage", "value", "bound", "gap", "columns", "cuts"}}
	for _, p := range v.trace {
		value, gap := "", ""
		if p.Value > 0 {
			value = number(p.Value)
		}
		if share, ok := gapOf(p); ok {
			gap = number(share)
		}
		rows = append(rows, []string{number(p.Elapsed.Seconds()), p.Stage, value, number(p.Bound), gap, strconv.Itoa(p.Columns), strconv.Itoa(p.Cuts)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// number writes x in full for CSV.
func number(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
