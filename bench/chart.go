package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// bar is one comparison with a peer.
type bar struct {
	what, peer string
	// lead is how many times faster or smaller tinquery is; under 1 the peer wins.
	lead float64
	// converted says that the peer was not run, and its figure is a published one.
	converted bool
}

// beside adds a comparison to the chart.
func (r *report) beside(b bar) { r.bars = append(r.bars, b) }

// chart draws the comparisons as an SVG image: bars on a logarithmic axis, which grow to
// the right where tinquery wins and to the left where the peer does.
func (r *report) chart() string {
	const (
		width, labels, top, row = 860, 370, 64, 22
		least, most             = -2, 5
		wins, loses             = "#1b6ca8", "#c8551b"
	)
	x := func(lead float64) float64 {
		return labels + (min(max(math.Log2(lead), least), most)-least)*(width-labels-50)/(most-least)
	}
	var svg strings.Builder
	text := func(x float64, y int, anchor, style, words string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%d" text-anchor="%s"%s>%s</text>`+"\n", x, y, anchor, style, html.EscapeString(words))
	}
	bottom := top + row*len(r.bars)
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="12" fill="#222">`+"\n", width, bottom+56)
	fmt.Fprintf(&svg, `<rect width="%d" height="%d" fill="#fff"/>`+"\n", width, bottom+56)
	text(16, 26, "start", ` font-size="16" font-weight="bold"`, "How many times faster or smaller tinquery is than its peer")
	text(x(1)-8, top-12, "end", ` fill="`+loses+`"`, "the peer wins")
	text(x(1)+8, top-12, "start", ` fill="`+wins+`"`, "tinquery wins")
	for power := least; power <= most; power++ {
		lead, colour := math.Ldexp(1, power), "#ddd"
		if power == 0 {
			colour = "#222"
		}
		fmt.Fprintf(&svg, `<path d="M%.0f %dV%d" stroke="%s"/>`+"\n", x(lead), top-6, bottom, colour)
		text(x(lead), bottom+16, "middle", "", fmt.Sprint(lead, "×"))
	}
	for i, b := range r.bars {
		y, colour, opacity := top+row*i, wins, 1.0
		if b.lead < 1 {
			colour = loses
		}
		if b.converted {
			opacity = 0.45
		}
		from, to := min(x(1), x(b.lead)), max(x(1), x(b.lead))
		fmt.Fprintf(&svg, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" fill-opacity="%v"/>`+"\n", from, y, to-from, row-7, colour, opacity)
		text(16, y+12, "start", "", strings.ReplaceAll(b.what, "`", ""))
		text(labels-12, y+12, "end", ` fill="#666"`, b.peer)
		text(to+5, y+12, "start", "", fmt.Sprintf("%.2f", b.lead))
	}
	text(16, bottom+42, "start", ` fill="#666"`, "Solid bars: both programs in one run. Pale bars: the peer's figure is from another machine, and times go through the yardstick.")
	return svg.String() + "</svg>\n"
}
