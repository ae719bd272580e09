package laz

// A layered chunk, of point formats 6 to 10, is one plain record, the count of
// points, the size of each layer, and the layers, each a stream of its own. A
// terrain needs the first four. A field that never changes has an empty layer.
const (
	layerPlan = iota // with the returns and the scanner channel
	layerHeight
	layerClass
	layerFlags
	usedLayers
)

type layered struct {
	layers   [usedLayers]decoder
	channels [4]*channel
	active   uint32
}

// channel is the state of one scanner channel.
type channel struct {
	widePoint
	timed uint32 // 1 if the last point had a new time

	changes                 [8]*model
	jump, returnJump        *model
	countAfter, returnAfter [16]*model
	classAfter, flagsAfter  [64]*model
	position
}

// widePoint is return r of n. Its flags include the scan direction and the edge.
type widePoint struct {
	Point
	r, n uint32
}

func newChannel(from widePoint) *channel {
	c := &channel{widePoint: from}
	for i := range c.heights {
		c.heights[i] = from.Z
	}
	return c
}

func newLayered(first []byte, layers [usedLayers][]byte) *layered {
	c := &layered{active: uint32(first[15] >> 4 & 3)}
	for i, data := range layers {
		if len(data) > 0 || i == layerPlan {
			c.layers[i] = newDecoder(data)
		}
	}
	p := widePoint{Point: unpackOne(first, true), r: uint32(first[14] & 15), n: uint32(first[14] >> 4)}
	p.Flags = first[15]&15 | first[15]>>6<<4
	c.channels[c.active] = newChannel(p)
	return c
}

func (c *layered) current() Point {
	p := &c.channels[c.active&3].Point
	return Point{X: p.X, Y: p.Y, Z: p.Z, Class: p.Class, Flags: p.Flags & 7}
}

func (c *layered) exhausted() bool {
	for i := range c.layers {
		if d := &c.layers[i]; d.pos != d.end && d.end > 0 {
			return false
		}
	}
	return true
}

func (c *layered) decode(points []Point) bool {
	plan, height, class, flags := &c.layers[layerPlan], &c.layers[layerHeight], &c.layers[layerClass], &c.layers[layerFlags]
	for i := range points {
		ch := c.nextReturn(plan)
		context := ch.nextPlan(plan, &ch.Point, wideKinds[ch.n&15][ch.r&15]<<1|uint8(ch.timed), oneIf(ch.n == 1))
		if height.end > 0 {
			ch.Z = ch.nextHeight(height, context, ch.r, ch.n)
		}
		if class.end > 0 {
			only := oneIf(ch.r == 1) & oneIf(ch.n <= 1)
			ch.Class = uint8(class.symbol(&ch.classAfter[uint32(ch.Class&31)<<1|only], 256))
		}
		if flags.end > 0 {
			ch.Flags = uint8(flags.symbol(&ch.flagsAfter[ch.Flags&63], 64))
		}
		points[i] = c.current()
	}
	return len(points) == 0 || !plan.overrun() && !height.overrun() && !class.overrun() && !flags.overrun()
}

// nextReturn decodes which channel the next point is of, and which return.
func (c *layered) nextReturn(d *decoder) *channel {
	const newChannelBit, newTimeBit, newCountBit, returnBits = 64, 16, 4, 3
	ch := c.channels[c.active&3]
	changes := d.symbol(&ch.changes[(oneIf(ch.r == 1)|oneIf(ch.r >= ch.n)<<1|ch.timed<<2)&7], 128)
	if changes&newChannelBit != 0 {
		c.active = (c.active + d.symbol(&ch.jump, 3) + 1) & 3
		if c.channels[c.active] == nil {
			c.channels[c.active] = newChannel(ch.widePoint)
		}
		ch = c.channels[c.active]
	}
	ch.timed = oneIf(changes&newTimeBit != 0)
	if changes&newCountBit != 0 {
		ch.n = d.symbol(&ch.countAfter[ch.n&15], 16)
	}
	switch way := changes & returnBits; {
	case way < 3: // the same, the next or the one before
		ch.r = (ch.r + way&1 - way>>1) & 15
	case ch.timed != 0:
		ch.r = d.symbol(&ch.returnAfter[ch.r&15], 16)
	default:
		ch.r = (ch.r + d.symbol(&ch.returnJump, 13) + 2) & 15
	}
	return ch
}
