package importer

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

const grid = "ncols 2\nnrows 1\nxllcenter 500\nyllcenter 600\ncellsize 10\n7 8\n"

func TestContentTellsTheFormat(t *testing.T) {
	checkAll(t, readTerrain, map[string]example{
		"LAS":     {files: files{"in.csv": cloud(2154, [4]int{500, 600, 7, 2})}, want: "[{500 600 7}] crs=EPSG:2154;"},
		"a grid":  {files: files{"in.txt": gzipped(grid)}, want: "[{[{500 600 7} {510 600 8}] [10 0] [0 -10]}]"},
		"a table": {files: files{"in.asc": "500 600 7\n"}, want: "[{500 600 7}] crs"},
		"not hgt": {files: files{"in.hgt": "500 600 7\n"}, want: "[{500 600 7}] crs"},
		"SRTM":    {files: files{"N01E002.hgt": strings.Repeat("\x00\x07", 4)}, inputs: "N01E002.hgt", want: "[{2 2 7} {3 2 7} {2 1 7} {3 1 7}] … crs=EPSG:4326;"},
	})
	checkAll(t, readNetwork, map[string]example{"no roads": {files: files{"in.asc": grid}, want: "error: (ASCII grid) holds heights and no roads"}})
}

func TestFoldersAndPatterns(t *testing.T) {
	folder := files{
		"d/b.csv": "x,y,z\n502,600,9\n", "d/a.xyz": "501 600 8\n", "d/c.txt": "503 600 7\n", "d/c.txt.aux.xml": "<a/>", "d/.DS_Store": "\x00",
		"d/readme.txt": "Flown in 2020, by us.\n", "d/report.pdf": "%PDF", "d/meta.json": `{"a":1}`, "d/old/e.csv": "1,2,3",
		"d/roads.geojson": collection("", geometry("LineString", "[[500,600],[501,601]]")),
	}
	const all = "[{501 600 8} {502 600 9} {503 600 7}] crs"
	checkAll(t, readTerrain, map[string]example{
		"a folder":       {files: folder, inputs: "d", want: all + " … 2 sidecar files … 4 files that cannot serve: d/meta.json, d/old, d/readme.txt, d/report.pdf … d/roads.geojson: Passed over"},
		"a pattern":      {files: folder, inputs: "d/[a-c].*", want: all},
		"named twice":    {files: folder, inputs: "d/a.xyz d/[a-c].*", want: all},
		"expanded":       {files: folder, inputs: "d/c.txt d/c.txt.aux.xml", want: "[{503 600 7}] … 1 sidecar file"},
		"brackets":       {files: files{"in[1].csv": "500,600,7"}, want: "[{500 600 7}]"},
		"no match":       {files: folder, inputs: "d/*.laz", want: "error: d/*.laz: nothing has that name"},
		"nothing of use": {files: folder, inputs: "d/re*", want: "error: no file to read … d/readme.txt"},
		"an empty tile":  {files: files{"d/a.csv": "1,2,3", "d/b.laz": ""}, inputs: "d", want: "error: d/b.laz is empty"},
		"a bad table":    {files: files{"d/a.csv": "1,2,3", "d/b.csv": "p,q,r\n1,2,3"}, inputs: "d", want: "error: d/b.csv: no columns are named"},
		"a vain layer":   {files: folder, inputs: "d/a.xyz", opts: Options{Layer: "x"}, want: "error: has no layers"},
		"vain classes":   {files: folder, inputs: "d/a.xyz", opts: Options{Classes: []int{2}}, want: "error: has no classes"},
	})
	checkAll(t, readNetwork, map[string]example{
		"roads":   {files: folder, inputs: "d", want: "[{1 [[500 600] [501 601]] 0}]"},
		"a graph": {files: files{"d/a.gr": "p sp 1 0\n", "d/a.co": "v 1 0 0\n"}, inputs: "d", want: "[{1 [0 0] true}]"},
	})
}

