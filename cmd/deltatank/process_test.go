package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience bounds a test that would otherwise hang. No test that passes waits for it.
const patience = 2 * time.Minute

// A process is a running command, whose stdout and stderr share one pipe.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	pipe   *os.File
	output *bufio.Reader
}

func startProcess(t *testing.T, dir string, env []string, words ...string) *process {
	t.Helper()
	pipe, writeEnd, err := os.Pipe()
	must(t, err)
	defer writeEnd.Close()
	must(t, pipe.SetReadDeadline(time.Now().Add(patience)))

	ctx, cancel := context.WithTimeout(t.Context(), patience)
	cmd := exec.CommandContext(ctx, words[0], words[1:]...) // TestMain has put deltatank on the PATH
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), env...)
	cmd.Stdout, cmd.Stderr = writeEnd, writeEnd
	t.Cleanup(func() {
		cancel()
		_ = cmd.Wait() // a test that passed has waited already
		pipe.Close()
	})
	must(t, cmd.Start())
	return &process{t, cmd, pipe, bufio.NewReader(pipe)}
}

// await reads the output up to a line that holds the text.
func (p *process) await(text string) {
	p.t.Helper()
	for seen := ""; !strings.Contains(seen, text); {
		line, err := p.output.ReadString('\n')
		seen += line
		if err != nil {
			p.t.Fatalf("no %q in the output (%v):\n%s", text, err, seen)
		}
	}
}

func (p *process) signal(signal syscall.Signal) {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(signal))
}

// wantEnd waits for the process to end in the given way, and returns the rest of its output.
func (p *process) wantEnd(want string) string {
	p.t.Helper()
	rest, _ := io.ReadAll(p.output) // a test may have closed the pipe
	_ = p.cmd.Wait()                // ProcessState tells
	if got := p.cmd.ProcessState.String(); got != want {
		p.t.Fatalf("%s, want %s:\n%s", got, want, rest)
	}
	return string(rest)
}

// readPipe waits until someone has opened a named pipe, written to it, and closed it.
func readPipe(t *testing.T, path string) string {
	t.Helper()
	read := make(chan string, 1)
	go func() {
		text, _ := os.ReadFile(path) // the caller checks the text
		read <- string(text)
	}()
	select {
	case text := <-read:
		return text
	case <-time.After(patience):
		t.Fatalf("nobody wrote to %s", filepath.Base(path))
		return ""
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantFiles fails unless a folder holds just these names, hidden ones included.
func wantFiles(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if strings.Join(names, " ") != strings.Join(want, " ") {
		t.Errorf("the folder holds %q, want %q", names, want)
	}
}
