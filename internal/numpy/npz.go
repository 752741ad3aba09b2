package numpy

// A .npz file is a zip archive with a .npy file for each array.

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

const memberSuffix = ".npy"

// An Archive has arrays by their keys.
type Archive map[string]*Array

// Keys returns them in order.
func (a Archive) Keys() []string { return slices.Sorted(maps.Keys(a)) }

// ReadArchive reads the wanted arrays of a .npz file, and returns the keys of the others.
func ReadArchive(r io.ReaderAt, size int64, wanted func(key string) bool) (arrays Archive, others []string, err error) {
	zipped, err := zip.NewReader(r, size)
	if err != nil {
		return nil, nil, errors.New("this is not a whole .npz archive: it is truncated, damaged, or of another format")
	}
	arrays = Archive{}
	left := MaxNumbers
	for _, member := range zipped.File {
		key := strings.TrimSuffix(member.Name, memberSuffix)
		if !wanted(key) {
			others = append(others, key)
			continue
		}
		if arrays[key] != nil {
			return nil, nil, fmt.Errorf("there are two arrays %q", key)
		}
		if arrays[key], err = readMember(member, left); err != nil {
			return nil, nil, fmt.Errorf("the array %q cannot be read: %w", key, err)
		}
		left -= len(arrays[key].Numbers)
	}
	return arrays, others, nil
}

func readMember(member *zip.File, most int) (*Array, error) {
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	a, err := read(r, most)
	if err != nil {
		return nil, err
	}
	// The checksum is tested at the end of the member.
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return nil, errors.New("it has more numbers than its header says")
	case !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return a, nil
}

// WriteArchive writes a .npz file without compression, as numpy.savez does.
func WriteArchive(w io.Writer, arrays Archive) error {
	zipped := zip.NewWriter(w)
	for _, key := range arrays.Keys() {
		member, err := zipped.CreateHeader(&zip.FileHeader{Name: key + memberSuffix, Method: zip.Store})
		if err != nil {
			return err
		}
		if err := Write(member, arrays[key]); err != nil {
			return err
		}
	}
	return zipped.Close()
}