func TestZipArchives(t *testing.T) {
	flat := shapes(record(1, doubles{500, 600}), record(1, doubles{501, 601}))
	set := files{
		"data/Spots.SHP": flat["in.shp"], "data/spots.dbf": dbf("Z:N", "7", "8"), "data/spots.prj": feetPRJ,
		"README.txt": "Spot heights", "__MACOSX/data/._Spots.SHP": "\x00",
	}
	in := func(f files) files { return files{"in.zip": f.zipped(zip.Deflate)} }
	two := in(files{"t/a.csv": "500,600,7", "t/b.csv": "501,601,8"})
	stored := files{"a.csv": "500,600,7\n"}.zipped(zip.Store)
	plain := func() files { return files{"in.zip": stored} }
	entry := strings.Index(stored, "PK\x01\x02")
	backwards := files{"a.shp": flat["in.shp"], "a.dbf": dbf("Z:N", "8", "7"), "a.shx": flat["in.shx"][:100] + flat["in.shx"][108:] + flat["in.shx"][100:108]}
	const both = "[{500 600 7} {501 601 8}]"
	checkAll(t, readTerrain, map[string]example{
		"a shapefile":   {files: in(set), want: both + " crs=EPSG:2249;"},
		"stored":        {files: files{"in.bin": set.zipped(zip.Store)}, want: both},
		"out of order":  {files: in(backwards), want: "[{501 601 8} {500 600 7}]"},
		"LAS":           {files: in(files{"a.las": cloud(2154, [4]int{500, 600, 7, 2})}), want: "[{500 600 7}] crs=EPSG:2154;"},
		"SRTM":          {files: in(files{"N01E002.hgt": strings.Repeat("\x00\x07", 4)}), want: "{2 2 7}"},
		"inner layer":   {files: in(files{"a.xml": landXML("", surface("p", square, ""), surface("q", square, "<F>1 2 3</F>"))}), opts: Options{Layer: "q"}, want: "[" + lower + "]"},
		"two sources":   {files: two, want: `error: holds 2 sources: choose with --layer among "t/a.csv", "t/b.csv"`},
		"by name":       {files: two, opts: Options{Layer: "B"}, want: "[{501 601 8}]"},
		"by pattern":    {files: two, opts: Options{Layer: "*"}, want: both},
		"no such name":  {files: two, opts: Options{Layer: "c"}, want: `error: no layer "c"`},
		"a bad row":     {files: in(files{"a.csv": "x,y,z\n1,2,?"}), want: "error: in.zip/a.csv, line 2"},
		"nested":        {files: in(files{"a.zip": stored}), want: "error: an archive within an archive"},
		"truncated":     {files: files{"in.zip": stored[:60]}, want: "error: missing or damaged"},
		"a flipped bit": {files: plain().patched("in.zip", strings.Index(stored, "500"), "4"), want: "error: checksum"},
		"encrypted":     {files: plain().patched("in.zip", entry+8, "\x09"), want: "error: encrypted"},
		"Deflate64":     {files: plain().patched("in.zip", entry+10, "\x09"), want: "error: Deflate64 … 7z x"},
		"claims more":   {files: plain().patched("in.zip", entry+27, "\x7f"), want: "error: claims that 10 bytes unpack to"},
		"holds more":    {files: plain().patched("in.zip", entry+24, "\x02"), want: "error: more than its stated size"},
		"beyond itself": {files: plain().patched("in.zip", entry+23, "\x7f"), want: "error: does not lie in the archive"},
	})
}

