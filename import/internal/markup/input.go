package markup

import (
	"io"
	"strings"
)

const (
	spaces = " \t\n"
	// textPiece is the length after which text is parted at the next space.
	textPiece = 64 << 10
	// parting is put into long text, since the decoder holds a whole token.
	parting = "<!---->"
)

// input feeds the decoder. It bounds the length of a token, and parts long text.
type input struct {
	r              io.Reader
	buffer, unread []byte
	inserted       string
	// since counts the bytes since the last token, and last is the latest of them.
	since int
	last  byte
	// inMarkup says that the token in hand is no plain text.
	inMarkup bool
}

// ReadByte implements [io.ByteReader], so that the decoder reads nothing ahead.
func (in *input) ReadByte() (byte, error) {
	if in.inserted != "" {
		in.last, in.inserted = in.inserted[0], in.inserted[1:]
		return in.last, nil
	}
	for len(in.unread) == 0 {
		if in.since > maxText {
			return 0, errLongText
		}
		n, err := in.r.Read(in.buffer)
		if in.unread = in.buffer[:n]; n == 0 && err != nil {
			return 0, err
		}
	}
	in.last, in.unread = in.unread[0], in.unread[1:]
	in.inMarkup = in.inMarkup || in.last == '<'
	if in.since++; in.since > textPiece && !in.inMarkup && strings.IndexByte(spaces, in.last) >= 0 {
		in.inserted = parting
	}
	return in.last, nil
}

// Read implements [io.Reader], which the decoder asks for and does not use.
func (in *input) Read(p []byte) (n int, err error) {
	if len(p) > 0 {
		if p[0], err = in.ReadByte(); err == nil {
			n = 1
		}
	}
	return n, err
}

// endToken starts the next token. Text ends only when the decoder has seen its "<".
func (in *input) endToken() { in.since, in.inMarkup = 0, in.last == '<' }
