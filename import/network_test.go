package importer

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/source"
)

var street = geometry("LineString", "[[1,2],[3,4]]")

func TestEverySpellingOfOneway(t *testing.T) {
	for want, values := range map[source.Direction]string{
		source.Forward:  `"yes" "YES" "Y" "true" true "1" 1 1.0 "FT" "ft" "F"`,
		source.Backward: `"-1" -1 "reverse" "Reverse" "TF" "T" "t"`,
		source.BothWays: `"no" "No" "N" false "False" 0 "B" "b" "" null`,
	} {
		for value := range strings.FieldsSeq(values) {
			c, err := readNetwork(files{"in.json": collection(`"OneWay":`+value, street)}.write(t, "in.json"), Options{})
			if err != nil || c.lines[0].Direction != want || (len(c.Notes) == 0) != (want == source.BothWays) {
				t.Errorf("%s: got %v, %v", value, c, err)
			}
		}
	}
}

func TestRoads(t *testing.T) {
	in := func(properties ...string) files {
		var pairs []string
		for _, p := range properties {
			pairs = append(pairs, p, street)
		}
		return files{"in.json": collection(pairs...)}
	}
	lines := func(directions ...int) string {
		var out []string
		for i, d := range directions {
			out = append(out, fmt.Sprintf("{%d [[1 2] [3 4]] %d}", i+1, d))
		}
		return "[" + strings.Join(out, " ") + "]"
	}
	segment := record(3, box, 1, 2, 0, doubles{1, 2, 3, 4})
	checkAll(t, readNetwork, map[string]example{
		"by default":     {files: in("", `"oneway":"yes"`), want: lines(0, 1) + ` crs=EPSG:4326; … "oneway" makes 1 road one-way`},
		"ignored":        {files: in(`"oneway":"yes"`), opts: Options{IgnoreOneway: true}, want: lines(0) + " … notes=;"},
		"another column": {files: in(`"oneway":"yes","Dir":"-1"`), opts: Options{OnewayField: "dir"}, want: lines(2)},
		"no such column": {files: in(`"Dir":"-1"`), opts: Options{OnewayField: "way"}, want: `error: no column "way"; its columns are "Dir"`},
		"unknown values": {files: in(`"oneway":2`, `"oneway":"Often"`, `"oneway":"Often"`), want: lines(0, 0, 0) + ` … "Often" (2), "2" (1)`},
		"implied":        {files: in(`"junction":"roundabout"`, `"highway":"motorway"`, `"highway":"motorway","oneway":"no"`), want: lines(1, 1, 0) + " … Took 2 roads"},
		"N beside Y":     {files: in(`"oneway":"N"`, `"oneway":"Y"`), want: lines(0, 1)},
		"N beside FT":    {files: in(`"oneway":""`, `"oneway":"N"`, `"oneway":"TF"`), want: "0} {3 [[1 2] [3 4]] 2}] … 1 road that \"N\" marks as closed"},
		"logical column": {files: shapes(segment, segment).with("in.dbf", dbf("ONEWAY:L", "T", "F")), want: lines(1, 0)},
		"shapes' parts":  {files: shapes(record(23, box, 2, 4, 0, 2, doubles{1, 2, 3, 4, 5, 6, 7, 8})), want: "[{1 [[1 2] [3 4]] 0} {1 [[5 6] [7 8]] 0}]"},
		"among others": {
			files: files{"in.json": collection("", "null", "", geometry("MultiPoint", "[[1,2],[3,4]]"), "", geometry("Polygon", "[[[0,0],[1,0],[0,1],[0,0]]]"),
				"", geometry("MultiLineString", "[[[1,2,9],[3,4,9]],[[0,0]],[[5,6],[7,8]]]"))},
			want: "[{4 [[1 2] [3 4]] 0} {4 [[5 6] [7 8]] 0}] … 1 feature with no geometry. Skipped 2 points. Skipped 1 polygon. Skipped 1 line with only",
		},
		"no lines": {files: files{"in.json": geometry("Point", "[1,2]")}, want: "error: holds no lines … 1 point"},
		"a table":  {files: files{"in.csv": "x,y\n1,2\n"}, want: "error: is a table"},
	})
}

