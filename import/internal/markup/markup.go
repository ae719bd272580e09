// Package markup walks the elements of an XML file in any encoding, within
// limits, and names the line of an error.
package markup

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tinquery/tinquery/import/internal/file"
)

const (
	maxDepth = 256
	// maxText bounds a tag or an element's text, which is held in memory.
	maxText = 256 << 20
)

var errLongText = errors.New("a tag or its text is longer than the limit of 256 MiB")

// Element is an element whose start has been read.
type Element struct {
	// Name has no namespace.
	Name       string
	attributes []xml.Attr
	document   *document
}

type document struct {
	*xml.Decoder
	input *input
	depth int
	text  []byte
}

// Read calls visit for each child of the file's root element, which must have
// the given name. Its errors name the file and the line, and wrap those of visit.
func Read(f *file.File, watch file.Watcher, root string, visit func(Element) error) error {
	stream, err := f.Open(watch)
	if err != nil {
		return err
	}
	defer stream.Close()
	d := &document{input: &input{r: UTF8(stream), buffer: make([]byte, 64<<10)}}
	d.Decoder = xml.NewDecoder(d.input)
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	roots := 0
	err = d.content(func(e Element) error {
		if roots++; roots > 1 {
			return errors.New("a second document follows the first: save each as a file")
		}
		if !strings.EqualFold(e.Name, root) {
			return fmt.Errorf("the root element is <%.40s>, not <%s>", e.Name, root)
		}
		return e.Each(visit)
	}, nil)
	if err == nil && roots == 0 {
		err = fmt.Errorf("there is no <%s> element", root)
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		if err = fmt.Errorf("malformed XML: %.200s; export the file again", syntax.Msg); strings.HasPrefix(syntax.Msg, "unexpected EOF") {
			err = errors.New("the file is truncated: copy or export it again")
		}
	}
	if err != nil {
		line, _ := d.InputPos()
		return fmt.Errorf("%s, line %d: %w", f.Path, line, err)
	}
	return nil
}

// content reads to the end of the current element. Whatever visit leaves unread
// of a child is passed over.
func (d *document) content(visit func(Element) error, text func([]byte) error) error {
	for depth := d.depth; d.depth >= depth; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil // the decoder has seen to it that no element is open
		} else if err != nil {
			return err
		}
		d.input.endToken()
		switch t := token.(type) {
		case xml.StartElement:
			if d.depth++; d.depth > maxDepth {
				return fmt.Errorf("elements nest more than %d deep", maxDepth)
			}
			if d.depth == depth+1 && visit != nil {
				if err := visit(Element{t.Name.Local, t.Attr, d}); err != nil {
					return err
				}
			}
		case xml.EndElement:
			d.depth--
		case xml.CharData:
			if text != nil && d.depth == depth {
				if err := text(t); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Each reads the element by calling visit for each of its children.
func (e Element) Each(visit func(Element) error) error { return e.document.content(visit, nil) }

// Text reads the element as trimmed text, which is valid until the next read.
func (e Element) Text() ([]byte, error) {
	d := e.document
	d.text = d.text[:0]
	err := d.content(nil, d.keep)
	return bytes.TrimSpace(d.text), err
}

func (d *document) keep(text []byte) error {
	if d.text = append(d.text, text...); len(d.text) > maxText {
		return errLongText
	}
	return nil
}

// Words reads the element as words between white space. It holds few at a time, so
// a list may have any length.
func (e Element) Words(yield func(word []byte) error) error {
	d := e.document
	d.text = d.text[:0]
	pass := func(end int) error {
		for word := range bytes.FieldsSeq(d.text[:end]) {
			if err := yield(word); err != nil {
				return err
			}
		}
		d.text = append(d.text[:0], d.text[end:]...)
		return nil
	}
	err := d.content(nil, func(text []byte) error {
		held := len(d.text)
		if err := d.keep(text); err != nil || len(d.text) < textPiece {
			return err
		}
		// The last word may go on in the next piece.
		if space := bytes.LastIndexAny(text, spaces); space >= 0 {
			return pass(held + space)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return pass(len(d.text))
}

// Attribute returns the trimmed value of an attribute, or "".
func (e Element) Attribute(name string) string {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}
