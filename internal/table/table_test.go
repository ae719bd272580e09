package table

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

// render reads a table a byte at a time, and prints its header and its rows,
// with the numeric columns parsed.
func render(input string) (string, error) {
	r, err := NewReader(iotest.OneByteReader(strings.NewReader(input)), "t.csv")
	if err != nil {
		return "", err
	}
	var out strings.Builder
	out.WriteString(strings.Join(r.Header(), "|"))
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return out.String(), nil
		} else if err != nil {
			return "", err
		}
		for i, field := range row {
			if i == 0 {
				out.WriteString(" /")
			}
			if !r.Numeric(i) {
				fmt.Fprintf(&out, " %q", field)
				continue
			}
			value, err := r.Number(field)
			if err != nil {
				return "", fmt.Errorf("line %d: %w", r.Line(), err)
			}
			fmt.Fprint(&out, " ", value)
		}
	}
}

const clean = "x,y,z\n1.5,2,-3\n4,1005.25,6\n"

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
	return encoded
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const rows = " / 1.5 2 -3 / 4 1005.25 6"
	const body = "1.5,2,-3\n4,1005.25,6\n"
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for want, inputs := range map[string][]string{
		"x|y|z" + rows: {
			clean, "\ufeff" + clean, strings.TrimSpace(clean), clean + "\x1a",
			utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM),
			utf16(unicode.LittleEndian, unicode.IgnoreBOM), utf16(unicode.BigEndian, unicode.IgnoreBOM),
			replace("\n", "\r\n"), replace("\n", "\r"), replace("\n", "\r\r\n"), replace("\n", "\n,,\n\n"), replace("\n", ",,\n"),
			replace(",", "\t"), replace(",", "|"), replace(",", " , "), replace(",", ",\t"), replace(",", "   ", "\n", " \n  "),
			replace(",", ";", ".", ","), replace(",", "\t", ".", ","), replace(",", " ", ".", ","), replace("-", "−"),
			replace("1005.25", `"1,005.25"`), replace("1005.25", "1.005,25", ",", ";", ".", ","), replace("1005", "1'005"),
			replace("1.5", `"1,5"`, "1005.25", `"1005,25"`), replace("x", `"x"`, "6", ` "6" `), replace("1.5", "+15E-1"),
			"sep=;\n" + replace(",", ";"), "Survey 12 of 2024\n\n" + clean, "North field, by Ann, in May\n" + clean,
			"Survey,,\nYear,2024,\n,,\n" + clean, "# a \"note\n" + clean + "# 7,8,9\n",
			"//x,y,z\n2\n" + body, "# x y z\n1.5 2 -3\n4 1005.25 6",
		},
		rows:                        {body, "2\n" + body, "Survey\n" + body, "# made, at, home\n" + body, "1,5 2 -3\n4 1005,25 6"},
		"x (m)|y (m)|z (ft)" + rows: {"x,y,z\nm,m,[ft]\n" + body, "x (m) y (m) z (ft)\n1.5 2 -3\n4 1005.25 6"},
		"Länge|b|Höhe" + rows:       {"L\xe4nge,b,H\xf6he\n" + body},
		"x|y":                       {"x,y\n", "x y", "x;y\n\n"},
		"y|x|2020 / 1 2 3":          {"y,x,2020\n1,2,3\n"},
		"x|y / 1234.5 2345":         {"x;y\n1.234,5;2.345", "x\ty\n1,234.5\t2,345"},
		"node / 1 / 2":              {"node\n1\n2\n"},
		"x|y / 1.234 5.678":         {"x;y\n1,234;5,678", "x;y\n1.234;5.678"},

		`x|y / "a" "b"`:                         {"x,y\na,b\n"},
		`id|x|y / "#1" 1 2 / "#2" 3 4`:          {"id,x,y\n#1,1,2\n#2,3,4\n"},
		`n|x / "a,\"b\"\nc" 1 / "5'3\" pole" 2`: {"n,x\r\n\"a,\"\"b\"\"\r\nc\",1\r\n5'3\" pole,2\r\n"},
		`n|x|y / "Lot 1 2 3 4" 1 2`:             {"n,x,y\nLot 1 2 3 4,1,2\n", "n\tx\ty\nLot 1 2 3 4\t1\t2\n"},
		`x|n / 1 "old oak" / 2 "" / 3 "a"`:      {"x n\n1 old oak\n2\n3 a\n"},
	} {
		for _, input := range inputs {
			if got, err := render(input); err != nil || got != want {
				t.Errorf("%q: got %q, %v; want %q", input, got, err, want)
			}
		}
	}
}

