package importer_test

import (
	"context"
	"fmt"
	"log"

	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

func ExampleTerrain() {
	terrain, err := importer.Terrain([]string{"../testdata/terrains/valley.csv"}, importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	count := 0
	_, err = terrain.ReadTerrain(context.Background(), source.TerrainSink{Points: func(points []source.Point) error {
		count += len(points)
		return nil
	}})
	fmt.Println(count, err)
	// Output: 12000 <nil>
}

func ExampleNetwork() {
	network, err := importer.Network([]string{"../testdata/terrains/roads.geojson"}, importer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	info, err := network.ReadNetwork(context.Background(), source.NetworkSink{Line: func(source.Line) error { return nil }})
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range info.Notes {
		fmt.Println(note)
	}
	// Output:
	// Column "oneway" makes 4 roads one-way; --ignore-oneway turns that off.
	// Coordinates are taken as plain metres, since they cannot be longitude and latitude.
}
