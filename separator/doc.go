// Package separator cuts graphs and point sets into parts with small borders.
//
// [Dissect] orders the nodes of a graph by nested dissection with flow-based
// cuts, which is the order in which package sssp contracts them.
package separator
