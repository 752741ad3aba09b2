package numpy

// A .npy file is a magic string, a version, a header that is a Python dict, and then the numbers.

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// Magic starts every .npy file.
	Magic = "\x93NUMPY"
	// maxHeader is the limit of NumPy's own reader.
	maxHeader = 10_000
	// headerAlignment is where the numbers start, in bytes.
	headerAlignment = 64
)

var (
	errTruncated = errors.New("it ends too early, so it is truncated")
	errHeader    = errors.New("its header is damaged")
	// ErrNotNumbers says that an array holds text, records or Python objects.
	ErrNotNumbers = errors.New("it holds no plain numbers: save it with a dtype such as float64 or int64")
)

// A header says how to read the numbers.
type header struct {
	order   binary.ByteOrder
	kind    byte // f, i, u or b
	size    int  // of a number, in bytes
	fortran bool
	shape   []int
}

// Read reads a .npy file.
func Read(r io.Reader) (*Array, error) { return read(r, MaxNumbers) }

func read(r io.Reader, most int) (*Array, error) {
	h, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	total, err := count(h.shape, most)
	if err != nil {
		return nil, err
	}
	// Memory is taken as the numbers arrive, so a short file cannot claim much of it.
	const chunk = 1 << 16
	a, buffer := &Array{Shape: h.shape, Type: h.arrayType()}, make([]byte, min(total, chunk)*h.size)
	for len(a.Numbers) < total {
		part := buffer[:min(total-len(a.Numbers), chunk)*h.size]
		if err := fill(r, part); err != nil {
			return nil, err
		}
		if len(a.Numbers) == cap(a.Numbers) {
			a.Numbers = slices.Grow(a.Numbers, min(total-len(a.Numbers), max(chunk, 3*len(a.Numbers))))
		}
		for ; len(part) > 0; part = part[h.size:] {
			a.Numbers = append(a.Numbers, h.number(part))
		}
	}
	if h.fortran {
		a.Numbers = rowMajor(a.Numbers, a.Shape)
	}
	return a, nil
}

func fill(r io.Reader, buffer []byte) error {
	_, err := io.ReadFull(r, buffer)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errTruncated
	}
	return err
}

func readHeader(r io.Reader) (header, error) {
	start := make([]byte, len(Magic)+2)
	if err := fill(r, start); err != nil {
		return header{}, err
	}
	if !strings.HasPrefix(string(start), Magic) {
		return header{}, errors.New("it is not in NumPy's .npy format")
	}
	var length [4]byte
	lengthBytes := 4
	if version := start[len(Magic)]; version == 1 {
		lengthBytes = 2
	}
	if err := fill(r, length[:lengthBytes]); err != nil {
		return header{}, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeader {
		return header{}, errHeader
	}
	dict := make([]byte, size)
	if err := fill(r, dict); err != nil {
		return header{}, err
	}
	return parseHeader(string(dict))
}

func parseHeader(dict string) (header, error) {
	entry := func(pattern string) []string { return regexp.MustCompile(pattern).FindStringSubmatch(dict) }
	shape, order := entry(`'shape':\s*\(([\d\s,]*)\)`), entry(`'fortran_order':\s*(True|False)`)
	if shape == nil || order == nil {
		return header{}, errHeader
	}
	dtype := entry(`'descr':\s*'([<>|])(f[48]|[iu][1248]|b1)'`)
	if dtype == nil {
		return header{}, ErrNotNumbers
	}
	h := header{order: binary.LittleEndian, kind: dtype[2][0], size: int(dtype[2][1] - '0'), fortran: order[1] == "True"}
	if dtype[1] == ">" {
		h.order = binary.BigEndian
	}
	for word := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		size, err := strconv.Atoi(word)
		if err != nil {
			return header{}, errTooMany
		}
		h.shape = append(h.shape, size)
	}
	return h, nil
}

func (h *header) arrayType() Type {
	switch {
	case h.kind != 'f':
		return Whole
	case h.size == 4:
		return Float32
	}
	return Float64
}

// number decodes the one at the start of data.
func (h *header) number(data []byte) float64 {
	var bits uint64
	switch h.size {
	case 1:
		bits = uint64(data[0])
	case 2:
		bits = uint64(h.order.Uint16(data))
	case 4:
		bits = uint64(h.order.Uint32(data))
	default:
		bits = h.order.Uint64(data)
	}
	switch unused := 64 - 8*h.size; {
	case h.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case h.kind != 'f':
		return float64(bits)
	case h.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// rowMajor reorders numbers whose first index changes fastest.
func rowMajor(numbers []float64, shape []int) []float64 {
	reordered := make([]float64, len(numbers))
	for from, x := range numbers {
		to, rest := 0, from
		for _, size := range shape {
			to = to*size + rest%size
			rest /= size
		}
		reordered[to] = x
	}
	return reordered
}

// Write writes a .npy file, of int64 if the array is Whole and else of float64.
func Write(w io.Writer, a *Array) error {
	dtype, bits := "<f8", math.Float64bits
	if a.Type == Whole {
		dtype, bits = "<i8", func(x float64) uint64 { return uint64(int64(x)) }
	}
	const version, lengthBytes = "\x01\x00", 2
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", dtype, a.FormatShape())
	used := len(Magic) + len(version) + lengthBytes + len(dict) + 1
	dict += strings.Repeat(" ", (headerAlignment-used%headerAlignment)%headerAlignment) + "\n"

	out := bufio.NewWriter(w) // it keeps errors until it is flushed
	_, _ = out.Write(binary.LittleEndian.AppendUint16([]byte(Magic+version), uint16(len(dict))))
	_, _ = out.WriteString(dict)
	var buffer [8]byte
	for _, x := range a.Numbers {
		_, _ = out.Write(binary.LittleEndian.AppendUint64(buffer[:0], bits(x)))
	}
	return out.Flush()
}
