package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"deltatank/config"
	"deltatank/engine"
	"deltatank/internal/text"
)

// The pause between two lines of the log is a share of the time so far, within bounds.
// So a minute takes about 20 lines, and each hour of a long run 12.
const (
	pauseDivisor  = 5
	shortestPause = time.Second
	longestPause  = 5 * time.Minute
	// improvedDivisor shortens the pause when the cost has fallen.
	improvedDivisor = 4
)

// A searchLog writes the log of optimize --verbose.
type searchLog struct {
	w io.Writer
	// state is that of the run now, and shown that on the last line.
	state, shown engine.Progress
	// line is the last line, without its mark.
	line string
}

// startSearchLog writes the head of the log.
func startSearchLog(w io.Writer, in engine.InstanceSummary, s config.Settings) *searchLog {
	fmt.Fprintf(w, "deltatank %s on %s: %s, %s, cuts: %s\n", engine.Version,
		text.Plain(in.Name), text.Plural(in.Clients, "client"), text.Plural(s.Workers(), "thread"), s.Cuts)
	limits := "time " + text.ShortDurations(s.TimeLimit.String())
	if s.WorkLimit > 0 {
		limits += fmt.Sprintf(", work %g", s.WorkLimit)
	}
	if s.NodeLimit > 0 {
		limits += fmt.Sprintf(", nodes %d", s.NodeLimit)
	}
	if s.Gap > 0 {
		limits += fmt.Sprintf(", gap %.6g%%", 100*s.Gap)
	}
	fmt.Fprintf(w, "Limits: %s. A * marks a better cost.\n\n", limits)
	fmt.Fprintln(w, " ", logLine("seconds", "nodes", "open", "columns", "cuts", "bound", "cost", "gap", ""))
	return &searchLog{w: w}
}

// update takes an event, and writes a line if one is due.
func (l *searchLog) update(event engine.Progress) {
	l.state = advance(l.state, event)
	pause := min(max(l.shown.Elapsed/pauseDivisor, shortestPause), longestPause)
	if l.improved() {
		pause /= improvedDivisor
	}
	first := l.shown.Stage == ""
	if first || l.state.Elapsed-l.shown.Elapsed >= pause {
		l.writeState(false)
	}
}

// finish writes the last line, and the time by phase.
func (l *searchLog) finish(r *engine.Result) {
	l.state = finalState(l.state, r)
	l.writeState(r.Optimal)
	if r.Search != nil {
		writePhases(l.w, r)
	}
}

// improved reports whether the cost has fallen since the last line.
func (l *searchLog) improved() bool { return l.state.Value != l.shown.Value }

// writeState writes a line, unless it would repeat the last, as the result may repeat the last event.
func (l *searchLog) writeState(optimal bool) {
	mark := " "
	if l.improved() {
		mark = "*"
	}
	line := stateLine(l.state, optimal)
	if line != l.line {
		fmt.Fprintln(l.w, mark, line)
	}
	l.shown = l.state
	l.line = line
}

func stateLine(p engine.Progress, optimal bool) string {
	const unknown = "-"
	bound, cost, gap, stage := unknown, unknown, unknown, ""
	if p.Bound > 0 {
		bound = text.Bound(p.Bound)
	}
	if p.Value > 0 {
		cost = text.Cost(p.Value)
	}
	if share, known := gapOf(p); optimal {
		gap = text.Excess(1)
	} else if known {
		gap = text.Excess(1 + share)
	}
	if p.Stage != searchStage {
		stage = p.Stage
	}
	return logLine(fmt.Sprintf("%.1f", p.Elapsed.Seconds()), strconv.Itoa(p.Nodes), strconv.Itoa(p.OpenNodes),
		strconv.Itoa(p.Columns), strconv.Itoa(p.Cuts), bound, cost, gap, stage)
}

func logLine(seconds, nodes, open, columns, cuts, bound, cost, gap, stage string) string {
	line := fmt.Sprintf("%7s %7s %6s %8s %5s %11s %11s %7s  %s",
		seconds, nodes, open, columns, cuts, bound, cost, gap, stage)
	return strings.TrimRight(line, " ")
}

// writePhases writes where the time and the work of a search went. Seconds add up over the
// threads, so a share is of the sum of all phases, and not of the wall time.
func writePhases(w io.Writer, r *engine.Result) {
	var phases engine.Phases
	if r.Search.Phases != nil {
		phases = *r.Search.Phases
	}
	total := 0.0
	for _, phase := range phases {
		total += phase.Seconds
	}
	if total > 0 {
		fmt.Fprintf(w, "\n  %-22s %9s %7s %9s %9s %9s\n", "phase", "seconds", "share", "calls", "work", "found")
		for _, p := range phases {
			fmt.Fprintf(w, "  %-22s %9.2f %6.1f%% %9d %9.2f %9d\n", p.Name, p.Seconds, 100*p.Seconds/total, p.Calls, p.Work, p.Found)
		}
	}
	fmt.Fprintf(w, "\nThe phases took %.2f s on %s, in %.2f s of wall time. Work: %.2f units.\n\n",
		total, text.Plural(r.Settings.Workers(), "thread"), r.Seconds, r.Search.Work)
}
