package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tinquery/tinquery/engine"
)

// starts times the whole command on NY, and on ten copies of it, with the same
// routes between points.
func (m *roadRun) starts(g *roadGraph, path string) error {
	program, tenfold := m.temporary("tinquery-roads.exe"), m.temporary("ny10.tinq")
	root, err := m.command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/tinquery/tinquery")
	if err != nil {
		return err
	}
	if _, err := m.command("go", "build", "-C", strings.TrimSpace(root), "-o", program, "./cmd/tinquery"); err != nil {
		return err
	}
	if _, err := engine.BuildNetwork(m.ctx, tenfold, roadCopies{g, 10}, engine.NetworkOptions{}); err != nil {
		return err
	}
	const rounds = 101
	var times [3][]time.Duration
	for _, pair := range m.pairs[:rounds] {
		from, to := g.beside(pair[0]), g.beside(pair[1])
		ends := []string{"--from", fmt.Sprint(from[0], ",", from[1]), "--to", fmt.Sprint(to[0], ",", to[1])}
		for i, args := range [][]string{{"--help"}, append([]string{"route", path}, ends...), append([]string{"route", tenfold}, ends...)} {
			start := time.Now()
			if _, err := m.command(program, args...); err != nil {
				return err
			}
			times[i] = append(times[i], time.Since(start))
		}
	}
	median := func(i int) float64 { return 1e3 * slices.Sorted(slices.Values(times[i]))[rounds/2].Seconds() }
	one, ten := median(1)-median(0), median(2)-median(0)
	m.target("Start, open, route, exit: NY, and ten copies of it", "at most 10 ms over `--help`",
		fmt.Sprintf("%.1f and %.1f ms", one, ten), max(one, ten) <= 10)
	return nil
}
