package tin_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/tin"
)

func TestHolesAndDuplicatesDoNotDependOnTheTiles(t *testing.T) {
	var dry, repeated []source.Point
	var wet []orb.Point
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 60 * 60 {
		x, y := float64(i%60), float64(i/60)
		if math.Hypot(x-25, y-30) < 17 || i > 0 && random.IntN(30) == 0 {
			wet = append(wet, orb.Point{x, y})
			continue
		}
		dry = append(dry, source.Point{X: x, Y: y, Z: float64(random.IntN(50))})
		// One place has more points than a tile holds.
		for range random.IntN(3) {
			repeated = append(repeated, source.Point{X: x, Y: y, Z: float64(random.IntN(50))}, source.Point{X: 59, Y: 59, Z: float64(random.IntN(50))})
		}
	}
	duplicates := func(rule tin.Duplicates) func(*tin.Survey, *tin.Options) error {
		return func(s *tin.Survey, o *tin.Options) error {
			o.Duplicates = rule
			return s.Add(append(repeated[:len(repeated):len(repeated)], dry...))
		}
	}
	for name, fill := range map[string]func(*tin.Survey, *tin.Options) error{
		"raster": func(s *tin.Survey, _ *tin.Options) error {
			return s.AddCells(source.Cells{Centres: dry, Across: orb.Point{1, 0}, Down: orb.Point{0, -1}})
		},
		"gaps": func(s *tin.Survey, _ *tin.Options) error {
			if err := s.AddGaps(wet); err != nil {
				return err
			}
			return s.Add(dry)
		},
		"long edges, stretched": func(s *tin.Survey, o *tin.Options) error {
			o.MaxEdge, o.UnitX = 2, 0.6
			return s.Add(dry)
		},
		"first": duplicates(tin.First), "mean": duplicates(tin.Mean), "highest": duplicates(tin.Highest),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			build := func(memory int64, opts tin.Options) written {
				survey := tin.SmallSurvey(t.Context(), memory, t.TempDir())
				if err := fill(survey, &opts); err != nil {
					t.Fatal(err)
				}
				return write(t, survey, opts)
			}
			one, many := build(1<<30, tiny(1<<20, 1)), build(0, tiny(200, 1))
			if !maps.Equal(one.triangles(t, dry[0]), many.triangles(t, dry[0])) {
				t.Error("the triangles differ")
			}
			if one.Duplicates != many.Duplicates || one.Long != many.Long || math.Abs(one.Area-many.Area) > 1e-6 {
				t.Errorf("one tile gives %+v, and many %+v", one.Summary, many.Summary)
			}
		})
	}
}
