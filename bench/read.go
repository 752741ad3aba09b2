package bench

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"deltatank/engine"
)

const (
	// maxLine leaves room for the plan of a million instances.
	maxLine = 256 << 20
	// maxAmount is far above any cost or time, and keeps their sums and squares finite.
	maxAmount = 1e100
	// rowStart begins every row that deltatank writes.
	rowStart  = `{"schema":`
	gzipMagic = "\x1f\x8b"
)

// Read calls visit with each row of a results file, which may be gzipped or
// start with a byte-order mark. The name appears in errors.
//
// A last line that a crash cut short is left out, and its number is returned as
// tornLine, which is otherwise 0. Any other fault is an error that names the
// line, and so is a row of a newer Schema.
func Read(r io.Reader, name string, visit func(*Row)) (tornLine int, err error) {
	if r, err = decode(r); err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	ended := true // whether the line in hand has its line end
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line, err := bufio.ScanLines(data, atEOF)
		ended = advance == 0 || data[advance-1] == '\n'
		return advance, line, err
	})
	number := 1
	for ; lines.Scan(); number++ {
		line := bytes.TrimSpace(lines.Bytes())
		if len(line) == 0 {
			continue
		}
		if !ended && isTorn(line) {
			tornLine = number
			continue
		}
		row, err := parse(line)
		if err != nil {
			return 0, fmt.Errorf("%s:%d: %w", name, number, err)
		}
		visit(row)
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return 0, fmt.Errorf("%s:%d: the line is longer than %d MiB", name, number, maxLine>>20)
	} else if err := lines.Err(); err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	return tornLine, nil
}

func decode(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	r = buffered
	if start, _ := buffered.Peek(len(gzipMagic)); string(start) == gzipMagic { // the scanner reports a failed read
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		r = unzipped
	}
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop)), nil
}

// isTorn reports whether line is the start of a row. After a power cut, zeros may follow it.
func isTorn(line []byte) bool {
	start := bytes.TrimRight(line, "\x00")
	n := min(len(start), len(rowStart))
	if string(start[:n]) != rowStart[:n] || json.Valid(line) {
		return false
	}
	err := json.NewDecoder(bytes.NewReader(start)).Decode(new(json.RawMessage))
	return errors.Is(err, io.ErrUnexpectedEOF) || len(start) == 0 || json.Valid(start)
}

func parse(line []byte) (*Row, error) {
	row := new(Row)
	err := json.Unmarshal(line, row)
	if err != nil {
		// A newer version may have changed any other field.
		var version struct{ Schema int }
		if json.Unmarshal(line, &version) == nil {
			row.Schema = version.Schema
		}
	}
	switch {
	case row.Schema > Schema:
		return nil, fmt.Errorf("these results have format version %d, and this deltatank reads up to %d: use a newer one", row.Schema, Schema)
	case err != nil:
		return nil, fmt.Errorf("not a row of results from deltatank bench: %w", err)
	case row.Schema < 1 || row.Status == "" || row.Instance.Hash == "" || row.Setup.ID == "":
		return nil, errors.New("not a row of results from deltatank bench: it needs schema, status, instance.hash and setup.id")
	}
	// A null would be read as 0, and so as a bound that the job never gave.
	if bytes.Contains(line, []byte("null")) {
		var given struct{ Bounds map[engine.BoundName]*float64 }
		_ = json.Unmarshal(line, &given) // it was valid as a row
		maps.DeleteFunc(row.Bounds, func(name engine.BoundName, _ float64) bool { return given.Bounds[name] == nil })
	}
	amounts := []float64{row.LowerBound, row.Seconds, row.Instance.Optimum, row.Instance.BestKnown, row.Instance.KnownBound, row.Instance.Tolerance}
	if row.Cost != nil {
		amounts = append(amounts, *row.Cost)
	}
	if s := row.Search; s != nil {
		amounts = append(amounts, s.RootBound, s.RootSeconds, s.Work)
	}
	for _, amount := range slices.AppendSeq(amounts, maps.Values(row.Bounds)) {
		if amount < 0 || amount > maxAmount {
			return nil, fmt.Errorf("%g cannot be a cost, a bound or a time", amount)
		}
	}
	return row, nil
}
