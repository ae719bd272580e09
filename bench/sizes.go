package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
)

// sizePeer is a program that stores a terrain with no loss.
type sizePeer struct {
	name, unit string
	// write returns the path of its file for a source, and the terrain that was built of it.
	write func(r *run, input string, terrain *engine.Terrain) (string, error)
}

func measureSizes(r *run) error {
	draco, geoTIFF := sizePeer{"Draco", "point", writeDraco}, sizePeer{"GeoTIFF at ZSTD 19", "cell", writeZstdTIFF}
	return errors.Join(
		r.fileSize("`fields`", fieldsFile, 2.61, draco),
		r.fileSize("`mountain`", mountainFile, 5.99, draco),
		r.fileSize("`quebec_1m.tif`", "data/terrain/dem/quebec_1m.tif", 1.41, geoTIFF),
		r.fileSize("`N00E010.hgt`", "data/terrain/dem/N00E010.hgt", 1.14, geoTIFF))
}

// fileSize builds a source with the default options, and weighs the whole file.
func (r *run) fileSize(name, input string, most float64, peer sizePeer) (err error) {
	src, err := importer.Terrain([]string{r.input(input)}, importer.Options{})
	if err != nil {
		return err
	}
	built := r.temporary(path.Base(input) + ".tinq")
	if _, err := engine.BuildTerrain(r.ctx, built, src, engine.TerrainOptions{}); err != nil {
		return err
	}
	db, err := engine.Open(built)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	terrain, err := db.Terrain()
	if err != nil {
		return err
	}
	written, err := peer.write(r, r.input(input), terrain)
	if err != nil {
		return err
	}
	file, err := os.Stat(written)
	if err != nil {
		return err
	}
	points := float64(terrain.Info().Points)
	ours, theirs := float64(db.Size())/points, float64(file.Size())/points
	r.target("Terrain file, lossless: "+name, fmt.Sprintf("at most %.2f bytes a %s", most, peer.unit),
		fmt.Sprintf("%.2f, which is %.2f times the %.2f of %s", ours, ours/theirs, theirs, peer.name), ours <= most)
	r.beside(bar{what: "File, " + name, peer: peer.name, lead: theirs / ours})
	return nil
}

// writeDraco gives Draco the terrain's own triangles, with whole steps of the lattice
// as positions, which it does not quantize.
func writeDraco(r *run, _ string, terrain *engine.Terrain) (string, error) {
	info, indexes := terrain.Info(), map[[3]int32]uint32{}
	steps := func(v, least, step float64) int32 { return int32(math.Round((v - least) / step)) }
	var vertices, faces []byte
	for triangle, err := range terrain.Triangles(r.ctx, nil) {
		if err != nil {
			return "", err
		}
		faces = append(faces, 3)
		for i, p := range triangle.Corners {
			v := [3]int32{steps(p[0], info.Bounds[0], info.PlanStep), steps(p[1], info.Bounds[1], info.PlanStep), steps(triangle.Heights[i], info.MinZ, info.HeightStep)}
			if _, known := indexes[v]; !known {
				indexes[v] = uint32(len(indexes))
				for _, each := range v {
					vertices = binary.LittleEndian.AppendUint32(vertices, uint32(each))
				}
			}
			faces = binary.LittleEndian.AppendUint32(faces, indexes[v])
		}
	}
	mesh, out := r.temporary("mesh.ply"), r.temporary("mesh.drc")
	ply := fmt.Appendf(nil, "ply\nformat binary_little_endian 1.0\nelement vertex %d\nproperty int x\nproperty int y\nproperty int z\n"+
		"element face %d\nproperty list uchar int vertex_indices\nend_header\n%s%s", len(indexes), info.Triangles, vertices, faces)
	if err := os.WriteFile(mesh, ply, 0o600); err != nil {
		return "", err
	}
	if _, err := r.command("draco_encoder", "-i", mesh, "-o", out, "-cl", "10"); err != nil {
		return "", fmt.Errorf("the Draco encoder is needed (Debian: draco): %w", err)
	}
	return out, nil
}

// writeZstdTIFF uses tiles, and the predictor that does best on both grids.
func writeZstdTIFF(r *run, input string, _ *engine.Terrain) (string, error) {
	out := r.temporary("zstd.tif")
	if _, err := r.command("gdal_translate", "-q", "-co", "TILED=YES", "-co", "COMPRESS=ZSTD", "-co", "ZSTD_LEVEL=19", "-co", "PREDICTOR=2", input, out); err != nil {
		return "", fmt.Errorf("GDAL is needed (Debian: gdal-bin): %w", err)
	}
	return out, nil
}
