package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

type keys struct {
	Directory []uint16
	Doubles   []float64
	ASCII     string
}

// geoKeys has GDAL write each system with no name and no code, so that it must
// define the system key by key.
func geoKeys(systems []system) string {
	folder, err := os.MkdirTemp("", "geokeys")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "one.tif")
	codes := regexp.MustCompile(`,AUTHORITY\[[^]]*\]`)
	names := regexp.MustCompile(`(PROJCS|GEOGCS)\["[^"]*"`)
	var out strings.Builder
	out.WriteString("# system, flavour, keys\n")
	for _, s := range systems {
		text, err := run("", "projinfo", "-q", "--single-line", "-o", "WKT1_GDAL", "EPSG:"+s.code)
		if err != nil || text == "" {
			continue
		}
		text = names.ReplaceAllString(codes.ReplaceAllString(text, ""), `$1["Site"`)
		for _, flavour := range []string{"STANDARD", "ESRI_PE"} {
			table("", "gdal_create", "-outsize", "1", "1", "-a_srs", text,
				"-co", "ENDIANNESS=LITTLE", "-co", "GEOTIFF_KEYS_FLAVOR="+flavour, path)
			file, err := os.ReadFile(path)
			if err != nil {
				log.Fatal(err)
			}
			line, err := json.Marshal(readKeys(file))
			if err != nil {
				log.Fatal(err)
			}
			fmt.Fprintln(&out, s.code, flavour, string(line))
		}
	}
	return out.String()
}

func readKeys(file []byte) (k keys) {
	order := binary.LittleEndian
	tags := file[order.Uint32(file[4:]):]
	for i := range int(order.Uint16(tags)) {
		tag := tags[2+12*i:]
		for j := range order.Uint32(tag[4:]) {
			switch at := order.Uint32(tag[8:]); order.Uint16(tag) {
			case 34735:
				k.Directory = append(k.Directory, order.Uint16(file[at+2*j:]))
			case 34736:
				k.Doubles = append(k.Doubles, math.Float64frombits(order.Uint64(file[at+8*j:])))
			case 34737:
				k.ASCII += string(file[at+j : at+j+1])
			}
		}
	}
	return k
}