func TestLiDARTilesShareOneChoiceOfClasses(t *testing.T) {
	mixed, raw := cloud(0, [4]int{500, 600, 7, 2}, [4]int{501, 600, 30, 5}), cloud(0, [4]int{502, 600, 31, 1})
	two := files{"in1.las": raw, "in2.las": mixed}
	checkAll(t, readTerrain, map[string]example{
		"one unclassified": {files: two, want: "[{500 600 7}] crs … Kept 1 of 3 points … Warning: no point is taken from 1 file … gap: in1.las."},
		"all unclassified": {files: files{"in1.las": raw, "in2.csv": "1,2,3"}, want: "[{502 600 31} {1 2 3}] … in1.las: Warning: no point is classed as ground"},
		"listed":           {files: two, opts: Options{Classes: []int{1, 5}}, want: "[{502 600 31} {501 600 30}]"},
		"all":              {files: two, opts: Options{AllClasses: true}, want: "[{502 600 31} {500 600 7} {501 600 30}] … notes=;"},
		"absent":           {files: two, opts: Options{Classes: []int{9}}, want: "error: no points of class 9 … 5 (high vegetation)"},
		"no class":         {files: two, opts: Options{Classes: []int{256}}, want: "error: from 0 to 255"},
	})
}

func TestNotesOnHundredsOfTilesAreShort(t *testing.T) {
	tiles := files{}
	for i := range 200 {
		tiles[fmt.Sprintf("d/%03d.las", i)] = cloud(0, [4]int{500 + i, 600, 7, 1 + i%2})
		tiles[fmt.Sprintf("d/%03d.csv", i)] = "E,N,H\n500,600,7\n" + strings.Repeat("1,2,-9999\n", 2+i)
	}
	c, err := readTerrain(tiles.write(t, "d"), Options{})
	if notes := strings.Join(c.Notes, "\n"); err != nil || len(c.points) != 300 || len(c.Notes) > 6 ||
		!strings.Contains(notes, "from 100 files") || !strings.Contains(notes, "The like holds for 197 other files.") {
		t.Errorf("%d points, %v\n%s", len(c.points), err, notes)
	}
}

func TestSeveralInputsMakeOneTerrain(t *testing.T) {
	lonLat := geometry("Point", "[3,4,5]")
	checkAll(t, readTerrain, map[string]example{
		"mixed formats": {files: files{"in1.csv": "lon,lat,z\n1,2,3\n", "in2.json": lonLat, "in3.csv": "x,y,z\n"}, want: "[{1 2 3} {3 4 5}] crs=EPSG:4326; … in1.csv: Took"},
		"one has none":  {files: files{"in1.csv": "500,600,7", "in2.json": lonLat}, want: "error: in1.csv is in plain metres … EPSG:4326 … --source-crs"},
		"one named":     {files: files{"in1.csv": "500,600,7", "in2.json": lonLat}, opts: Options{CRS: "2154"}, want: "[{500 600 7} {3 4 5}] crs=EPSG:2154;"},
		"two units":     {files: files{"in1.csv": "x,y,z\n1,2,3", "in2.csv": "x,y,z_ft\n1,2,10"}, want: "[{1 2 3} {1 2 3.048}] … in2.csv: Converted heights from the foot to the metre"},
		"a datum shift": {files: files{"in1.las": cloud(27700, [4]int{1, 2, 3, 2}), "in2.csv": "lon,lat,z\n-1,52,3"}, want: "crs=EPSG:27700; … from EPSG:4326 to EPSG:27700, with a datum shift that is accurate to 2 m"},
		"an unknown":    {files: files{"in1.las": cloud(27700, [4]int{1, 2, 3, 2}), "in2.json": `{"crs":"Mars",` + lonLat[1:]}, want: "error: in2.json is in Mars"},
	})
}

