package geojson

import (
	"bytes"
	"errors"
	"io"

	"github.com/go-json-experiment/json/jsontext"
)

// maxFeature bounds the text of one feature, which is held in memory.
const maxFeature = 1 << 30

// recordSeparator precedes each text of a sequence (RFC 8142). JSON allows it
// nowhere, not even in a string.
const recordSeparator = 0x1e

// input turns a sequence into plain JSON texts, and counts lines.
type input struct {
	r            io.Reader
	lineEnds     int64
	sinceFeature int64 // bytes
}

func (in *input) Read(p []byte) (int, error) {
	if in.sinceFeature > maxFeature {
		return 0, errors.New("the feature is larger than the limit of 1 GiB: split it")
	}
	n, err := in.r.Read(p)
	for rest := p[:n]; ; {
		i := bytes.IndexByte(rest, recordSeparator)
		if i < 0 {
			break
		}
		rest[i], rest = ' ', rest[i+1:]
	}
	in.lineEnds += int64(bytes.Count(p[:n], []byte{'\n'}))
	in.sinceFeature += int64(n)
	return n, err
}

// lineAt returns the line of an offset that the decoder has not yet passed.
func (in *input) lineAt(offset int64, decoder *jsontext.Decoder) int64 {
	unread := decoder.UnreadBuffer()
	after := unread[min(max(offset-decoder.InputOffset(), 0), int64(len(unread))):]
	return 1 + in.lineEnds - int64(bytes.Count(after, []byte{'\n'}))
}
