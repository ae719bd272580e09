package shapefile

import (
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"github.com/tinquery/tinquery/import/internal/codepage"
	"github.com/tinquery/tinquery/internal/table/text"
)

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
	if found := codepage.Find(name); found != nil {
		return codePage{found.NewDecoder()}
	}
	return codePage{}
}

// languagePage names the code page of a dBASE language driver. It leaves out
// those of Windows-1252, which writers also put on UTF-8.
func languagePage(language byte) string {
	switch language {
	case 0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b:
		return "437"
	case 0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37:
		return "850"
	case 0x1f, 0x22, 0x23, 0x40, 0x64, 0x87:
		return "852"
	case 0x08, 0x17, 0x66:
		return "865"
	case 0x26, 0x65:
		return "866"
	case 0x1c, 0x6c:
		return "863"
	}
	return map[byte]string{
		0x04: "macintosh", 0x24: "860", 0x13: "932", 0x4d: "936", 0x4e: "949", 0x4f: "950", 0x50: "874",
		0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0x7d: "1255", 0x7e: "1256",
		0x96: "macintosh cyrillic", 0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
	}[language]
}
