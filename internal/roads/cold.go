package roads

import (
	"context"
	"fmt"
	"path"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// maxColdBytes bounds what a block of streets or heights holds.
const maxColdBytes = 1 << 26

// compressor makes its encoder when it is first needed.
type compressor struct{ encoder *zstd.Encoder }

func (c *compressor) compress(data []byte) (_ []byte, err error) {
	if c.encoder == nil {
		c.encoder, err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false),
			zstd.WithSingleSegment(true), zstd.WithAllLitEntropyCompression(true))
		if err != nil {
			return nil, err
		}
	}
	return c.encoder.EncodeAll(data, nil), nil
}

// decompressor makes its decoder when a frame is first read.
type decompressor struct {
	once    sync.Once
	decoder *zstd.Decoder
	err     error
}

// decompress must get the same limit each time.
func (d *decompressor) decompress(frame []byte, limit uint64) ([]byte, error) {
	d.once.Do(func() {
		d.decoder, d.err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecoderMaxMemory(limit))
	})
	if d.err != nil {
		return nil, d.err
	}
	return d.decoder.DecodeAll(frame, nil)
}

// writeCold writes a zstd frame for each block of edges. encode appends what it
// holds for the edges from start up to end.
func (w *writer) writeCold(ctx context.Context, section string, encode func(data []byte, start, end int) []byte) error {
	var data []byte
	start := 0
	for block, rows := range w.model.rows {
		w.job.Progress("writing "+path.Base(section), int64(block), int64(len(w.model.rows)))
		if data = encode(data[:0], start, start+rows); len(data) > maxColdBytes {
			return fmt.Errorf("%d neighbouring edges need %d bytes in %s, and a block holds %d; split or thin the source",
				rows, len(data), section, maxColdBytes)
		}
		frame, err := w.compressor.compress(data)
		if err != nil {
			return err
		}
		if _, err := w.Section(section).Append(frame); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		start += rows
	}
	return nil
}