func TestNothingIsMisreadInSilence(t *testing.T) {
	const good = "1.5,2,3\n1.5,2,3\n1.5,2,3\n"
	for input, want := range map[string]string{
		"":                                    "empty",
		" \n# note\n":                         "empty",
		"\x00\x00\x01\x02binary":              "not text",
		"x,y,z\n1,5,2,5,3,5\n":                "line 2: the row does not fit the table: it has 6 fields",
		"x,y,z\nNaN,NaN,NaN\n" + good:         `line 2: "NaN" is not a finite number`,
		"x,y,z\n" + good + "1,2\n":            "line 5: the field is empty",
		good + "#DIV/0!,2,3\n":                `line 4: "#DIV/0!"`,
		good + "#####,2,3\n":                  `line 4: "#####"`,
		"Point ID x y z code\n1 2 3 4 5\n":    "spaces within names",
		"1,2,oops\n" + good:                   `line 1: "oops"`,
		good + "0x10,1_0,1e999\n":             `"0x10"`,
		good + "1,\"1,234\",3\n":              "thousands separator",
		"x;y\n1,5;2,5\n1.234;2,5\n":           "thousands separator",
		"x;y\n1;2\n1;2\n1.234.567;2\n":        "not a finite number",
		"x y z i\n1 2 3 4\n1 2 3 4\n1 3 4\n":  "line 4: the row does not fit",
		"x,n\n1,a\n1,a\n2,\"b\n3,c\n":         "line 4: a quote opens",
		"x,n\n1,a\n2,\"b\n3,\"c\"\n":          "line 3: a quote opens",
		good + strings.Repeat("9", 1<<24+100): "longer than the limit",
	} {
		var err error
		if len(input) < sampleSize {
			_, err = render(input)
		} else {
			err = drain(input)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", input, err, want)
		}
	}
}

func drain(input string) error {
	r, err := NewReader(strings.NewReader(input), "t.csv")
	for err == nil {
		_, err = r.Next()
	}
	return err
}

func TestRowsAndLinesCountOnBeyondTheSample(t *testing.T) {
	var input strings.Builder
	input.WriteString("Title\r\nx;y\r\n")
	const rows = 30000
	for i := range rows {
		fmt.Fprintf(&input, "%d,5;1\r\n", i)
	}
	r, err := NewReader(strings.NewReader(input.String()+"1;2;3\r\n4;5"), "t.csv")
	if err != nil || r.Titles() != 1 {
		t.Fatal(r, err)
	}
	for i := range rows {
		row, err := r.Next()
		if err != nil {
			t.Fatal(err)
		}
		if x, err := r.Number(row[0]); err != nil || x != float64(i)+0.5 || r.Line() != i+3 {
			t.Fatalf("row %d: %v on line %d, %v", i, x, r.Line(), err)
		}
	}
	if row, err := r.Next(); !errors.Is(err, ErrRow) || len(row) != 2 {
		t.Errorf("a long row gives %q, %v", row, err)
	}
	if row, err := r.Next(); err != nil || string(row[1]) != "5" {
		t.Errorf("the row after it is %q, %v", row, err)
	}
}

func TestColumn(t *testing.T) {
	r, err := NewReader(strings.NewReader("From X,LAT [°],ELEV_FT,z_m,Z,Height in metres,depthFt,Item\n"), "t.csv")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{
		"from_x": 0, "lat": 1, "elev": 2, "elev_ft": 2, "z": 4, "height": 5, "depth": 6, "ite": -1, "x": -1, "": -1,
	} {
		if got := r.Column("absent", name); got != want {
			t.Errorf("%q is column %d, want %d", name, got, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("Title\nx;y;z\nm;m;m\n1,5;\"2\";3\n")
	f.Add("# x y (m) z\n2\n1 2 3 a b\r4 5 6")
	f.Fuzz(func(t *testing.T, input string) {
		r, err := NewReader(strings.NewReader(input), "t.csv")
		for err == nil {
			var row [][]byte
			if row, err = r.Next(); err == nil && len(row) != r.Width() {
				t.Fatalf("%d fields in a table of %d", len(row), r.Width())
			}
			for _, field := range row {
				_, _ = r.Number(field)
			}
		}
	})
}