// The right places are from PROJ: cs2cs EPSG:4326 EPSG:32631.
func TestLaterInputsAreConverted(t *testing.T) {
	want := orb.Point{578815.3029, 4983436.7683}
	check := func(what string, got, want orb.Point) {
		if math.Hypot(got[0]-want[0], got[1]-want[1]) > 0.001 {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	first := `{"type":"LineString","coordinates":[[5e5,5e6,1],[5e5,6e6,1]],"crs":"EPSG:32631"}`
	set := files{
		"a.json": first, "b.json": geometry("LineString", "[[4,45,7],[4,46,7]]"),
		"c.json": geometry("Polygon", "[[[4,45,7],[5,45,7],[4,46,7],[4,45,7]]]"),
		"d.asc":  "ncols 1\nnrows 1\nxllcenter 4\nyllcenter 45\ncellsize 0.001\n7\n", "d.prj": "Projection GEOGRAPHIC\nDatum WGS84\n",
		"e.json": `{"features":[` + geometry("Point", "[445277.9632, 5621521.4862,7]") + `],"crs":"EPSG:3857"}`,
		"f.xml":  landXML(`<CoordinateSystem epsgCode="4326"/>`, surface("", `<P id="1">45 4 7</P>`, "")),
	}
	c, err := readTerrain(set.write(t, "."), Options{})
	if err != nil || c.CRS != "EPSG:32631" || len(c.points) != 6 {
		t.Fatal(c, err)
	}
	for _, p := range append(c.points[4:], c.points[2], c.triangles[0][0], c.cells[0].Centres[0]) {
		check("a point", orb.Point{p.X, p.Y}, want)
	}
	across, down := c.cells[0].Across, c.cells[0].Down
	check("across", orb.Point{want[0] + across[0], want[1] + across[1]}, orb.Point{578894.1182, 4983437.7416})
	check("down", orb.Point{want[0] + down[0], want[1] + down[1]}, orb.Point{578816.6740, 4983325.6810})
	if c, err = readNetwork(set.write(t, "a.json", "b.json"), Options{}); err != nil {
		t.Fatal(err)
	}
	check("a line", c.lines[1].Path[0], want)
}

func TestDescribe(t *testing.T) {
	describe := func(paths []string, opts Options) (content, error) {
		d, err := Describe(t.Context(), paths, opts)
		text, _ := json.Marshal(d)
		var c content
		c.Notes = []string{strings.ReplaceAll(string(text), `"`, "")}
		return c, err
	}
	checkAll(t, describe, map[string]example{
		"LiDAR": {
			files: files{"in": cloud(2249, [4]int{500, 600, 7, 2}, [4]int{501, 603, 9, 5}, [4]int{0, 0, 0, 0x82})},
			want: "format:LAS 1.2 format 0,count:3,items:point,bounds:[500,600,501,603],heights:{count:2,min:7,max:9,mean:8,unit:US survey foot},crs:EPSG:2249" +
				" … {class:5,name:high vegetation,points:1}],withheld:1",
		},
		"a raster":   {files: files{"in": grid}, want: "count:2,items:cell,raster:{columns:2,rows:1,cell_size:[10,10],sample:text},bounds:[495,595,515,605]"},
		"features":   {files: files{"in": collection(`"a":1,"z_cm":250`, street, `"a":"x"`, "null")}, want: "count:2,items:feature,vertices:2,shapes:[lines] … max:2.5 … column:z_cm … [{name:a,numeric:false},{name:z_cm,numeric:true}]"},
		"flat roads": {files: files{"in": street}, want: "bounds:[1,2,3,4],crs:EPSG:4326"},
		"a table":    {files: files{"in": "n,x,y,z\na,500,600,7\n"}, want: "count:1,items:row,bounds:[500,600,500,600] … {name:n,numeric:false}"},
		"any table":  {files: files{"in": "1,600.5,500.5,7\n2,601.5,501.5,8\n"}, want: "count:2,items:row,crs: … {name:4,numeric:true} … --x-field"},
		"surfaces":   {files: files{"in": landXML("", surface("p", square, ""), surface("q", square, "<F>1 2 3</F>"))}, want: "name:p,count:4,items:point … name:q,count:1,items:triangle,vertices:4"},
		"a graph":    {files: files{"in.gr": "p sp 2 1\na 1 2 3\n", "in.co": "v 1 0 0\nv 2 1000000 2000000\n"}, want: "count:1,items:arc,vertices:2,bounds:[0,0,1,2],crs:EPSG:4326"},
		"an archive": {files: files{"in": files{"a.csv": "1,2,3", "b.asc": grid}.zipped(zip.Deflate)}, want: "a.csv,format:table … b.asc,format:ASCII grid"},
	})
}
