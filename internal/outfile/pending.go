package outfile

import (
	"os"
	"path/filepath"
	"sync"

	"github.com/google/renameio/v2"
)

// A pending file is the temporary file that will replace a target once it is whole.
var (
	pendingMutex sync.Mutex
	pendingNames = map[string]bool{}
)

// open creates the pending file for a target. The caller must discard it.
func open(target string) (*renameio.PendingFile, error) {
	pendingMutex.Lock()
	defer pendingMutex.Unlock()
	pending, err := renameio.NewPendingFile(target, renameio.WithTempDir(filepath.Dir(target)),
		renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if err != nil {
		return nil, err
	}
	pendingNames[pending.Name()] = true
	return pending, nil
}

// discard removes a pending file, unless it has replaced its target.
func discard(pending *renameio.PendingFile) error {
	pendingMutex.Lock()
	defer pendingMutex.Unlock()
	delete(pendingNames, pending.Name())
	return pending.Cleanup()
}

// Abandon removes the temporary files of all writes under way, for a process that is about to end.
// Those writes never return, and no other begins.
func Abandon() {
	pendingMutex.Lock() // for good
	for name := range pendingNames {
		_ = os.Remove(name) // it may just have replaced its target
	}
}
