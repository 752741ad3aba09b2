package vrplib

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"deltatank/internal/numpy"
)

const (
	gzipMagic = "\x1f\x8b"
	// sniffBytes is how much of a file's start decides its encoding.
	sniffBytes = 64
)

var errTooLarge = fmt.Errorf("the file holds more than the limit of %d MiB", maxFileBytes/mebibyte)

// containers are what users mistake for a text file, by their first bytes.
var containers = []struct{ magic, cause string }{
	{"PK\x03\x04", "this is a zip archive or an .xlsx workbook: unpack it, or save the sheet as CSV. A batch must be a file whose name ends in .npz"},
	{"\xd0\xcf\x11\xe0", "this is an .xls workbook: save the sheet as CSV"},
	{"\xfd7zXZ", "this is an xz archive: unpack it"},
	{"\x28\xb5\x2f\xfd", "this is a zstd archive: unpack it"},
	{"BZh91AY", "this is a bzip2 archive: unpack it"},
	{numpy.Magic, "this is a NumPy array: if it holds the costs, give a client list with the demands, and this file as --matrix"},
	{gzipMagic, "the file was compressed twice: unpack it"},
}

// decode undoes gzip, UTF-16 and UTF-32 as a stream, within the limits on size.
func decode(r io.Reader) (io.Reader, error) {
	raw := &meter{r: r}
	text := bufio.NewReader(raw)
	start, err := sniff(text)
	if err == nil && strings.HasPrefix(start, gzipMagic) {
		var unpacked *gzip.Reader
		if unpacked, err = gzip.NewReader(text); err != nil {
			return nil, gzipError(err)
		}
		text = bufio.NewReader(&meter{r: unpacked, packed: raw})
		start, err = sniff(text)
	}
	if err != nil {
		return nil, err
	}
	for _, c := range containers {
		if strings.HasPrefix(start, c.magic) {
			return nil, errors.New(c.cause)
		}
	}
	if wide := wideEncoding(start); wide != nil {
		return wide.NewDecoder().Reader(text), nil
	}
	return text, nil
}

func sniff(r *bufio.Reader) (string, error) {
	start, err := r.Peek(sniffBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}

// wideEncoding knows UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also
// by the zero byte beside an ASCII character. It returns nil for anything else.
func wideEncoding(start string) encoding.Encoding {
	switch {
	case strings.HasPrefix(start, "\xff\xfe\x00\x00"), strings.HasPrefix(start, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(start, "\xff\xfe"), len(start) > 1 && start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(start, "\xfe\xff"), len(start) > 1 && start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// A meter counts what it reads and fails past the limits on size.
type meter struct {
	r     io.Reader
	count int64
	// packed counts the compressed bytes, if r unpacks them.
	packed *meter
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	m.count += int64(n)
	switch {
	case m.count > maxFileBytes:
		return 0, errTooLarge
	case m.packed == nil:
	case m.count > max(freeExpansion, maxExpansion*m.packed.count):
		return 0, fmt.Errorf("the gzip data expands more than the limit of %d times: unpack it first", maxExpansion)
	case err != nil && !errors.Is(err, io.EOF):
		err = gzipError(err)
	}
	return n, err
}

func gzipError(err error) error { return fmt.Errorf("the gzip data is damaged or cut off (%w)", err) }
