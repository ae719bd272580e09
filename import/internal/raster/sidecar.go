package raster

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table/text"
)

const maxSidecar = 1 << 20

// ReadBeside returns the text of a small file beside f, if there is one.
func ReadBeside(f *file.File, extension string) (string, error) {
	beside, err := f.Beside(extension)
	if beside == nil {
		return "", err
	}
	content, err := beside.Head(maxSidecar)
	if err != nil {
		return "", err
	}
	content, err = io.ReadAll(text.Decode(bytes.NewReader(content)))
	return strings.TrimSpace(text.String(content)), err
}

// ReadProjection takes the CRS from the .prj beside f, if there is one.
func (g *Grid) ReadProjection(f *file.File) error {
	def, err := ReadBeside(f, ".prj")
	if def == "" {
		return err
	}
	g.CRS, g.CRSFrom = def, "the .prj"
	keys := arcInfoKeys(def)
	if keys["PROJECTION"] == "" {
		return nil
	}
	g.CRS = cmp.Or(g.arcInfoSystem(keys), def)
	if keys["ZUNITS"] == "FEET" {
		keys["ZUNITS"] = "US survey foot"
	}
	g.SetHeightUnit(keys["ZUNITS"])
	return nil
}

// arcInfoKeys reads the .prj that came before WKT: a key and a value a line.
func arcInfoKeys(def string) map[string]string {
	keys := map[string]string{}
	for _, line := range strings.FieldsFunc(strings.ToUpper(def), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if words := strings.Fields(line); len(words) > 1 {
			keys[words[0]] = words[1]
		}
	}
	return keys
}

// arcInfoSystem returns an EPSG code where it knows one, or else a local grid
// in the right unit, or else nothing.
func (g *Grid) arcInfoSystem(keys map[string]string) string {
	type codes struct{ geographic, north, south, firstZone, lastZone int }
	datum := map[string]codes{
		"WGS84":  {4326, 32600, 32700, 1, 60},
		"WGS72":  {4322, 32200, 32300, 1, 60},
		"NAD83":  {4269, 26900, 0, 1, 23},
		"NAD27":  {4267, 26700, 0, 1, 22},
		"ETRS89": {4258, 25800, 0, 28, 37},
		"GDA94":  {4283, 0, 28300, 48, 58},
	}[cmp.Or(keys["DATUM"], keys["SPHEROID"])]
	projection, units := keys["PROJECTION"], keys["UNITS"]
	if projection == "GEOGRAPHIC" {
		if units != "" && units != "DD" {
			return ""
		}
		if datum.geographic == 0 {
			g.Note("The .prj gives longitude and latitude on no known datum; they are taken as WGS 84.")
		}
		return fmt.Sprintf("EPSG:%d", cmp.Or(datum.geographic, 4326))
	}
	unit := `"metre",1`
	switch perMetre, _ := strconv.ParseFloat(units, 64); {
	case units == "FEET":
		unit = `"US survey foot",0.304800609601219`
	case perMetre > 0:
		unit = fmt.Sprintf(`"unit",%v`, 1/perMetre)
	case units != "" && units != "METERS":
		return ""
	case projection == "UTM":
		zone, _ := strconv.Atoi(keys["ZONE"])
		east, _ := strconv.ParseFloat(keys["XSHIFT"], 64)
		north, _ := strconv.ParseFloat(keys["YSHIFT"], 64)
		base := datum.north
		if zone < 0 || north == 1e7 {
			base, zone, north = datum.south, max(zone, -zone), math.Mod(north, 1e7)
		}
		if base != 0 && zone >= datum.firstZone && zone <= datum.lastZone && east == 0 && north == 0 {
			return fmt.Sprintf("EPSG:%d", base+zone)
		}
	}
	g.Note("Only the unit is taken from the .prj, which is of ArcInfo's old kind; --source-crs names the system.")
	name := strings.Join(strings.Fields(projection+" "+cmp.Or(keys["FIPSZONE"], keys["ZONE"])+" "+keys["DATUM"]), " ")
	return fmt.Sprintf(`LOCAL_CS["%s",UNIT[%s]]`, strings.ReplaceAll(name, `"`, ""), unit)
}
