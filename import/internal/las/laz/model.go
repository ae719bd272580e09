package laz

const (
	// The interval of a symbol is in units of 2^-15, and that of a bit in 2^-13.
	symbolBits = 15
	symbolOne  = 1 << symbolBits
	bitBits    = 13

	indexBits  = 8
	indexShift = symbolBits - indexBits
)

// model holds the odds of each symbol of an alphabet. It counts all the time,
// and takes its odds from the counts at ever longer periods.
type model struct {
	// The favourite is a symbol so likely that it is worth trying first, since
	// that needs no division. Its width is zero if there is none.
	favourite, favouriteStart, favouriteWidth uint32

	left, period, total uint32
	// slots ends with one that starts at symbolOne.
	slots []slot
	// index leads from the top bits of a place to the first symbol it can be in.
	index [1 << indexBits]uint16
}

type slot struct{ start, count uint16 }

func newModel(symbols uint32) *model {
	m := &model{slots: make([]slot, symbols+1), period: symbols}
	for i := range symbols {
		m.slots[i].count = 1
	}
	m.slots[symbols].start = symbolOne
	m.update()
	m.period = (symbols + 6) / 2
	m.left = m.period
	return m
}

func (m *model) update() {
	slots := m.slots[:len(m.slots)-1]
	if m.total += m.period; m.total > symbolOne {
		m.total = 0
		for i := range slots {
			slots[i].count = (slots[i].count + 1) / 2
			m.total += uint32(slots[i].count)
		}
	}
	// Each symbol marks the first entry at or after its start, and a running
	// maximum fills the rest, so that neither loop has a branch to guess.
	var marks [len(m.index) + 1]uint16
	scale, sum, likely, favourite := 1<<31/m.total, uint32(0), m.total-m.total/4, len(slots)
	for i := range slots {
		start, count := scale*sum>>(31-symbolBits), uint32(slots[i].count)
		slots[i].start = uint16(start)
		marks[(start+1<<indexShift-1)>>indexShift] = uint16(i)
		if sum += count; count > likely {
			favourite = i
		}
	}
	first := uint16(0)
	for i := range m.index {
		first = max(first, marks[i])
		m.index[i] = first
	}
	m.favouriteWidth = 0
	if favourite < len(slots)-1 { // the last symbol also owns what rounding leaves
		m.favourite, m.favouriteStart = uint32(favourite), uint32(slots[favourite].start)
		m.favouriteWidth = uint32(slots[favourite+1].start) - m.favouriteStart
	}
	m.period = min(m.period*5/4, uint32(len(slots)+6)*8)
	m.left = m.period
}

// bitModel is a model of two symbols, with rules of its own.
type bitModel struct{ zeroWidth, zeros, total, left, period uint32 }

func newBitModel() bitModel {
	return bitModel{zeroWidth: 1 << (bitBits - 1), zeros: 1, total: 2, left: 4, period: 4}
}

func (m *bitModel) update() {
	if m.total += m.period; m.total > 1<<bitBits {
		m.total, m.zeros = (m.total+1)/2, (m.zeros+1)/2
		if m.zeros == m.total {
			m.total++
		}
	}
	m.zeroWidth = 1 << 31 / m.total * m.zeros >> (31 - bitBits)
	m.period = min(m.period*5/4, 64)
	m.left = m.period
}
