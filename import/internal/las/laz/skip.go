package laz

// skipper passes over an item of a pointwise record. It keeps its models in
// step with the encoder's, and of the values only what picks a model.
type skipper interface{ skip(d *decoder) }

func newSkipper(it item) skipper {
	old := it.version == 1
	switch {
	case it.kind == itemTime && old:
		return &timeV1{}
	case it.kind == itemTime:
		return &timeV2{}
	case it.kind == itemColour && old:
		return &colourV1{}
	case it.kind == itemColour:
		return &colourV2{}
	case it.kind == itemWave:
		return &wave{}
	case old:
		return &bytesV1{sizes: make([]*model, it.size)}
	}
	return make(bytesV2, it.size)
}

// pace is the usual step between GPS times. A step is coded as a multiple of it
// and a difference, or in another way while it is zero.
type pace struct {
	step     int32
	outliers int
}

// outlier makes a step the usual one if it is the fourth far from that.
func (p *pace) outlier(step int32) {
	if p.outliers++; p.outliers > 3 {
		*p = pace{step: step}
	}
}

type timeModels struct {
	still, moving *model
	corrector
	sizes [9]*model
}

func (t *timeModels) next(d *decoder, context int) int32 {
	diff, _ := d.difference(&t.corrector, &t.sizes[context], 32)
	return diff
}

type timeV1 struct {
	timeModels
	pace
}

func (t *timeV1) skip(d *decoder) {
	if t.step == 0 {
		switch d.symbol(&t.still, 3) {
		case 1:
			t.step = t.next(d, 0)
		case 2:
			d.raw(32)
			d.raw(32)
		}
		return
	}
	const most = 509
	switch multiple := d.symbol(&t.moving, 512); {
	case multiple == 0:
		t.outlier(t.step/4 + t.next(d, 2))
	case multiple == 1:
		t.pace = pace{step: t.step + t.next(d, 1)}
	case multiple < 10:
		t.next(d, 3)
	case multiple < 50:
		t.next(d, 4)
	case multiple < most:
		t.next(d, 5)
	case multiple == most:
		t.outlier(most*t.step + t.next(d, 5))
	case multiple == most+1:
		d.raw(32)
		d.raw(32)
	}
}

// timeV2 follows four sequences of times, as where flight lines are merged.
type timeV2 struct {
	timeModels
	paces           [4]pace
	current, newest uint32
}

func (t *timeV2) skip(d *decoder) {
	// An encoder changes sequence once for a point. Damaged data could for ever.
	for range len(t.paces) {
		jump, timed := t.step(d, &t.paces[t.current&3])
		if timed {
			return
		}
		if t.current += jump; jump == 0 { // a new sequence, with its time in full
			t.next(d, 8)
			d.raw(32)
			t.newest++
			t.current, t.paces[t.newest&3] = t.newest, pace{}
			return
		}
	}
}

// step decodes a time within a sequence, or else how far on its sequence is.
func (t *timeV2) step(d *decoder, p *pace) (jump uint32, timed bool) {
	if p.step == 0 {
		code := d.symbol(&t.still, 6)
		if code == 1 {
			*p = pace{step: t.next(d, 0)}
		}
		return code - 2, code < 2
	}
	// The codes above most stand for the multiples -1 to -10.
	const most, least, unchanged = 500, 510, 511
	switch code := d.symbol(&t.moving, 516); {
	case code == 1:
		t.next(d, 1)
		p.outliers = 0
	case code >= unchanged:
		return code - unchanged - 1, code == unchanged
	case code == 0:
		p.outlier(t.next(d, 7))
	case code < 10:
		t.next(d, 2)
	case code < most:
		t.next(d, 3)
	case code == most:
		p.outlier(most*p.step + t.next(d, 4))
	case code < least:
		t.next(d, 5)
	default:
		p.outlier((most-least)*p.step + t.next(d, 6))
	}
	return 0, true
}

type colourV1 struct {
	changes *model
	corrector
	sizes [6]*model
}

func (c *colourV1) skip(d *decoder) {
	changes := d.symbol(&c.changes, 64)
	for i := range c.sizes {
		if changes>>i&1 != 0 {
			d.difference(&c.corrector, &c.sizes[i], 8)
		}
	}
}

type colourV2 struct {
	changes *model
	bytes   [6]*model
}

func (c *colourV2) skip(d *decoder) {
	const coloured = 64 // or else green and blue equal red
	changes := d.symbol(&c.changes, 128)
	if changes&coloured == 0 {
		changes &= 3
	}
	for _, i := range [...]uint8{0, 1, 2, 4, 3, 5} {
		if changes>>i&1 != 0 {
			d.symbol(&c.bytes[i], 256)
		}
	}
}

type wave struct {
	index               *model
	way                 uint32 // in which the last offset was coded
	wayAfter            [4]*model
	offset, size, place field
	direction           corrector
	directionSizes      [3]*model
}

func (w *wave) skip(d *decoder) {
	d.symbol(&w.index, 256)
	switch w.way = d.symbol(&w.wayAfter[w.way], 4); w.way {
	case 2:
		w.offset.next(d, 32)
	case 3:
		d.raw(32)
		d.raw(32)
	}
	w.size.next(d, 32)
	w.place.next(d, 32)
	for i := range w.directionSizes {
		d.difference(&w.direction, &w.directionSizes[i], 32)
	}
}

type bytesV1 struct {
	corrector
	sizes []*model
}

func (b *bytesV1) skip(d *decoder) {
	for i := range b.sizes {
		d.difference(&b.corrector, &b.sizes[i], 8)
	}
}

type bytesV2 []*model

func (b bytesV2) skip(d *decoder) {
	for i := range b {
		d.symbol(&b[i], 256)
	}
}
