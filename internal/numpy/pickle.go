package numpy

// A pickle is a program for a stack machine, and may call anything. This machine knows only the
// instructions that make numbers, lists and tuples, so there is nothing that a file could make it run.

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// maxSteps bounds the memory of a pickle, since no instruction takes more than a few words.
// 10,000 instances of 100 clients need 7 million.
const maxSteps = 10_000_000

const leastProtocol, mostProtocol = 2, 5

// The instructions, by the names in Python's module pickle.
const (
	opProto           = 0x80
	opFrame           = 0x95
	opMark            = '('
	opStop            = '.'
	opBinFloat        = 'G'
	opBinInt          = 'J'
	opBinInt1         = 'K'
	opBinInt2         = 'M'
	opEmptyList       = ']'
	opAppend          = 'a'
	opAppends         = 'e'
	opEmptyTuple      = ')'
	opTuple           = 't'
	opTuple1          = 0x85
	opTuple2          = 0x86
	opTuple3          = 0x87
	opMemoize         = 0x94
	opBinPut          = 'q'
	opLongBinPut      = 'r'
	opBinGet          = 'h'
	opLongBinGet      = 'j'
	opShortBinUnicode = 0x8c
	opBinUnicode      = 'X'
	opShortBinString  = 'U'
	opShortBinBytes   = 'C'
	opGlobal          = 'c'
	opStackGlobal     = 0x93
	opInst            = 'i'
	opExt1            = 0x82
	opExt2            = 0x83
	opExt4            = 0x84
)

var (
	errDamagedPickle = errors.New("the pickle is damaged")
	errPickleCode    = errors.New("the pickle names a class or a function, which could run code: only plain lists and numbers are read, so save them with .tolist(), or as .npz")
	errPickleObjects = errors.New("the pickle holds more than lists, tuples and numbers")
)

// operandSizes has the bytes that follow an instruction.
var operandSizes = [256]int{
	opProto: 1, opFrame: 8, opBinFloat: 8, opBinInt: 4, opBinInt1: 1, opBinInt2: 2, opBinPut: 1, opLongBinPut: 4, opBinGet: 1, opLongBinGet: 4,
	opShortBinUnicode: 1, opBinUnicode: 4, opShortBinString: 1, opShortBinBytes: 1,
}

// A Value is a number, or else a list or tuple. Lists may share their items, and even hold themselves.
type Value struct {
	number float64
	items  *[]Value
}

// Items returns those of a list, and nil for a number.
func (v Value) Items() []Value {
	if v.items == nil {
		return nil
	}
	return *v.items
}

func listOf(items []Value) Value { return Value{items: new(slices.Clone(items))} }

type unpickler struct {
	stack, memo []Value
	// marks are heights of the stack.
	marks []int
	// hasText says that a string was skipped. Names of classes come as strings, and get the clearer refusal.
	hasText bool
}

// Unpickle reads a pickle of protocol 2 to 5 that holds only numbers, lists and tuples.
func Unpickle(file io.Reader) (Value, error) {
	r := bufio.NewReader(file)
	if start, _ := r.Peek(2); len(start) < 2 || start[0] != opProto || start[1] < leastProtocol || start[1] > mostProtocol {
		return Value{}, errors.New("this is not a pickle of protocol 2 to 5")
	}
	var u unpickler
	var buffer [8]byte
	for range maxSteps {
		op, err := r.ReadByte()
		if err != nil {
			return Value{}, errTruncated
		}
		clear(buffer[:])
		if err := fill(r, buffer[:operandSizes[op]]); err != nil {
			return Value{}, err
		}
		switch op {
		case opStop:
			return u.result()
		case opShortBinUnicode, opBinUnicode, opShortBinString, opShortBinBytes:
			u.hasText = true
			u.stack = append(u.stack, Value{})
			_, _ = r.Discard(int(binary.LittleEndian.Uint32(buffer[:]))) // the next read finds a short file
		default:
			if err := u.step(op, buffer); err != nil {
				return Value{}, err
			}
		}
	}
	return Value{}, fmt.Errorf("the pickle has more than the limit of %d instructions: save the arrays as .npz", maxSteps)
}

