package main

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"log"
	"strings"
)

// shiftQuery finds a place within an operation's area, and the operation's
// systems. It takes only operations that lead straight to WGS 84.
const shiftQuery = `
SELECT source_crs_code, (south_lat + north_lat) / 2, (west_lon + east_lon) / 2, accuracy
FROM helmert_transformation h
JOIN usage ON object_table_name = 'helmert_transformation' AND object_auth_name = 'EPSG' AND object_code = h.code
JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code
WHERE h.auth_name = 'EPSG' AND h.code = %s AND source_crs_code = %s AND target_crs_code = 4326 LIMIT 1`

// shifts takes from the table only which operation each geographic system uses.
// cct applies that operation, both ways, with the parameters in PROJ's database.
func shifts(database string) string {
	archive, err := zip.OpenReader("epsg.zip")
	if err != nil {
		log.Fatal(err)
	}
	text, err := fs.ReadFile(archive, "systems/8")
	if err != nil {
		log.Fatal(err)
	}
	var out strings.Builder
	out.WriteString("# system, accuracy, longitude, latitude, those shifted to WGS 84, those shifted from WGS 84\n")
	for line := range strings.Lines(string(text)) {
		f := strings.Split(line, "\t")
		code, kind, operation := f[0], f[1], f[12]
		if kind != "g" || operation == "" {
			continue
		}
		for _, found := range table(fmt.Sprintf(shiftQuery, operation, code), "sqlite3", "-readonly", "-tabs", database) {
			lat, lon := number(found[1]), number(found[2])
			point := fmt.Sprintf("%.3f %.3f 0 0\n", lat, lon)
			to := table(point, "cct", "-d", "11", "EPSG:"+operation)[0]
			from := table(point, "cct", "-d", "11", "-I", "EPSG:"+operation)[0]
			fmt.Fprintf(&out, "%s %s %.3f %.3f %s %s %s %s\n", code, found[3], lon, lat, to[1], to[0], from[1], from[0])
		}
	}
	return out.String()
}
