package numpy

// python/tests holds this package against the files that NumPy and pickle write.

import (
	"bytes"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func sample() Archive {
	return Archive{
		"locs":   {Shape: []int{2, 1, 2}, Numbers: []float64{0.1, -2, 3e9, 0}},
		"demand": {Shape: []int{3}, Type: Whole, Numbers: []float64{1, -7, 1 << 40}},
	}
}

func written(t testing.TB) []byte {
	var file bytes.Buffer
	if err := WriteArchive(&file, sample()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func all(string) bool { return true }

func TestAnArchiveReadsBack(t *testing.T) {
	file := written(t)
	got, _, err := ReadArchive(bytes.NewReader(file), int64(len(file)), all)
	if diff := cmp.Diff(sample(), got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestNoDamageGoesUnnoticed(t *testing.T) {
	file := written(t)
	for k := range file {
		if _, _, err := ReadArchive(bytes.NewReader(file[:k]), int64(k), all); err == nil {
			t.Errorf("the first %d bytes were taken for the archive", k)
		}
		damaged := bytes.Clone(file)
		damaged[k] ^= 0x10
		got, _, _ := ReadArchive(bytes.NewReader(damaged), int64(len(damaged)), all)
		for key, want := range sample() {
			if got[key] != nil && !cmp.Equal(want, got[key]) {
				t.Errorf("a change of byte %d gave %s as %+v", k, key, got[key])
			}
		}
	}
}

func FuzzArraysFitTheirShapes(f *testing.F) {
	var array bytes.Buffer
	if err := Write(&array, sample()["locs"]); err != nil {
		f.Fatal(err)
	}
	f.Add(array.Bytes())
	f.Add([]byte("\x80\x02]q\x00(]q\x01(K\x01K\x02eh\x01e.")) // [[1, 2], [1, 2]]
	f.Add([]byte("\x80\x02]q\x00h\x00a."))                    // a list that holds itself
	f.Fuzz(func(t *testing.T, data []byte) {
		a, err := Read(bytes.NewReader(data))
		if whole, errPickle := Unpickle(bytes.NewReader(data)); errPickle == nil {
			a, err = Stack(whole.Items(), 2)
		}
		if err != nil {
			return
		}
		if want, _ := count(a.Shape, MaxNumbers); len(a.Numbers) != want {
			t.Errorf("%d numbers in the shape %v", len(a.Numbers), a.Shape)
		}
	})
}
