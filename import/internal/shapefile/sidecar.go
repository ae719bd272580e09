package shapefile

import (
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table/text"
)

const maxSidecar = 1 << 20

// readBeside returns the text of a small file beside the .shp, if there is one.
func readBeside(shp *file.File, extension string) (string, error) {
	f, err := shp.Beside(extension)
	if f == nil {
		return "", err
	}
	content, err := f.Head(maxSidecar)
	if err != nil {
		return "", err
	}
	content, err = io.ReadAll(text.Decode(bytes.NewReader(content)))
	return strings.TrimSpace(text.String(content)), err
}

func readProjection(shp *file.File) (feature.Layer, error) {
	def, err := readBeside(shp, ".prj")
	return feature.Layer{CRS: def, CRSFrom: "the .prj"}, err
}

// codePage decodes a table's text. The zero value takes it for UTF-8, or where
// it is not, for Windows-1252.
type codePage struct{ decoder *encoding.Decoder }

func (c codePage) decode(value []byte) []byte {
	if !slices.ContainsFunc(value, func(b byte) bool { return b >= utf8.RuneSelf }) {
		return value
	}
	if c.decoder != nil {
		if decoded, err := c.decoder.Bytes(value); err == nil {
			return decoded
		}
	}
	return []byte(text.String(value))
}

// findCodePage goes by the .cpg, or with none by the table's language byte.
func findCodePage(name string, language byte) codePage {
	if name == "" {
		name = languagePage(language)
	}
	var found encoding.Encoding
	switch name = pageKey(name); name {
	case "932", "SJIS", "SHIFTJIS":
		found = japanese.ShiftJIS
	case "936", "GBK", "GB2312", "GB18030":
		found = simplifiedchinese.GB18030
	case "949", "EUCKR":
		found = korean.EUCKR
	case "950", "BIG5":
		found = traditionalchinese.Big5
	default:
		i := slices.IndexFunc(charmap.All, func(e encoding.Encoding) bool {
			page, ok := e.(*charmap.Charmap)
			return ok && pageKey(page.String()) == name
		})
		if i < 0 {
			return codePage{}
		}
		found = charmap.All[i]
	}
	return codePage{found.NewDecoder()}
}

// pageKey makes "1251" of "ANSI 1251", "CP1251" and "Windows-1251".
func pageKey(name string) string {
	return strings.NewReplacer(" ", "", "-", "", "_", "", "WINDOWS", "", "ANSI", "", "OEM", "",
		"IBM", "", "CODE PAGE", "", "CP", "", "ISO", "").Replace(strings.ToUpper(name))
}

func languagePage(language byte) string {
	return strconv.Itoa(map[byte]int{
		0x01: 437, 0x02: 850, 0x13: 932, 0x26: 866, 0x4d: 936, 0x4e: 949, 0x4f: 950, 0x50: 874,
		0x64: 852, 0x65: 866, 0x66: 865, 0x78: 950, 0x79: 949, 0x7a: 936, 0x7b: 932, 0x7c: 874,
		0x7d: 1255, 0x7e: 1256, 0xc8: 1250, 0xc9: 1251, 0xca: 1254, 0xcb: 1253, 0xcc: 1257,
	}[language])
}
