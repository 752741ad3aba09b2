package runner

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"sync"
)

// scratchName returns a new name for the temporary folder of a worker's outside solver. The runner
// chooses it, so that either of the two can remove the folder when the other is killed.
func scratchName() string { return filepath.Join(os.TempDir(), "deltatank-"+rand.Text()) }

// removeScratch removes the folder, if it exists.
func removeScratch(dir string) {
	const tries = 10 // a solver that is still running may add a file meanwhile
	for range tries {
		if os.RemoveAll(dir) == nil {
			return
		}
	}
}

// A scratchFolder is the temporary folder as the worker sees it.
type scratchFolder struct {
	mutex sync.Mutex
	dir   string
}

func (s *scratchFolder) create(dir string) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.dir = dir
	return os.Mkdir(dir, 0o700)
}

// abandon removes the folder, for a worker that is about to end. No other is created afterwards.
func (s *scratchFolder) abandon() {
	s.mutex.Lock() // for good
	removeScratch(s.dir)
}
