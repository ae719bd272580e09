// Command generate writes the sample terrain, valley.csv, and the roads on it,
// roads.geojson. Both are invented, and share one grid of plain metres.
//
//	go run ./testdata/terrains/generate
package main

import (
	"flag"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
)

func main() {
	folder := flag.String("o", "testdata/terrains", "the folder to write to")
	seed := flag.Uint64("seed", 7, "the seed of the landscape")
	flag.Parse()

	random := rand.New(rand.NewPCG(*seed, 0))
	ground := newLand(random)
	write(filepath.Join(*folder, "valley.csv"), formatPoints(survey(ground, random)))
	write(filepath.Join(*folder, "roads.geojson"), formatRoads(buildRoads(ground)))
}

func write(path string, content []byte) {
	if err := os.WriteFile(path, content, 0o644); err != nil {
		log.Fatal(err)
	}
}
