package vrplib

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A line is UTF-8 text without its line end.
type line struct {
	text   string
	number int
}

// A source yields the lines of a file that are not blank. Every reader gets its text here.
type source struct {
	name    string
	scanner *bufio.Scanner
	// line is the current line.
	line
	// between is what came between it and the line before: line ends, and a few blank lines.
	between string
	// ending is the line end that was scanned last.
	ending string
	// ahead holds lines that were read and then put back.
	ahead []line
	// err is why next stopped, if not at the end.
	err error
	// unterminated says that the file's last line has text but no line end.
	unterminated bool
	// legacy says that some line was not UTF-8.
	legacy bool

	scanned  int // lines so far, blank ones too
	searched int // bytes of the next line known to hold no line end
}

func newSource(r io.Reader, name string) (*source, error) {
	s := &source{name: name}
	text, err := decode(r)
	if err != nil {
		return nil, systemError(name, err)
	}
	s.scanner = bufio.NewScanner(text)
	s.scanner.Buffer(nil, maxLineBytes)
	s.scanner.Split(s.split)
	return s, nil
}

// split ends lines at LF, CRLF or CR.
func (s *source) split(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := len(data)
	for _, ending := range []byte("\n\r") {
		if at := bytes.IndexByte(data[s.searched:end], ending); at >= 0 {
			end = s.searched + at
		}
	}
	rest := data[end:]
	if len(data) == 0 || !atEOF && (len(rest) == 0 || string(rest) == "\r") {
		s.searched = end
		return 0, nil, nil
	}
	s.searched = 0
	switch {
	case len(rest) == 0:
		s.ending, s.unterminated = "", strings.TrimSpace(string(data)) != ""
	case bytes.HasPrefix(rest, []byte("\r\n")):
		s.ending = "\r\n"
	default:
		s.ending = string(rest[:1])
	}
	return end + len(s.ending), data[:end], nil
}

// next moves to the next line and reports whether there is one. If not, check err.
func (s *source) next() bool {
	if len(s.ahead) > 0 {
		s.line, s.ahead, s.between = s.ahead[0], s.ahead[1:], "\n"
		return true
	}
	s.between = s.ending
	// A scanner hands out half a line after a failed read, hence the check of Err.
	for s.err == nil && s.scanner.Scan() && s.scanner.Err() == nil {
		s.scanned++
		text := s.clean(s.scanner.Text())
		switch {
		case strings.IndexByte(text, 0) >= 0:
			s.err = s.errorAt(s.scanned, "this is not a text file: it holds a zero byte")
		case strings.TrimSpace(text) != "":
			s.line = line{text, s.scanned}
			return true
		case len(s.between) < maxRecordLines:
			s.between += text + s.ending
		}
	}
	switch err := s.scanner.Err(); {
	case s.err != nil:
	case errors.Is(err, bufio.ErrTooLong):
		s.err = s.errorAt(s.scanned+1, "the line is longer than the limit of %d MiB", maxLineBytes/mebibyte)
	case err != nil:
		s.err = systemError(s.name, err)
	}
	return false
}

// lookalikes undoes what editors put in unseen: byte-order marks, zero-width
// spaces, the end-of-file mark of DOS and the typographic minus.
var lookalikes = strings.NewReplacer("\ufeff", "", "\u200b", "", "\x1a", "", "\u2212", "-")

func (s *source) clean(text string) string {
	if isASCII(text) && strings.IndexByte(text, '\x1a') < 0 {
		return text
	}
	if !utf8.ValidString(text) {
		s.legacy = true
		text = repair(text)
	}
	return lookalikes.Replace(text)
}

func isASCII(text string) bool {
	var all byte
	for i := 0; i < len(text); i++ {
		all |= text[i]
	}
	return all < utf8.RuneSelf
}

// repair reads the bytes that are not UTF-8 as Windows-1252, which includes Latin-1.
func repair(text string) string {
	var repaired strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
		}
		repaired.WriteRune(r)
		text = text[size:]
	}
	return repaired.String()
}

// errorf blames the current line.
func (s *source) errorf(format string, args ...any) error {
	return s.errorAt(s.number, format, args...)
}

func (s *source) errorAt(number int, format string, args ...any) error {
	return &Error{File: s.name, Line: number, Cause: fmt.Sprintf(format, args...)}
}

// systemError reports a failure to open or read a file, naming it once.
func systemError(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return &Error{File: name, Cause: err.Error()}
}

// open opens a file for reading, refusing at once one that is too large.
func open(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxFileBytes {
		return nil, systemError(path, errTooLarge)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, systemError(path, err)
	}
	return f, nil
}