func TestDIMACS(t *testing.T) {
	const gr, arcs = "c a graph\np sp 2 2\n\na 1 2 0\r\na\t2  1 9007199254740993", "[{1 2 0} {2 1 9007199254740993}]"
	const co, placed = "p aux sp co 2\nv 2 -73530538 41086098\nv 1 7 -8\n", "[{1 [7e-06 -8e-06] true} {2 [-73.530538 41.086098] true}] "
	graph := func(gr string) files { return files{"in.gr": gr} }
	with := func(co string) files { return graph(gr).with("in.co", co) }
	checkAll(t, readNetwork, map[string]example{
		"alone":          {files: graph(gr), want: "[{1 [0 0] false} {2 [0 0] false}] " + arcs + " crs=; … No .co"},
		"by content":     {files: files{"in.txt": "\ufeff" + gr}, want: arcs},
		"with positions": {files: with(co), want: placed + arcs + " crs=EPSG:4326;"},
		"gzipped":        {files: files{"a.gr.gz": gzipped(gr), "a.co.gz": gzipped(co)}, inputs: "a.gr.gz", want: placed},
		"both named":     {files: files{"b.gr": gr, "a.co": co}, inputs: "a.co b.gr", want: placed},
		"not degrees":    {files: with("v 1 0 0\nv 2 5 500000000"), want: "{2 [5 5e+08] true} … crs=;"},
		"projected":      {files: with(co), opts: Options{CRS: "2154"}, want: "{1 [7 -8] true} … crs=EPSG:2154;"},
		"only the .co":   {files: with(co), inputs: "in.co", want: "error: give the .gr"},
		"two graphs":     {files: files{"in1.gr": gr, "in2.gr": gr}, want: "error: the only input"},
		"negative cost":  {files: graph("p sp 2 1\na 1 2 -3\n"), want: `error: line 2: the cost "-3" of the arc from 1 to 2 is negative`},
		"text for cost":  {files: graph("p sp 2 1\na 1 2 far\n"), want: "error: not a whole number"},
		"huge cost":      {files: graph("p sp 2 1\na 1 2 9223372036854775808\n"), want: "error: below 2^63"},
		"node 0":         {files: graph("p sp 2 1\na 0 1 3\n"), want: "error: the ids run from 1 to 2"},
		"no header":      {files: graph("a 1 2 3\n"), want: "error: p sp NODES ARCS"},
		"truncated":      {files: graph("p sp 2 2\na 1 2 3\n"), want: "error: has 1 arcs and its p line claims 2"},
		"huge arcs":      {files: graph("p sp 2 4000000000\n"), want: "error: claims 4000000000 arcs"},
		"huge nodes":     {files: graph("p sp 4000000000 0\n"), want: "error: claims 4000000000 nodes"},
		"another .co":    {files: with("p aux sp co 3\n"), want: "error: do not belong together"},
		"a node missing": {files: with("v 1 0 0\n"), want: "error: no position for node 2"},
		"a node twice":   {files: with(co + "v 1 0 0\n"), want: "error: line 4: node 1 has a position already"},
	})
}

func TestLine(t *testing.T) {
	parts := func(coordinates string) string { return geometry("MultiLineString", coordinates) }
	for content, want := range map[string]string{
		street:                "[[1 2] [3 4]]",
		"y,x\n2,1\n4,3\n":     "[[1 2] [3 4]]",
		"1.5 2 9\n3 4 9\n":    "[[1.5 2] [3 4]]",
		"x,y\n1,2\n":          "holds no line",
		`{"type":"Point"}`:    "holds no lines",
		"p sp 1 0":            "is not a line",
		street + "\n" + other: "2 lines that do not join",

		parts("[[[1,0],[2,0]],[[3,0],[2,0]],[[0,0],[1,0]]]"):       "[[0 0] [1 0] [2 0] [3 0]]",
		parts("[[[0,0],[1,0]],[[1,0],[2,2],[1,0]],[[1,0],[3,0]]]"): "[[0 0] [1 0] [2 2] [1 0] [3 0]]",
		parts("[[[0,0],[1,0]],[[1,0],[2,0]],[[1,0],[1,1]]]"):       "3 lines that do not join",
	} {
		line, _, err := Line(files{"in": content}.write(t, "in")[0], Options{})
		if got := fmt.Sprint(line, err); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", content, got, want)
		}
	}
}

var other = geometry("LineString", "[[5,6],[7,8]]")
