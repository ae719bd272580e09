package minplus

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsAgreeWithTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	costs := func(n int) []uint32 {
		values := make([]uint32, n)
		for i := range values {
			values[i] = random.Uint32() >> random.IntN(3)
		}
		return values
	}
	for n := range 100 {
		for offset := range 9 {
			// The costs on both sides must stay as they are.
			got, label, base := costs(n+2*offset), make([]byte, 4*n+offset), random.Uint32()>>1
			for i := range label {
				label[i] = byte(random.Uint32())
			}
			want := slices.Clone(got)
			Lower(got[offset:][:n], label[offset:], base)
			lowerGo(want[offset:][:n], label[offset:], base)
			if !slices.Equal(got, want) {
				t.Fatalf("Lower of %d costs at offset %d: got %v, want %v", n, offset, got, want)
			}
			a, b := got[offset:][:n], costs(n+offset)
			if got, want := Least(a, b), leastGo(a, b); got != want {
				t.Fatalf("Least of %d costs: got %d, want %d", n, got, want)
			}
			storedA, _ := binary.Append(make([]byte, offset), binary.LittleEndian, a)
			storedB, _ := binary.Append(nil, binary.LittleEndian, b)
			if got, want := LeastStored(storedA[offset:], storedB), leastGo(a, b); got != want {
				t.Fatalf("LeastStored of %d costs: got %d, want %d", n, got, want)
			}
			marks := costs(len(got))
			wantMarks := slices.Clone(marks)
			if n > 0 {
				// A tie keeps its mark.
				b[n/2] = a[n/2] - base
			}
			Relax(got[offset:], marks[offset:], b[:n], base, 7)
			relaxGo(want[offset:], wantMarks[offset:], b[:n], base, 7)
			if !slices.Equal(got, want) || !slices.Equal(marks, wantMarks) {
				t.Fatalf("Relax of %d costs at offset %d: got %v and %v, want %v and %v", n, offset, got, marks, want, wantMarks)
			}
		}
	}
}

func TestAShortLabelNeverReachesTheAssembly(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("Lower read past the end of its label")
		}
	}()
	Lower(make([]uint32, 16), make([]byte, 63, 128), 0)
}
