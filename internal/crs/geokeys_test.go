package crs

import (
	"encoding/binary"
	"math"
	"strings"
	"testing"
)

// directoryOf takes pairs of a key and its value, then whole entries.
func directoryOf(pairs []uint16, entries ...uint16) []uint16 {
	out := []uint16{1, 1, 0, uint16(len(pairs)/2 + len(entries)/4)}
	for i := 0; i < len(pairs); i += 2 {
		out = append(out, pairs[i], 0, 1, pairs[i+1])
	}
	return append(out, entries...)
}

func TestFromGeoKeys(t *testing.T) {
	const us = "US survey foot"
	esri := "ESRI PE String = " + utm31 + `,VERTCS["h",UNIT["Foot",0.3048]]|`
	for _, test := range []struct {
		pairs []uint16
		text  string
		// The system, its unit, the unit of heights, and a code with the same map.
		want [4]string
	}{
		{nil, "", [4]string{"", "metre"}},
		{[]uint16{keyModel, 1, keyProjected, userDefined}, "", [4]string{"", "metre"}},
		{[]uint16{keyModel, 1, keyGeographic, 4269}, "", [4]string{"", "metre"}},
		{[]uint16{keyVerticalUnit, 9002}, "", [4]string{"", "metre", "foot"}},
		{[]uint16{keyProjected, 2154}, "", [4]string{"EPSG:2154", "metre"}},
		{[]uint16{keyProjected, 30000}, "", [4]string{"EPSG:30000", "metre"}},
		{[]uint16{keyModel, 2, keyGeographic, 4269, keyVertical, 6360}, "", [4]string{"EPSG:4269", "degree", us}},
		{[]uint16{keyModel, 2, keyDatum, 6277}, "", [4]string{"EPSG:4277", "degree"}},
		{[]uint16{keyProjected, 2249, keyVertical, 5703, keyVerticalUnit, 9003}, "", [4]string{"EPSG:2249", us, us}},
		{[]uint16{keyProjected, 26995, keyLinearUnit, 9003}, "", [4]string{"EPSG:2255", us}},
		{[]uint16{keyProjected, 32631, keyLinearUnit, 9002}, "", [4]string{"WGS 84 / UTM zone 31N (foot)", "foot"}},
		{[]uint16{keyModel, 1, keyLinearUnit, 9003}, "Quarry|", [4]string{"Quarry", us}},
		{[]uint16{keyModel, 1, keyGeographic, 4230, keyConversion, 16031}, `A "B"|`, [4]string{`A "B"`, "metre", "", "23031"}},
		{[]uint16{keyModel, 1, keyGeographic, 4807, keyConversion, 18082}, "", [4]string{"unnamed", "metre", "", "27572"}},
		{[]uint16{keyModel, userDefined}, esri, [4]string{"EPSG:32631", "metre", "foot"}},
	} {
		text, height, err := FromGeoKeys(directoryOf(test.pairs, keyProjectedName, tagASCII, uint16(len(test.text)), 0), nil, test.text)
		if err != nil {
			t.Fatal(err)
		}
		c := mustParse(t, text)
		if got := [4]string{c.String(), c.Unit().Name, height.Name, test.want[3]}; got != test.want {
			t.Errorf("%v: got %q, want %q", test.pairs, got, test.want)
		}
		if code := test.want[3]; code != "" && !mustTransform(t, c, mustParse(t, code)).Identity() {
			t.Errorf("%s is not EPSG:%s", text, code)
		}
	}
}

func TestGeoKeysStateADatumShift(t *testing.T) {
	keys := directoryOf([]uint16{keyModel, 2, keyEllipsoid, 7004}, keyToWGS84, tagDoubles, 3, 0)
	text, _, err := FromGeoKeys(keys, []float64{1, 2, 3}, "")
	if d, _ := mustParse(t, text).definition(); err != nil || d.datum.shift != (Helmert{1, 2, 3}) {
		t.Errorf("got %s, %v", text, err)
	}
}

func TestBadGeoKeysAreRefused(t *testing.T) {
	for want, keys := range map[string][]uint16{
		"after 2 values": {1, 1},
		"cut short":      {1, 1, 0, 9, keyModel, 0, 1, 1},
		"key 2057":       directoryOf(nil, keySemiMajor, tagDoubles, 1, 5),
		"geocentric":     directoryOf([]uint16{keyModel, 3}),
	} {
		if _, _, err := FromGeoKeys(keys, nil, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", keys, err, want)
		}
	}
}

func FuzzFromGeoKeys(f *testing.F) {
	for _, keys := range [][]uint16{
		directoryOf([]uint16{keyProjected, 26995, keyLinearUnit, 9002, keyVertical, 5703}),
		directoryOf([]uint16{keyModel, 1, keyMethod, 8, keyDatum, 6152}, keyCitation, tagASCII, 5, 0,
			3078, tagDoubles, 1, 0, keySemiMajor, tagDoubles, 1, 1, keySemiMinor, tagDoubles, 1, 1, keyToWGS84, tagDoubles, 2, 0),
	} {
		raw, _ := binary.Append(nil, binary.LittleEndian, keys)
		f.Add(raw, 45.0, 6378137.0, "Site|")
	}
	f.Fuzz(func(t *testing.T, raw []byte, a, b float64, ascii string) {
		keys := make([]uint16, len(raw)/2)
		_, _ = binary.Decode(raw, binary.LittleEndian, keys)
		text, height, err := FromGeoKeys(keys, []float64{a, b}, ascii)
		if err != nil {
			return
		}
		c, err := Parse(text)
		if err != nil || math.IsNaN(height.Metres) {
			t.Fatalf("%s with heights in %v: %v", text, height, err)
		}
		checkUsable(t, c)
	})
}
