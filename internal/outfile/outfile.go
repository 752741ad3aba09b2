// Package outfile writes files so that a failure leaves the old content whole.
package outfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"

	"github.com/google/renameio/v2"
)

// Check reports, before long work starts, whether Write could create the file.
func Check(path string) error {
	target, device, err := resolve(path)
	if err == nil && !device {
		var pending *renameio.PendingFile
		if pending, err = open(target); err == nil {
			err = discard(pending)
		}
	}
	return explain(path, err)
}

// Write replaces the file at path, atomically, by what write produces. A
// device, a pipe or a descriptor such as /dev/stdout is written directly.
func Write(path string, write func(io.Writer) error) error {
	return explain(path, replace(path, write))
}

func replace(path string, write func(io.Writer) error) error {
	target, device, err := resolve(path)
	if err != nil {
		return err
	}
	if device {
		file, err := openDirect(target)
		if err != nil {
			return err
		}
		return errors.Join(buffered(file, write), file.Close())
	}
	pending, err := open(target)
	if err != nil {
		return err
	}
	defer func() { _ = discard(pending) }()
	if err := buffered(pending, write); err != nil {
		return err
	}
	return pending.CloseAtomicallyReplace()
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 1<<16)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// resolve follows links, also to a file that does not exist yet, so that the file is replaced and the link stays.
// A path to one of the process's own descriptors is direct like a device, whatever file lies behind it.
func resolve(path string) (target string, direct bool, err error) {
	const mostLinks = 40
	for range mostLinks {
		if _, own := descriptor(path); own {
			return path, true, nil
		}
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return path, false, nil
		case err != nil:
			return "", false, err
		case info.IsDir():
			return "", false, errors.New("it is a folder")
		case info.Mode()&fs.ModeSymlink == 0:
			return path, !info.Mode().IsRegular(), nil
		}
		link, errLink := os.Readlink(path)
		dir, _ := filepath.Split(path)
		dir, errDir := filepath.EvalSymlinks(dir + ".")
		if err := cmp.Or(errLink, errDir); err != nil {
			return "", false, err
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", false, syscall.ELOOP
}

// descriptor returns the number of the descriptor that a path such as /dev/stdout names.
func descriptor(path string) (fd int, own bool) {
	path = filepath.Clean(path)
	if fd := slices.Index([]string{"/dev/stdin", "/dev/stdout", "/dev/stderr"}, path); fd >= 0 {
		return fd, true
	}
	dir, name := filepath.Split(path)
	fd, err := strconv.Atoi(name)
	return fd, err == nil && slices.Contains([]string{"/dev/fd/", "/proc/self/fd/", fmt.Sprintf("/proc/%d/fd/", os.Getpid())}, dir)
}

// openDirect opens a device, or copies a descriptor so as to write where that stands.
func openDirect(path string) (*os.File, error) {
	fd, own := descriptor(path)
	if !own {
		return os.OpenFile(path, os.O_WRONLY, 0)
	}
	fd, err := syscall.Dup(fd)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), path), nil
}

// Direct reports whether Write adds to a device, a pipe or a descriptor, and so replaces nothing.
func Direct(path string) bool {
	_, direct, _ := resolve(path) // Write reports the error
	return direct
}

// Same reports whether two paths name one regular file, whether or not it exists yet.
func Same(a, b string) bool {
	a, directA, errA := resolve(a)
	b, directB, errB := resolve(b)
	if directA && directB || errA != nil || errB != nil {
		return false
	}
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	a, _ = filepath.Abs(a)
	b, _ = filepath.Abs(b)
	return a == b
}

// explain names the user's path rather than the temporary one.
func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
