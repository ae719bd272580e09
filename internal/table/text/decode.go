// Package text is where every reader of a text format meets encodings, line
// ends and decimal numbers.
package text

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns the text of r without a byte-order mark, and with UTF-16 and
// UTF-32 turned into UTF-8. Other bytes pass unchanged.
func Decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	// A pipe may hold a shorter line than a mark, and no more until that is answered.
	head, err := buffered.Peek(2)
	if err == nil && head[0] != 0 && head[0] < utf8.RuneSelf && head[1] != 0 {
		return buffered
	}
	if err == nil {
		head, err = buffered.Peek(4)
	}
	if err != nil {
		return io.MultiReader(bytes.NewReader(bytes.TrimPrefix(head, []byte(byteOrderMark))), failing{err})
	}
	marked := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case marked(byteOrderMark):
		_, _ = buffered.Discard(len(byteOrderMark)) // these bytes are in the buffer
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(buffered)
	case marked("\xff\xfe"), marked("\xfe\xff"), head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	case head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	}
	return buffered
}

const byteOrderMark = "\ufeff"

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// String returns a name as UTF-8. A name that is not UTF-8 is taken for
// Windows-1252, the commonest code page.
func String(name []byte) string {
	if utf8.Valid(name) {
		return string(name)
	}
	runes := make([]rune, len(name))
	for i, b := range name {
		runes[i] = charmap.Windows1252.DecodeByte(b)
	}
	return string(runes)
}
