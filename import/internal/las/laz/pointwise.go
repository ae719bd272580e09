package laz

// pointwise decodes a chunk of point formats 0 to 5: one plain record, then one
// stream with every field of each point in turn. No field can be skipped, but
// the values of most are never needed, and are not worked out.
type pointwise struct {
	d       *decoder
	version uint16
	others  []skipper

	last                     Point
	returns, class, userData uint8 // whole bytes of the record

	changes                             *model
	returnsAfter, classAfter, dataAfter [256]*model
	intensity                           corrector
	intensitySize                       [4]*model
	angle                               [2]*model
	source                              field
	position

	// Version 1 codes angles as integers, and predicts from three steps.
	angleDiff corrector
	recent    [3][2]int32
}

// newPointwise starts after the plain record, which d has passed.
func newPointwise(d *decoder, items []item, first []byte) *pointwise {
	c := &pointwise{d: d, version: items[0].version, last: unpackOne(first, false), returns: first[14], class: first[15], userData: first[17]}
	for _, it := range items[1:] {
		c.others = append(c.others, newSkipper(it))
	}
	return c
}

func (c *pointwise) current() Point { return c.last }

func (c *pointwise) exhausted() bool { return c.d.pos == c.d.end }

func (c *pointwise) decode(points []Point) bool {
	for i := range points {
		if c.version == 1 {
			c.nextV1()
		} else {
			c.nextV2()
		}
		for _, other := range c.others {
			other.skip(c.d)
		}
		if c.d.overrun() {
			return false
		}
		points[i] = Point{X: c.last.X, Y: c.last.Y, Z: c.last.Z, Class: c.class & 31, Flags: c.class >> 5}
	}
	return true
}

// The bits of the symbol that says which fields change. Version 1 swaps the
// first two.
const (
	newReturns = 32 >> iota
	newIntensity
	newClass
	newAngle
	newUserData
	newSource
)

func (c *pointwise) nextV2() {
	d := c.d
	changes := d.symbol(&c.changes, 64)
	if changes&newReturns != 0 {
		c.returns = uint8(d.symbol(&c.returnsAfter[c.returns], 256))
	}
	r, n := uint32(c.returns&7), uint32(c.returns>>3&7)
	kind := narrowKinds[n][r]
	if changes&newIntensity != 0 {
		d.difference(&c.intensity, &c.intensitySize[min(kind, 3)], 16)
	}
	if changes&newClass != 0 {
		c.class = uint8(d.symbol(&c.classAfter[c.class], 256))
	}
	if changes&newAngle != 0 {
		d.symbol(&c.angle[c.returns>>6&1], 256)
	}
	if changes&newUserData != 0 {
		c.userData = uint8(d.symbol(&c.dataAfter[c.userData], 256))
	}
	if changes&newSource != 0 {
		c.source.next(d, 16)
	}
	c.last.Z = c.nextHeight(d, c.nextPlan(d, &c.last, kind, oneIf(n == 1)), r, n)
}

func (c *pointwise) nextV1() {
	d, recent := c.d, &c.recent
	dx, xSize := d.difference(&c.x, &c.xSize[0], 32)
	dy, ySize := d.difference(&c.y, &c.ySize[min(xSize, 19)], 32)
	size := (xSize + ySize) / 2
	dz, _ := d.difference(&c.z, &c.zSize[min(size, 19)], 32)
	dx += median3(recent[0][0], recent[1][0], recent[2][0])
	dy += median3(recent[0][1], recent[1][1], recent[2][1])
	*recent = [3][2]int32{recent[1], recent[2], {dx, dy}}
	c.last.X, c.last.Y, c.last.Z = c.last.X+dx, c.last.Y+dy, c.last.Z+dz

	const newIntensity, newReturns = newReturns, newIntensity
	changes := d.symbol(&c.changes, 64)
	if changes&newIntensity != 0 {
		d.difference(&c.intensity, &c.intensitySize[0], 16)
	}
	if changes&newReturns != 0 {
		c.returns = uint8(d.symbol(&c.returnsAfter[c.returns], 256))
	}
	if changes&newClass != 0 {
		c.class = uint8(d.symbol(&c.classAfter[c.class], 256))
	}
	if changes&newAngle != 0 {
		d.difference(&c.angleDiff, &c.angle[oneIf(size < 3)], 8)
	}
	if changes&newUserData != 0 {
		c.userData = uint8(d.symbol(&c.dataAfter[c.userData], 256))
	}
	if changes&newSource != 0 {
		c.source.next(d, 16)
	}
}

func median3(a, b, c int32) int32 { return max(min(a, b), min(max(a, b), c)) }
