package laz

// median5 follows the median of a stream with five sorted values, from which it
// drops the highest or the lowest to make room.
type median5 struct {
	v       [5]int32
	dropLow bool
}

// add has no branch on the data, which no processor could guess.
func (m *median5) add(n int32) {
	a, b, c, d, e := m.v[0], m.v[1], m.v[2], m.v[3], m.v[4]
	above, below := n > c, n < c
	dropLow := !below
	if m.dropLow {
		a, b, c, d, dropLow = b, c, d, e, above
	}
	m.v[0], m.v[1], m.v[2] = min(a, n), max(a, min(b, n)), max(b, min(c, n))
	m.v[3], m.v[4] = max(c, min(d, n)), max(d, n)
	m.dropLow = dropLow
}

// position predicts x, y and z, in the same way for narrow points of version 2
// and for wide ones. A step in plan is expected to be the median of those of
// like returns, and a height that of the last return of the same level.
type position struct {
	x, y, z corrector
	xSize   [2]*model
	ySize   [22]*model
	zSize   [20]*model
	steps   [16][2]median5
	heights [8]int32
}

// nextPlan moves p in plan, and returns the context for its height. Single is 1
// for the only return of a pulse, and otherwise 0.
func (m *position) nextPlan(d *decoder, p *Point, kind uint8, single uint32) uint32 {
	steps := &m.steps[kind&15]
	dx, xSize := d.difference(&m.x, &m.xSize[single], 32)
	dy, ySize := d.difference(&m.y, &m.ySize[single+min(xSize&^1, 20)], 32)
	dx, dy = dx+steps[0].v[2], dy+steps[1].v[2]
	steps[0].add(dx)
	steps[1].add(dy)
	p.X, p.Y = p.X+dx, p.Y+dy
	return single + min((xSize+ySize)/2&^1, 18)
}

// nextHeight is for return r of n.
func (m *position) nextHeight(d *decoder, context, r, n uint32) int32 {
	dz, _ := d.difference(&m.z, &m.zSize[context], 32)
	height := &m.heights[min(max(r, n)-min(r, n), 7)]
	*height += dz
	return *height
}

func oneIf(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// The format sorts return r of n into kinds, at [n][r].
var (
	narrowKinds = [8][8]uint8{
		{15, 14, 13, 12, 11, 10, 9, 8},
		{14, 0, 1, 3, 6, 10, 10, 9},
		{13, 1, 2, 4, 7, 11, 11, 10},
		{12, 3, 4, 5, 8, 12, 12, 11},
		{11, 6, 7, 8, 9, 13, 13, 12},
		{10, 10, 11, 12, 13, 14, 14, 13},
		{9, 10, 11, 12, 13, 14, 15, 14},
		{8, 9, 10, 11, 12, 13, 14, 15},
	}
	wideKinds = [16][16]uint8{
		{0, 1, 2, 3, 4, 5, 3, 4, 4, 5, 5, 5, 5, 5, 5, 5},
		{1, 0, 1, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3},
		{2, 1, 2, 4, 4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3},
		{3, 3, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
		{4, 3, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
		{5, 3, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4},
		{3, 3, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4, 4},
		{4, 3, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4},
		{4, 3, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4},
		{5, 3, 4, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4, 4},
		{5, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 4, 4, 4, 4, 4},
		{5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 4, 4, 4},
		{5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 4, 4},
		{5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5, 4},
		{5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5, 5},
		{5, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 5},
	}
)
