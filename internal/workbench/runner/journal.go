package runner

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"deltatank/bench"
)

// syncInterval is the most time between flushes to the disk while rows arrive.
// A killed process loses nothing, since each row goes to the kernel at once.
const syncInterval = time.Second

// firstRelease generated the family x by another scheme.
const firstRelease = "0.1.0"

// flock is the system's. Only tests change it.
var flock = syscall.Flock

// A jobKey identifies a job.
type jobKey struct{ instance, setup string }

// A lastRow is what decides whether a job runs again.
type lastRow struct {
	succeeded, verified bool
	rated               rating
}

// A rating is what stored solutions were, and what they were held against. Rating is quick, so it is done again when either changes.
type rating struct {
	digest    string
	reference float64
}

func ratingOf(instance *bench.Instance, setup *bench.Setup) rating {
	return rating{setup.Digest, max(instance.Optimum, instance.BestKnown) + instance.KnownBound}
}

// A Journal is a results file, locked against other runs and open for appending.
type Journal struct {
	file   *os.File
	size   int64
	synced time.Time
	// flushing waits for the disk, so that the jobs need not.
	flushing errgroup.Group
	// jobs has an entry for each that the file held when it was opened.
	jobs map[jobKey]lastRow
	// earliest has by name the hash of each instance in rows of the first release.
	earliest map[string]string
}

// OpenJournal opens or creates a results file, and drops a torn last line.
// Only the rows of the named experiment count as done.
func OpenJournal(path, experiment string, note func(string)) (*Journal, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file, which results need", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, err
	}
	j := &Journal{file: file, synced: time.Now(), jobs: map[jobKey]lastRow{}, earliest: map[string]string{}}
	j.flushing.SetLimit(1)
	// The lock is on the descriptor that writes: NFS wants it open for writing, and SMB bars every other one.
	switch errLock := flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); {
	case errors.Is(errLock, syscall.EWOULDBLOCK) || errors.Is(errLock, syscall.EACCES):
		err = fmt.Errorf("another run is writing %s: wait for it, or choose another file with -o", path)
	case errLock != nil:
		note(fmt.Sprintf("%s cannot be locked here (%v), so make sure that no other run writes it", path, errLock))
		fallthrough
	default:
		err = j.load(experiment, note)
	}
	if err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

func (j *Journal) load(experiment string, note func(string)) error {
	torn, err := bench.Read(j.file, j.file.Name(), func(row *bench.Row) {
		if row.Experiment == experiment {
			j.jobs[jobKey{row.Instance.Hash, row.Setup.ID}] = lastRow{row.Status == bench.OK, row.Verified, ratingOf(&row.Instance, &row.Setup)}
			if row.Version == firstRelease {
				j.earliest[row.Instance.Name] = row.Instance.Hash
			}
		}
	})
	if err != nil {
		return err
	}
	if j.size, err = j.file.Seek(0, io.SeekEnd); err != nil || j.size == 0 {
		return err
	}
	var first [1]byte
	if _, err := j.file.ReadAt(first[:], 0); err != nil {
		return err
	}
	const gzipOrUTF16 = "\x1f\xfe\xff" // their first bytes
	if bytes.IndexByte([]byte(gzipOrUTF16), first[0]) >= 0 {
		return fmt.Errorf("%s is compressed or in UTF-16, so rows cannot be added to it", j.file.Name())
	}
	whole, err := j.wholeLines()
	switch {
	case err != nil || whole == j.size:
		return err
	case torn == 0:
		return j.write([]byte("\n"))
	}
	note(fmt.Sprintf("%s:%d: dropped a torn last line; its job will run again", j.file.Name(), torn))
	j.size = whole
	return j.file.Truncate(whole)
}

// wholeLines returns the length of the file up to its last line end.
func (j *Journal) wholeLines() (int64, error) {
	const blockSize = 1 << 16
	block := make([]byte, blockSize)
	for end := j.size; end > 0; end -= blockSize {
		start := max(0, end-blockSize)
		if _, err := j.file.ReadAt(block[:end-start], start); err != nil {
			return 0, err
		}
		if at := bytes.LastIndexByte(block[:end-start], '\n'); at >= 0 {
			return start + int64(at) + 1, nil
		}
	}
	return 0, nil
}

func (j *Journal) append(row *bench.Row) error {
	line, err := json.Marshal(row)
	if err != nil {
		return err
	}
	return j.write(append(line, '\n'))
}

// write adds all of data or nothing.
func (j *Journal) write(data []byte) error {
	if _, err := j.file.Write(data); err != nil {
		_ = j.file.Truncate(j.size) // if this fails too, the next run drops the torn line
		return fmt.Errorf("%w; the finished rows are safe, so make room and run again", err)
	}
	j.size += int64(len(data))
	if time.Since(j.synced) >= syncInterval && j.flushing.TryGo(j.file.Sync) {
		j.synced = time.Now()
	}
	return nil
}

// Close flushes the file and releases the lock.
func (j *Journal) Close() error {
	return errors.Join(j.flushing.Wait(), j.file.Sync(), j.file.Close())
}
