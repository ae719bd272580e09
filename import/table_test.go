package importer

import (
	"strings"
	"testing"
)

func TestTablesAsToolsSaveThem(t *testing.T) {
	table := func(content string) files { return files{"in.txt": content} }
	const both = "[{500.5 600.25 7} {501.5 601.25 8.5}] crs=;"
	const asks = "error: no header … --x-field, --y-field and --z-field"
	checkAll(t, readTerrain, map[string]example{
		"Excel's sep line":      {files: table("sep=;\r\nX;Y;Z\r\n500,5;600,25;7\r\n501,5;601,25;8,5\r\n"), want: both},
		"a marked, quoted sep":  {files: table("\ufeff\"sep=,\"\r\nX,Y,Z\r\n500.5,600.25,7\r\n501.5,601.25,8.5\r\n"), want: both},
		"Excel's Unicode text":  {files: table("\xff\xfe" + strings.Join(strings.Split("X\tY\tZ\r\n500.5\t600.25\t7\r\n501.5\t601.25\t8.5\r\n", ""), "\x00") + "\x00"), want: both},
		"a legacy code page":    {files: table("Rechtswert;Hochwert;H\xf6he [m]\n500,5;600,25;7\n501,5;601,25;8,5\n"), want: both},
		"CloudCompare":          {files: table("//X,Y,Z,R,G,B\n2\n500.5,600.25,7,1,2,3\n501.5,601.25,8.5,1,2,3\n"), want: both},
		"CloudCompare's spaces": {files: table("//X Y Z Scalar_field\n2\n500.5 600.25 7 1\n501.5 601.25 8.5 1\n"), want: both},
		"a count alone":         {files: table("2\n500.5 600.25 7 -1200 9 9 9\n501.5 601.25 8.5 -1100 9 9 9\n"), want: both},
		"PDAL":                  {files: table("\"X\",\"Y\",\"Z\",\"Intensity\",\"Classification\"\n500.500,600.250,7.000,9.000,2.000\n501.500,601.250,8.500,9.000,2.000\n"), want: both},
		"aligned, old Mac":      {files: table("Site survey, May\r\r  Elev   Northing  Easting\r   7.0    600.25   500.5\r\r   8.5    601.25   501.5\r"), want: both},
		"rows of delimiters":    {files: table("Survey;;\n;;\nEasting (m);Northing (m);Elev\n500.5;600.25;7\n;;\n501.5;601.25;8.5\n;;\n"), want: both},
		"dashes for units":      {files: table("x,y,z\n-,-,-\n500.5,600.25,7\n501.5,601.25,8.5\n"), want: both},
		"a zero byte":           {files: table("n,x,y,z\na\x00,1,2,3\n"), want: "error: line 2: the text has a zero byte"},
		"PNEZ":                  {files: table("1,600.25,500.5,7\n2,601.25,501.5,8.5\n"), want: asks},
		"PNEZD with spaces":     {files: table("101 600.25 500.5 7 TOP\n102 601.25 501.5 8.5 TOE\n"), want: asks},
		"named points":          {files: table("CP1,600.25,500.5,7\nCP2,601.25,501.5,8.5\n"), want: asks},
		"numbers with decimals": {files: table("1.000,600.250,500.500,7.000\n2.000,601.250,501.500,8.500\n"), want: asks},
		"inserted numbers":      {files: table("1,6400600.25,150500.5,7\n1.1,6400601.25,150501.5,8.5\n2,6400602.25,150502.5,9\n"), want: asks},
		"only z is named":       {files: table("1,600.25,500.5,7\n2,601.25,501.5,8.5\n"), opts: Options{ZField: "4"}, want: asks},
		"PNEZ with flags":       {files: table("1,600.25,500.5,7\n2,601.25,501.5,8.5\n"), opts: Options{XField: "3", YField: "2", ZField: "4"}, want: both},
	})
}
