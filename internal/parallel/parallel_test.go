package parallel

import (
	"errors"
	"strings"
	"testing"
)

func explode() { panic("boom") }

func TestAPanicReachesTheCallerWithItsStack(t *testing.T) {
	started := make(chan struct{})
	err := Catch(func() error {
		For(2, 2, func(worker, _ int) {
			if worker == 0 {
				<-started // so that the other task is the other goroutine's
				return
			}
			close(started)
			explode()
		})
		return nil
	})
	if caught, ok := errors.AsType[*PanicError](err); !ok || caught.Cause != "boom" || !strings.Contains(string(caught.Stack), "explode") {
		t.Errorf("got %v", err)
	}
}
