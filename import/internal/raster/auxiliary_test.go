package raster

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
)

func FuzzAuxiliary(f *testing.F) {
	f.Add(`<PAMDataset><SRS>EPSG:2154</SRS><GeoTransform>5, 1, 0, 9, 0, -1</GeoTransform><PAMRasterBand band="1">` +
		`<NoDataValue>-1</NoDataValue><Scale>0.1</Scale><Offset>3</Offset><UnitType>ft</UnitType></PAMRasterBand></PAMDataset>`)
	path := filepath.Join(f.TempDir(), "dem.tif")
	f.Fuzz(func(t *testing.T, content string) {
		for _, name := range []string{path, path + ".aux.xml"} {
			if err := os.WriteFile(name, []byte(content+" "), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		raster, err := file.Find(path)
		if err != nil {
			return
		}
		if a, err := ReadAuxiliary(raster); err == nil && (!finite(a.Scale) || !finite(a.Offset)) {
			t.Fatalf("a scale of %v and an offset of %v", a.Scale, a.Offset)
		}
	})
}
