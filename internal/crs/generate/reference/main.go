// Command reference records what PROJ makes of a spread of EPSG systems, for the
// tests of package crs. It runs sqlite3, cs2cs, cct, projinfo and gdal_create.
//
//	cd internal/crs && go run ./generate/reference [projections] [dialects] [geokeys] [shifts]
//
// With -all it records the projections of every supported system instead.
package main

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

//go:embed systems.sql
var query string

// system is a projected system, as systems.sql lists it.
type system struct {
	code, base, method       string
	northingFirst            bool
	south, north, west, east float64
	meridian                 float64
}

func main() {
	database := flag.String("db", "/usr/share/proj/proj.db", "PROJ's database")
	folder := flag.String("o", "testdata", "the folder to write to")
	all := flag.Bool("all", false, "record the projections of every supported system")
	flag.Parse()
	systems := list(*database)
	if *all {
		save(*folder, "projections", projections(systems))
		return
	}
	for name, record := range map[string]func() string{
		"projections": func() string { return projections(spread(systems, 40)) },
		"dialects":    func() string { return dialects(spread(spread(systems, 40), 10)) },
		"geokeys":     func() string { return geoKeys(spread(spread(systems, 40), 4)) },
		"shifts":      func() string { return shifts(*database) },
	} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), name) {
			save(*folder, name, record())
		}
	}
}

func run(input, name string, args ...string) (string, error) {
	command := exec.Command(name, args...)
	command.Stdin = strings.NewReader(input)
	output, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w", name, strings.Join(args, " "), err)
	}
	return strings.TrimSpace(string(output)), err
}

// table runs a command and returns the words of each line of its output.
func table(input, name string, args ...string) [][]string {
	output, err := run(input, name, args...)
	if err != nil {
		log.Fatal(err)
	}
	var rows [][]string
	for line := range strings.Lines(output) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func list(database string) []system {
	var systems []system
	for _, f := range table(query, "sqlite3", "-readonly", "-bail", "-tabs", database) {
		systems = append(systems, system{f[0], f[1], f[2], f[3] == "1", number(f[4]), number(f[5]), number(f[6]), number(f[7]), number(f[8])})
	}
	return systems
}

// spread picks up to n systems of each method, evenly, and the first system of
// each prime meridian.
func spread(systems []system, n int) []system {
	total, seen, meridians := map[string]int{}, map[string]int{}, map[float64]bool{}
	for _, s := range systems {
		total[s.method]++
	}
	var picked []system
	for _, s := range systems {
		if seen[s.method]*n%total[s.method] < n || !meridians[s.meridian] {
			picked = append(picked, s)
		}
		seen[s.method]++
		meridians[s.meridian] = true
	}
	return picked
}

// projections converts the corners of each area of use and some points inside it
// to the grid, and those results back. Angles are degrees from the system's prime
// meridian, which cs2cs takes whatever the system's unit.
func projections(systems []system) string {
	var out strings.Builder
	out.WriteString("# system, its geographic system, longitude, latitude, x, y, and longitude and latitude from x and y\n")
	for _, s := range systems {
		random := rand.New(rand.NewPCG(uint64(number(s.code)), 0))
		var points [][2]float64
		var there, back strings.Builder
		for i := range 7 {
			u, v := random.Float64(), random.Float64()
			if i < 4 {
				u, v = 0.001+0.998*float64(i%2), 0.001+0.998*float64(i/2)
			}
			lon, lat := math.Remainder(s.west+u*(s.east-s.west)-s.meridian, 360), s.south+v*(s.north-s.south)
			points = append(points, [2]float64{lon, lat})
			fmt.Fprintf(&there, "%.3f %.3f\n", lat, lon)
		}
		grid := table(there.String(), "cs2cs", "-d", "6", "EPSG:"+s.base, "EPSG:"+s.code)
		for _, p := range grid {
			fmt.Fprintln(&back, p[0], p[1])
		}
		for i, angles := range table(back.String(), "cs2cs", "-d", "11", "EPSG:"+s.code, "EPSG:"+s.base) {
			x, y := grid[i][0], grid[i][1]
			if s.northingFirst {
				x, y = y, x
			}
			fmt.Fprintf(&out, "%s %s %.3f %.3f %s %s %s %s\n", s.code, s.base, points[i][0], points[i][1], x, y, angles[1], angles[0])
		}
	}
	return out.String()
}

// dialects leaves out a dialect that cannot express a system.
func dialects(systems []system) string {
	var out strings.Builder
	out.WriteString("# system, dialect, text\n")
	for _, s := range systems {
		for _, dialect := range []string{"WKT1_GDAL", "WKT1_ESRI", "WKT2_2019", "WKT2_2015"} {
			if text, err := run("", "projinfo", "-q", "--single-line", "-o", dialect, "EPSG:"+s.code); err == nil && text != "" {
				fmt.Fprintln(&out, s.code, dialect, text)
			}
		}
	}
	return out.String()
}

func save(folder, name, text string) {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	if _, err := zip.Write([]byte(text)); err != nil {
		log.Fatal(err)
	}
	if err := zip.Close(); err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, name+".txt.gz"), packed.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
