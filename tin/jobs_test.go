package tin

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"reflect"
	"testing"

	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/internal/testpoints"
	"github.com/tinquery/tinquery/internal/tiling"
)

// eachTile passes on the tiles of some points, one at a time, with a header that
// claims so many.
func eachTile(t *testing.T, kind string, claimed int64, visit func(*header, *tiling.Tile) error) {
	t.Helper()
	var records []tiling.Record
	for _, p := range testpoints.ForTiles(kind, 3000, 1) {
		records = append(records, tiling.NewRecord(Vertex{Point: p, Z: (p.X*7 + p.Y*13) % 1001}, 0))
	}
	h := &header{Points: claimed, BlockSize: MinBlockSize, Collar: 1, Stretch: [2]int64{1, 1}}
	space := tiling.NewSpace(t.Context(), 1<<30, t.TempDir())
	defer space.Close()
	cloud, err := tiling.Deal(t.Context(), space,
		tiling.Source{Batches: 1, Count: int64(len(records)), Read: func(_ int, _ bool, take func([]tiling.Record)) { take(records) }},
		tiling.Options{Stretch: h.Stretch, TileSize: 400, Progress: func(string, int64, int64) {}})
	if err == nil {
		cloud.Reduce(0, 0)
		_, err = cloud.Triangulate(t.Context(), "", h.Collar+1, func(_ int, tile *tiling.Tile) error { return visit(h, tile) })
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestAJobThatIsSentAwayGivesTheSameDrafts(t *testing.T) {
	for _, kind := range []string{"lakes", "fan"} {
		var here cutter
		eachTile(t, kind, 3000, func(h *header, tile *tiling.Tile) error {
			var sent bytes.Buffer
			var job tiling.Job
			if err := gob.NewEncoder(&sent).Encode(tile.Job); err != nil {
				return err
			}
			if err := gob.NewDecoder(&sent).Decode(&job); err != nil {
				return err
			}
			far, err := new(tiling.Mesher).Mesh(t.Context(), &job)
			if err != nil {
				return err
			}
			got, err := (&cutter{header: h}).run(t.Context(), far, nil)
			if err != nil {
				return err
			}
			here.header = h
			want, err := here.run(t.Context(), tile, nil)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s: the drafts of job %d depend on where it runs", kind, job.Index)
			}
			return err
		})
	}
}

func TestLinksHoldBlockIDsBeyond32Bits(t *testing.T) {
	const first, others = 5 << 32, 7 << 32
	var near, far int
	eachTile(t, "uniform", 1<<33, func(h *header, tile *tiling.Tile) error {
		d, err := (&cutter{header: h}).run(t.Context(), tile, nil)
		if err != nil {
			return err
		}
		// All other jobs are one block.
		return finishBlocks(d.Data, locator.Plan{{Value: others}}, first, func(block []byte) error {
			if len(block)+checksumSize > h.BlockSize {
				t.Errorf("a block has %d bytes", len(block))
			}
			p, err := piece.Decode(block, piece.Frame{Plan: 1, Height: 1})
			for _, face := range p.Faces {
				for _, neighbour := range face.Neighbours {
					if int(neighbour) < len(p.Faces) {
						continue
					}
					switch link := p.Beyond(neighbour); {
					case link == others+1:
						far++
					case link > first && link <= first+piece.Link(len(d.Plan)):
						near++
					case link != piece.Hull:
						t.Errorf("a link leads to %d", link)
					}
				}
			}
			return err
		})
	})
	if near == 0 || far == 0 {
		t.Errorf("%d links within jobs, and %d between them", near, far)
	}
}

func TestCountsHoldBeyond32Bits(t *testing.T) {
	const jobs, each = 1 << 16, 1 << 18
	space := tiling.NewSpace(t.Context(), 1<<30, t.TempDir())
	defer space.Close()
	s := newShelf(space.Space)
	for job := range jobs {
		s.put(job, new(drafts), tally{Triangles: each, Voids: each / 4})
	}
	all, unit := s.total(), axis{Step: 1}
	text, err := json.Marshal(header{
		Points: all.Triangles / 2, Triangles: all.Triangles, Voids: all.Voids,
		BlockSize: DefaultBlockSize, Plan: unit, Height: unit, Stretch: [2]int64{1, 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	var h header
	if err := json.Unmarshal(text, &h); err != nil || !h.valid() {
		t.Fatalf("the header %s is refused: %v", text, err)
	}
	if info := h.info(1); info.Points != 1<<33 || info.Triangles != 3<<32 {
		t.Errorf("%d points and %d triangles of ground", info.Points, info.Triangles)
	}
}
