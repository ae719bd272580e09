package crs

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const maxWKTDepth = 32

// node is KEYWORD[values and child nodes, in any order].
type node struct {
	keyword  string // in upper case
	values   []string
	children []*node
}

// parseWKT returns a node whose children are the systems in the text. There may
// be several, because ESRI writes a vertical system after the horizontal one.
func parseWKT(text string) (*node, error) {
	root := &node{}
	open := []*node{root}
	for rest := text; ; {
		rest = strings.TrimLeft(rest, " \t\r\n,")
		top := open[len(open)-1]
		switch {
		case rest == "" && top == root:
			return root, nil
		case rest == "":
			return nil, fmt.Errorf("it ends inside %s[", top.keyword)
		case rest[0] == ']' || rest[0] == ')':
			if top == root {
				return nil, fmt.Errorf("the bracket at character %d closes nothing", len(text)-len(rest)+1)
			}
			open, rest = open[:len(open)-1], rest[1:]
		case rest[0] == '"':
			value, after, ok := cutQuoted(rest)
			if !ok {
				return nil, errors.New("it ends inside a quoted name")
			}
			top.values, rest = append(top.values, value), after
		default:
			end := strings.IndexAny(rest, `[](),"`)
			if end < 0 {
				end = len(rest)
			}
			word := strings.TrimSpace(rest[:end])
			rest = rest[end:]
			if rest == "" || rest[0] != '[' && rest[0] != '(' {
				top.values = append(top.values, word)
				continue
			}
			if len(open) > maxWKTDepth {
				return nil, fmt.Errorf("it nests more than %d deep", maxWKTDepth)
			}
			child := &node{keyword: strings.ToUpper(word)}
			top.children = append(top.children, child)
			open, rest = append(open, child), rest[1:]
		}
	}
}

// cutQuoted reads the quoted text at the start of s, where a doubled quote
// stands for one.
func cutQuoted(s string) (value, rest string, ok bool) {
	for i := 1; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		if !strings.HasPrefix(s[i:], `""`) {
			return strings.ReplaceAll(s[1:i], `""`, `"`), s[i+1:], true
		}
		i++
	}
	return "", "", false
}

// The methods below accept a nil node, so that look-ups chain.

func (n *node) value(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// child returns the first child with one of the keywords.
func (n *node) child(keywords ...string) *node {
	if n == nil {
		return nil
	}
	for _, c := range n.children {
		if slices.Contains(keywords, c.keyword) {
			return c
		}
	}
	return nil
}

// find returns the first descendant with one of the keywords.
func (n *node) find(keywords ...string) *node {
	if n == nil {
		return nil
	}
	for _, c := range n.children {
		if slices.Contains(keywords, c.keyword) {
			return c
		}
		if found := c.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

// equal compares two trees, without regard to layout, to the punctuation of
// names, or to how numbers are printed.
func (n *node) equal(other *node) bool {
	if n == nil || other == nil {
		return false
	}
	sameValue := func(a, b string) bool {
		if x, y := number(a), number(b); x != 0 || y != 0 {
			return max(x-y, y-x) <= 1e-12*max(x, -x)
		}
		return strings.Trim(fold(a), "0") == strings.Trim(fold(b), "0")
	}
	return n.keyword == other.keyword && slices.EqualFunc(n.values, other.values, sameValue) &&
		slices.EqualFunc(n.children, other.children, (*node).equal)
}
