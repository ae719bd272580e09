package importer

import (
	"context"
	"testing"
)

const oneCell = "ncols 1\nnrows 1\nxllcenter 500000\nyllcenter 4000000\ncellsize 1\n700\n"

func TestTheNamedUnitHoldsForEveryInput(t *testing.T) {
	const feetGrid = "Projection UTM\nZone 13\nDatum WGS84\nZunits FEET\n"
	const cmGrid = "Projection UTM\nZone 13\nDatum WGS84\nZunits CM\n"
	metres := Options{HeightUnit: "m"}
	mixed := files{"in1.csv": "x,y,z\n700000,2900000,7\n", "in1.prj": "EPSG:2249", "in2.csv": "x,y,z\n230000,890000,8\n", "in2.prj": "EPSG:26986"}
	checkAll(t, readTerrain, map[string]example{
		"x and y in feet": {files: mixed, opts: metres, want: " 7} { …  8}] … heights=metre; notes=in2.csv: Converted from"},
		"with no unit":    {files: mixed, want: " 26.24 … in all inputs, add --z-unit m … name it with --z-unit"},
		"columns":         {files: files{"in1.csv": "x,y,z_ft\n500,600,7\n", "in2.csv": "x,y,z_cm\n501,601,8\n"}, opts: metres, want: "[{500 600 7} {501 601 8}] crs=; heights=metre;"},
		"a vertical CRS":  {files: files{"in.csv": "x,y,z\n500,600,7\n"}, opts: Options{CRS: "EPSG:2249+5703", HeightUnit: "ft"}, want: "heights=foot; notes=;"},
		"rasters":         {files: files{"in1.asc": oneCell, "in1.prj": feetGrid, "in2.asc": oneCell, "in2.prj": cmGrid}, opts: metres, want: "700}] [1 0] [0 -1]} {[{500000 4e+06 700}] … heights=metre; notes=;"},
		"a raster's own":  {files: files{"in.asc": oneCell, "in.prj": cmGrid}, want: "4e+06 7}] … heights=metre; … from the centimetre"},
		"an unknown unit": {files: mixed, opts: Options{HeightUnit: "ell"}, want: `error: unknown unit "ell"`},
	})
	d, err := Describe(context.Background(), mixed.write(t, "in1.csv"), metres)
	if err != nil || d.Layers[0].Heights.Unit != "metre" || len(d.Layers[0].Notes) > 0 {
		t.Errorf("described as %+v, %v", d, err)
	}
}

func TestAnAuxiliaryFileBesideAnASCIIGrid(t *testing.T) {
	in := func(band string) files {
		return files{"a.asc": oneCell, "a.asc.aux.xml": `<PAMDataset><SRS>EPSG:32612</SRS><PAMRasterBand band="1">` + band + "</PAMRasterBand></PAMDataset>"}
	}
	checkAll(t, readTerrain, map[string]example{
		"all of it":    {files: in("<Scale>0.5</Scale><Offset>1</Offset><UnitType>ft</UnitType>"), inputs: "a.asc", want: " 351}] … crs=EPSG:32612; heights=foot; … the scale 0.5"},
		"a .prj first": {files: in("").with("a.prj", "EPSG:32613"), inputs: "a.asc", want: " 700}] … crs=EPSG:32613; heights=; notes=;"},
		"no data":      {files: in("<NoDataValue>7.0E+02</NoDataValue>"), inputs: "a.asc", want: "error: No cell has data"},
	})
}
