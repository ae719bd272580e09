// Package engine builds .tinq files and answers queries from them.
//
// [BuildTerrain] and [BuildNetwork] write a file from a stream, such as package
// importer makes of a GIS file. [Open] gives a [DB], whose [Terrain] answers
// elevation, profile, trickle and component queries, and whose [Network]
// answers routes. There is no load phase: a query reads the few blocks that it
// walks through, and its [Stats] say how many.
//
// Points are orb points in the coordinate system of the source, longitude
// first. Heights keep the source's unit. Lengths are metres, areas square
// metres, and angles degrees.
package engine
