package geotiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// The values of the tags SampleFormat and Predictor.
const (
	unsigned, signed, floating, untyped = 1, 2, 3, 4

	noPredictor, horizontal, byBytes = 1, 2, 3
)

// format says how a band's samples lie in an unpacked row.
type format struct {
	kind, bits, predictor int
	bigEndian             bool
	// The band's samples are those at index, index+stride and so on.
	stride, index int
	// Some writers round a half float and others cut it short. This is the
	// value for no data as the latter store it, or NaN.
	cutNoData float64
}

func newFormat(d *directory, c compression) (format, error) {
	f := format{
		kind: d.int(tagSampleFormat, unsigned), bits: d.int(tagBitsPerSample, 1),
		cutNoData: math.NaN(), predictor: noPredictor, bigEndian: d.order == binary.ByteOrder(binary.BigEndian),
	}
	if f.kind == untyped {
		f.kind = unsigned
	}
	if c != uncompressed && c != packBits {
		f.predictor = max(d.int(tagPredictor, noPredictor), noPredictor)
	}
	const grey, palette, mask = 1, 3, 4
	photometric := d.int(tagPhotometric, grey)
	whole := f.bits == 8 || f.bits == 16 || f.bits == 32 || f.bits == 64
	switch {
	case photometric > grey && photometric != mask && (f.bits <= 8 || f.bits == 16 && f.kind == unsigned && photometric != palette):
		return f, errors.New("this is a colour picture, not a raster of heights: use the elevation model itself, " +
			"or if one band does hold heights, extract it with `gdal_translate -b 1 -ot Float32 -co PHOTOMETRIC=MINISBLACK in.tif out.tif`")
	case slices.ContainsFunc(d.ints(tagBitsPerSample), func(bits int) bool { return bits != f.bits }):
		return f, errors.New("the bands differ in their bits a sample: export the heights alone")
	case f.kind < unsigned || f.kind > floating:
		return f, errors.New("the samples are not real numbers: convert them with `gdal_translate -ot Float32 in.tif out.tif`")
	case !whole && (f.kind != unsigned || f.bits < 1 || f.bits > 15), f.kind == floating && f.bits == 8:
		return f, fmt.Errorf("samples of type %s are not read: convert them with `gdal_translate -ot Float32 -co NBITS=32 in.tif out.tif`", f.name())
	case f.predictor > byBytes || f.predictor != noPredictor && !whole || f.predictor == byBytes && f.kind != floating:
		return f, fmt.Errorf("predictor %d is not read on samples of type %s: %s", f.predictor, f.name(), convert)
	case d.int(tagFillOrder, 1) == 2:
		return f, errors.New("the bits of each byte are stored in reverse: " + convert)
	}
	return f, nil
}

// name is GDAL's for the type.
func (f format) name() string {
	if f.kind == unsigned && f.bits == 8 {
		return "Byte"
	}
	return fmt.Sprintf("%s%d", [...]string{unsigned: "UInt", signed: "Int", floating: "Float"}[f.kind], f.bits)
}

// setNoData returns the value for no data as a floating-point sample holds it.
// A value that an integer cannot hold equals no sample, and is left as it is.
func (f *format) setNoData(value float64) float64 {
	switch {
	case f.kind != floating || f.bits == 64 || math.IsNaN(value) || math.Abs(value) > math.MaxFloat32:
		return value
	case f.bits == 32:
		return float64(float32(value))
	}
	fraction, exponent := math.Frexp(value)
	f.cutNoData = math.Ldexp(math.Trunc(math.Ldexp(fraction, 11)), exponent-11)
	return math.Ldexp(math.RoundToEven(math.Ldexp(fraction, 11)), exponent-11)
}

func (f format) rowBytes(width int) int { return (width*f.stride*f.bits + 7) / 8 }

// decode fills values from the start of an unpacked row, which it overwrites.
// It needs as many words.
func (f format) decode(values []float64, words []uint64, row []byte) {
	switch {
	case f.kind != signed && f.kind != unsigned && f.bits == 32 && f.stride == 1 && !f.bigEndian && f.predictor != byBytes && f.predictor != horizontal:
		// The usual DEM needs no words in between.
		for i := range values[:len(words)] {
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(row[4*i : 4*i+4])))
		}
		return
	case f.predictor == byBytes:
		f.gatherBytes(words, row)
	case f.bits%8 != 0:
		f.gatherBits(words, row)
	default:
		f.gather(words, row)
	}
	values = values[:len(words)]
	// Sums of differences have carried beyond the sample's bits.
	switch spare := uint(64-f.bits) & 63; {
	case f.kind == signed:
		for i, w := range words {
			values[i] = float64(int64(w<<spare) >> spare)
		}
	case f.kind == unsigned:
		for i, w := range words {
			values[i] = float64(w << spare >> spare)
		}
	case f.bits == 16:
		for i, w := range words {
			if values[i] = half(uint16(w)); values[i] == f.cutNoData {
				values[i] = math.NaN()
			}
		}
	case f.bits == 32:
		for i, w := range words {
			values[i] = float64(math.Float32frombits(uint32(w)))
		}
	default:
		for i, w := range words {
			values[i] = math.Float64frombits(w)
		}
	}
}

// gather reads samples of whole bytes. Under the horizontal predictor each is
// the difference of its bits from those of the last, whatever its type.
func (f format) gather(words []uint64, row []byte) {
	size := f.bits / 8
	at, step := f.index*size, f.stride*size
	// A row has room after it, so a sample of any size is cut from 8 bytes.
	row = row[:len(row)+rowSlack]
	var sum, carry uint64
	if f.predictor == horizontal {
		carry = math.MaxUint64
	}
	if f.bigEndian {
		spare := uint(64-f.bits) & 63
		for i := range words {
			sum = sum&carry + binary.BigEndian.Uint64(row[at:at+8])>>spare
			words[i], at = sum, at+step
		}
		return
	}
	for i := range words {
		sum = sum&carry + binary.LittleEndian.Uint64(row[at:at+8])
		words[i], at = sum, at+step
	}
}

// rowSlack is the capacity that a row needs beyond its length.
const rowSlack = 8

// gatherBytes undoes the floating-point predictor: a row holds the highest byte
// of every sample, then the next, and each as its difference from the last.
func (f format) gatherBytes(words []uint64, row []byte) {
	planeSize := len(row) / (f.bits / 8)
	clear(words)
	var sum byte
	for ; len(row) > 0; row = row[planeSize:] {
		plane, at := row[:planeSize], f.index
		for i := range words {
			sum += plane[at]
			words[i], at = words[i]<<8|uint64(sum), at+f.stride
		}
		for ; at < len(plane); at += f.stride {
			sum += plane[at]
		}
	}
}

// gatherBits reads samples that are packed from the highest bit.
func (f format) gatherBits(words []uint64, row []byte) {
	row = row[:len(row)+rowSlack]
	for i := range words {
		at := (i*f.stride + f.index) * f.bits
		words[i] = binary.BigEndian.Uint64(row[at/8:]) << (at % 8) >> (64 - f.bits)
	}
}

// half returns the value of an IEEE 754 binary16, or NaN for no finite one.
func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	if exponent == 31 {
		return math.NaN()
	}
	if exponent > 0 {
		fraction += 1024
	}
	return math.Copysign(math.Ldexp(fraction, max(exponent, 1)-25), float64(int16(bits)))
}