func (u *unpickler) result() (Value, error) {
	switch {
	case u.hasText:
		return Value{}, errPickleObjects
	case len(u.stack) != 1:
		return Value{}, errDamagedPickle
	}
	return u.stack[0], nil
}

// step carries out one instruction. Its operand is padded with zeros.
func (u *unpickler) step(op byte, operand [8]byte) error {
	whole := int(binary.LittleEndian.Uint32(operand[:]))
	switch op {
	case opProto, opFrame:
	case opMark:
		u.marks = append(u.marks, len(u.stack))
	case opBinFloat:
		u.stack = append(u.stack, Value{number: math.Float64frombits(binary.BigEndian.Uint64(operand[:]))})
	case opBinInt, opBinInt1, opBinInt2:
		u.stack = append(u.stack, Value{number: float64(int32(whole))})
	case opEmptyList, opEmptyTuple:
		u.stack = append(u.stack, listOf(nil))
	case opTuple1, opTuple2, opTuple3:
		return u.makeTuple(len(u.stack) - 1 - int(op-opTuple1))
	case opTuple:
		return u.makeTuple(u.popMark())
	case opAppend:
		return u.extendList(len(u.stack) - 1)
	case opAppends:
		return u.extendList(u.popMark())
	case opMemoize, opBinPut, opLongBinPut:
		// Python numbers the entries as they come.
		if len(u.stack) == 0 || op != opMemoize && whole != len(u.memo) {
			return errDamagedPickle
		}
		u.memo = append(u.memo, u.stack[len(u.stack)-1])
	case opBinGet, opLongBinGet:
		if whole >= len(u.memo) {
			return errDamagedPickle
		}
		u.stack = append(u.stack, u.memo[whole])
	case opGlobal, opStackGlobal, opInst, opExt1, opExt2, opExt4:
		return errPickleCode
	default:
		return errPickleObjects
	}
	return nil
}

// popMark returns the latest mark, or −1 if there is none.
func (u *unpickler) popMark() int {
	if len(u.marks) == 0 {
		return -1
	}
	mark := u.marks[len(u.marks)-1]
	u.marks = u.marks[:len(u.marks)-1]
	return mark
}

// makeTuple replaces the stack from a height on by a tuple of it.
func (u *unpickler) makeTuple(from int) error {
	if from < 0 || from > len(u.stack) {
		return errDamagedPickle
	}
	u.stack = append(u.stack[:from], listOf(u.stack[from:]))
	return nil
}

// extendList moves the stack from a height on into the list below it.
func (u *unpickler) extendList(from int) error {
	if from < 1 || from > len(u.stack) || u.stack[from-1].items == nil {
		return errDamagedPickle
	}
	list := u.stack[from-1].items
	*list = append(*list, u.stack[from:]...)
	u.stack = u.stack[:from]
	return nil
}

// Stack returns the array whose rows are the values. They must have one shape, of at most so many dimensions.
func Stack(rows []Value, dimensions int) (*Array, error) {
	a := &Array{Shape: []int{len(rows)}}
	for first := rows; len(first) > 0 && first[0].items != nil && len(a.Shape) <= dimensions; first = first[0].Items() {
		a.Shape = append(a.Shape, len(first[0].Items()))
	}
	total, err := count(a.Shape, maxSteps)
	if err != nil {
		return nil, err
	}
	a.Numbers = make([]float64, 0, total)
	for i, row := range rows {
		if !a.appendValue(row, a.Shape[1:]) {
			return nil, fmt.Errorf("that of instance %d does not fit the shape %s", i, a.FormatShape())
		}
	}
	return a, nil
}

// appendValue appends the numbers of v, and reports whether it has the shape.
func (a *Array) appendValue(v Value, shape []int) bool {
	if len(shape) == 0 {
		a.Numbers = append(a.Numbers, v.number)
		return v.items == nil
	}
	if len(v.Items()) != shape[0] {
		return false
	}
	for _, item := range v.Items() {
		if !a.appendValue(item, shape[1:]) {
			return false
		}
	}
	return true
}
