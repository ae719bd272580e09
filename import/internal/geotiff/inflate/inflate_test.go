package inflate

import (
	"bytes"
	"compress/zlib"
	"hash/adler32"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"
)

// sample mixes noise, skewed bytes that get long codewords, and repeats at
// every short distance and at long ones.
func sample(random *rand.Rand, size int) []byte {
	var data []byte
	for len(data) < size {
		kind, distance := random.IntN(4), 1+random.IntN(1<<random.IntN(16))
		for range random.IntN(1 << random.IntN(13)) {
			switch {
			case kind == 0:
				data = append(data, byte(random.Uint32()))
			case kind == 1 || distance > len(data):
				data = append(data, byte(random.ExpFloat64()*3))
			default:
				data = append(data, data[len(data)-distance])
			}
		}
	}
	return data[:size]
}

func pack(data []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&packed, level)
	_, _ = w.Write(data[:len(data)/3])
	_ = w.Flush()
	_, _ = w.Write(data[len(data)/3:])
	_ = w.Close()
	return packed.Bytes()
}

func TestUnpacksWhatZlibPacks(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 2)), &Reader{}
	for _, size := range []int{0, 1, 30, 5000, outSize, 1200000} {
		for _, level := range []int{zlib.HuffmanOnly, zlib.NoCompression, 1, 6} {
			want := sample(random, size)
			r.Reset(iotest.HalfReader(bytes.NewReader(pack(want, level))))
			if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%d bytes at level %d: got %d, %v", size, level, len(got), err)
			}
		}
	}
}

// agree compares the reader with the standard library's on any input.
func agree(t *testing.T, r *Reader, packed []byte) {
	var want []byte
	plain, wantErr := zlib.NewReader(bytes.NewReader(packed))
	if wantErr == nil {
		want, wantErr = io.ReadAll(plain)
	}
	r.Reset(bytes.NewReader(packed))
	got, err := io.ReadAll(r)
	if len(packed) > 1 && packed[1]&32 != 0 && err != nil { // an empty dictionary
		return
	}
	if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
		t.Fatalf("got %d bytes and %v, want %d and %v", len(got), err, len(want), wantErr)
	}
}

func TestRefusesWhatZlibRefuses(t *testing.T) {
	random, r := rand.New(rand.NewPCG(3, 4)), &Reader{}
	for _, level := range []int{0, 6} {
		packed := pack(sample(random, 1500), level)
		for i := range packed {
			agree(t, r, packed[:i])
			flipped := bytes.Clone(packed)
			flipped[i] ^= 1 << random.IntN(8)
			agree(t, r, flipped)
		}
	}
}

func TestAdlerIsTheStandardOne(t *testing.T) {
	for _, data := range [][]byte{bytes.Repeat([]byte{255}, outSize+outSlack), sample(rand.New(rand.NewPCG(5, 6)), 9999)} {
		if got, want := adler(adler(1, data[:777]), data[777:]), adler32.Checksum(data); got != want {
			t.Errorf("got %x, want %x", got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	random, r := rand.New(rand.NewPCG(7, 8)), &Reader{}
	for _, level := range []int{0, 1, 6} {
		f.Add(pack(sample(random, 20), level))
		f.Add(pack(sample(random, 600), level))
	}
	f.Fuzz(func(t *testing.T, packed []byte) { agree(t, r, packed) })
}
