package main

import (
	"container/heap"
	"math"
)

// yardstick is plain Dijkstra: arrays in compressed sparse rows, container/heap,
// and an exit as soon as the target is settled. Every road figure is a multiple
// of its time, so that figures from different machines can be compared.
type yardstick struct {
	first, heads []int32
	costs        []int64

	distance []int64
	touched  []int32
	queue    yardstickQueue
}

type yardstickItem struct {
	distance int64
	node     int32
}

type yardstickQueue []yardstickItem

func (q yardstickQueue) Len() int           { return len(q) }
func (q yardstickQueue) Less(i, j int) bool { return q[i].distance < q[j].distance }
func (q yardstickQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *yardstickQueue) Push(item any)     { *q = append(*q, item.(yardstickItem)) }

func (q *yardstickQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

func newYardstick(g *roadGraph) *yardstick {
	nodes, arcs := len(g.nodes), g.arcs
	y := &yardstick{
		first: make([]int32, nodes+3), heads: make([]int32, len(arcs)), costs: make([]int64, len(arcs)),
		distance: make([]int64, nodes+1),
	}
	for _, arc := range arcs {
		y.first[arc.From+2]++
	}
	for v := range y.distance {
		y.first[v+2] += y.first[v+1]
		y.distance[v] = math.MaxInt64
	}
	for _, arc := range arcs {
		at := y.first[arc.From+1]
		y.heads[at], y.costs[at] = int32(arc.To), arc.Cost
		y.first[arc.From+1]++
	}
	return y
}

// cost returns the cost of the cheapest route, or -1.
func (y *yardstick) cost(from, to int64) int64 {
	for _, v := range y.touched {
		y.distance[v] = math.MaxInt64
	}
	y.distance[from], y.touched = 0, append(y.touched[:0], int32(from))
	y.queue = append(y.queue[:0], yardstickItem{0, int32(from)})
	for len(y.queue) > 0 {
		item := heap.Pop(&y.queue).(yardstickItem)
		if item.distance > y.distance[item.node] {
			continue
		}
		if int64(item.node) == to {
			return item.distance
		}
		for i := y.first[item.node]; i < y.first[item.node+1]; i++ {
			head, distance := y.heads[i], item.distance+y.costs[i]
			if distance < y.distance[head] {
				if y.distance[head] == math.MaxInt64 {
					y.touched = append(y.touched, head)
				}
				y.distance[head] = distance
				heap.Push(&y.queue, yardstickItem{distance, head})
			}
		}
	}
	return -1
}
