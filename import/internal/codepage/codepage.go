// Package codepage finds a legacy encoding by any of its usual names.
package codepage

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Find returns nil for Unicode, and for a name that it does not know.
func Find(name string) encoding.Encoding {
	if name == "" {
		return nil
	}
	// This makes "1251" of "ANSI 1251", "CP1251" and "Windows-1251".
	noise := strings.NewReplacer(" ", "", "-", "", "_", "", "WINDOWS", "", "ANSI", "", "OEM", "",
		"IBM", "", "CODE PAGE", "", "CP", "", "ISO", "")
	switch name = noise.Replace(strings.ToUpper(name)); name {
	case "UTF8", "65001":
		return nil
	case "932", "SJIS", "SHIFTJIS", "31J":
		return japanese.ShiftJIS
	case "EUCJP":
		return japanese.EUCJP
	case "936", "GBK", "GB2312", "GB18030":
		return simplifiedchinese.GB18030
	case "949", "EUCKR":
		return korean.EUCKR
	case "950", "BIG5":
		return traditionalchinese.Big5
	}
	for _, e := range charmap.All {
		if page, ok := e.(*charmap.Charmap); ok && noise.Replace(strings.ToUpper(page.String())) == name {
			return e
		}
	}
	return nil
}
