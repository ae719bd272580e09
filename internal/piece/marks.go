package piece

const marksPerPage = 256

// marks maps the few ids of a large mesh that a piece uses to small numbers,
// and all others to zero. Near triangles have near ids, so pages are few.
type marks struct {
	// pages holds, for each page of ids, where its values start. The first
	// page of values stays zero, and stands for every page not in use.
	pages  []uint32
	values []int32
	used   []uint32
}

// resize makes room for so many ids, all with the value zero.
func (m *marks) resize(ids int) {
	clear(resize(&m.pages, ids/marksPerPage+1))
	clear(resize(&m.values, marksPerPage))
	m.used = m.used[:0]
}

func (m *marks) get(id uint32) int32 { return m.values[m.pages[id/marksPerPage]+id%marksPerPage] }

func (m *marks) set(id uint32, value int32) {
	page := id / marksPerPage
	if m.pages[page] == 0 {
		m.pages[page], m.used = uint32(len(m.values)), append(m.used, page)
		m.values = append(m.values, make([]int32, marksPerPage)...)
	}
	m.values[m.pages[page]+id%marksPerPage] = value
}

func (m *marks) reset() {
	for _, page := range m.used {
		m.pages[page] = 0
	}
	m.used, m.values = m.used[:0], m.values[:marksPerPage]
}
